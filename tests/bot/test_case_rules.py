"""Rules of a case that hold in every front end, tried on the command line."""

import csv
import json

import pytest

from tests.support.installation import until
from tests.support.leftovers import left_on_disk

HOUSE = "--building single-family --existing --hot-water"
WHO = ("--name", "Otto Muster", "--address", "Musterweg 2")
FLAG = "seit dieser Offerte korrigiert"


@pytest.fixture
def reference(cli):
    return cli(f"inquiries add --network endingen {HOUSE} --kw 12 --line 10", *WHO).out.strip()


@pytest.fixture
def offered(cli, reference):
    assert cli(f"inquiries offer {reference} --send --as-printed").status == 0
    return reference


@pytest.mark.parametrize(
    ("flag", "changed", "original"),
    [
        ("--kw", "14", "12.0"),
        ("--line", "9", "10"),
        ("--name", "Otto Meier", "Otto Muster"),
        ("--address", "Musterweg 4", "Musterweg 2"),
        ("--postal-address", "Seeweg 3, 8001 Zürich", ""),
    ],
)
def test_an_offer_is_flagged_exactly_while_it_differs(cli, offered, flag, changed, original):
    assert "Offerte hat noch" in cli(f"inquiries correct {offered} --reason x", flag, changed).out
    assert FLAG in cli(f"inquiries show {offered}").out
    restored = cli(f"inquiries correct {offered} --reason x", flag, original)
    assert restored.status == 0
    assert "Offerte hat noch" not in restored.out
    assert FLAG not in cli(f"inquiries show {offered}").out


def test_a_contact_is_not_part_of_an_offer(cli, offered):
    assert cli(f"inquiries correct {offered} --reason x --contact otto@example.ch").status == 0
    assert FLAG not in cli(f"inquiries show {offered}").out


def test_the_export_has_the_postal_address(cli, reference):
    cli(f"inquiries correct {reference} --reason x --postal-address", "Seeweg 3, 8001 Zürich")
    [row] = csv.DictReader(cli("inquiries export --format csv").out.splitlines(), delimiter=";")
    assert row["Postadresse"] == "Seeweg 3, 8001 Zürich"


def test_warnings_leave_standard_output_and_the_status_alone(cli, offered):
    cli(f"inquiries answer {offered} accepted")
    again = cli(f"inquiries offer {offered} --send --as-printed --json")
    assert again.status == 0
    assert f"Offerte {offered}-1: angenommen" in again.err
    assert json.loads(again.out)["number"] == f"{offered}-2"


def test_an_accepted_offer_that_was_ended_is_shown_as_no_longer_valid(cli, offered):
    cli(f"inquiries answer {offered} accepted")
    assert "nicht mehr gültig" not in cli(f"inquiries show {offered}").out
    cli(f"inquiries move {offered} declined --reason", "Zu weit weg")
    assert "), nicht mehr gültig" in cli(f"inquiries show {offered}").out
    assert ";angenommen, nicht mehr gültig;" in cli("inquiries export --format csv").out
    offer = json.loads(cli(f"inquiries show {offered} --json").out)["offer"]
    assert (offer["state"], offer["ended"]) == ("accepted", True)


def test_a_new_remark_on_the_contact_replaces_the_old_and_keeps_the_rest(cli):
    contact = ("--contact", "079 555 01 23 nur morgens", "--remark", "Keller ist feucht")
    reference = cli(f"inquiries add --network endingen {HOUSE}", *WHO, *contact).out.strip()
    done = cli(f"inquiries correct {reference} --reason x --contact", "079 555 01 23 nur abends")
    assert "Bemerkung: Zum Kontakt: nur morgens → Zum Kontakt: nur abends\n" in done.out
    remark = json.loads(cli(f"inquiries show {reference} --json").out)["remark"]
    assert remark == "Zum Kontakt: nur abends\nKeller ist feucht"
    cli(f"inquiries correct {reference} --reason x --name", "Otto Meier")
    assert "nur abends" in cli(f"inquiries show {reference} --json").out
    cli(f"inquiries correct {reference} --reason x --contact otto@example.ch")
    assert (
        json.loads(cli(f"inquiries show {reference} --json").out)["remark"] == "Keller ist feucht"
    )


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--line -5", "zwischen 0 und 2'000 m"),
        ("--line 5000", "zwischen 0 und 2'000 m"),
        ("--kwh 0", "kWh"),
        ("--option reservaton=40", "Meinten Sie «reservation»"),
        ("--option reservation=400", "reservation"),
        ("--option paid_before=4000", "gilt nicht für ein solches Gebäude"),
    ],
)
def test_figures_are_checked_without_a_load_too(cli, flags, cause):
    refused = cli(f"inquiries add --network rafz {HOUSE} {flags}", *WHO)
    assert refused.status == 1
    assert cause in refused.err
    assert "Nichts gefunden" in cli("inquiries list").out
    reference = cli(f"inquiries add --network rafz {HOUSE}", *WHO).out.strip()
    assert cause in cli(f"inquiries correct {reference} --reason x {flags}").err


async def test_the_reason_for_closing_a_request_reaches_its_owner(bot, owner, command):
    await owner.say("/frage endingen", "Wann wird gebaut?", "Anna Muster", "anna@example.ch")
    await owner.tap("Absenden")
    closed = await command("inquiries move END-2026-A0001 done --reason", "Am Telefon geklärt")
    assert "✓ END-2026-A0001" in closed.out
    await until(lambda: "Grund: Am Telefon geklärt" in owner.last.text)
    assert "Grund: Am Telefon geklärt" in (await command("inquiries show END-2026-A0001")).out


def test_the_history_is_worded_in_the_language_of_its_reader(cli, offered):
    cli(f"inquiries correct {offered} --kw 14 --reason Plan")
    cli(f"inquiries answer {offered} accepted")
    cli(f"inquiries move {offered} declined --reason Budget")
    english = cli(f"inquiries show {offered} --lang en").out
    assert "Server: corrected: Load: 12 kW → 14 kW.\nReason: Plan" in english
    assert f"Server: Offer {offered}-1: accepted" in english
    assert "Server: Reason: Budget" in english
    assert "korrigiert: Leistung: 12 kW → 14 kW." in cli(f"inquiries show {offered}").out


def test_erasing_leaves_no_reason_or_name_in_the_history(cli, offered, tmp_path):
    cli(f"inquiries correct {offered} --reason Heirat --name", "Otto Meier")
    cli(f"inquiries move {offered} declined --reason Betreibung")
    cli(f"inquiries erase {offered} --yes")
    history = cli(f"inquiries show {offered}").out.partition("Verlauf")[2]
    events = [line.split(": ", 1)[1] for line in history.strip().splitlines()]
    assert events == ["neu", "Offerte gesendet", "abgelehnt", "Die Personendaten wurden gelöscht."]
    assert not left_on_disk(tmp_path / "bot.sqlite3", "Otto", "Heirat", "Betreibung")


@pytest.mark.parametrize("name", ["reply", "note"])
@pytest.mark.parametrize(("text", "cause"), [(" ", "leer"), ("x" * 4097, "4'096")])
async def test_a_text_has_limits(bot, owner, command, name, text, cause):
    await owner.inquire()
    assert cause in (await command(f"inquiries {name} END-2026-0001", text)).err
    assert len(bot.sql("SELECT 1 FROM history")) == 1


def test_a_refusal_of_its_own_type_is_translated(cli, reference):
    cli(f"inquiries correct {reference} --line 26 --reason x")
    assert "offenen Posten" in cli(f"inquiries offer {reference}").err
    assert "Grund" in cli(f"inquiries move {reference} declined").err


def test_a_correction_drops_an_answer_that_it_makes_moot_and_says_so(cli):
    house = "--building single-family --new --hot-water --kw 12 --option paid_before=4000"
    reference = cli(f"inquiries add --network rafz {house}", *WHO).out.strip()
    assert "CHF 4'000.00 → –" in cli(f"inquiries correct {reference} --existing --reason x").out
    again = cli(f"inquiries correct {reference} --kw 14 --option paid_before=4000 --reason x")
    assert "gilt nicht für ein solches Gebäude" in again.err


def test_a_load_above_the_reserve_drops_it_and_says_so(cli):
    house = f"{HOUSE} --kw 12 --dimensioned-kw 20"
    reference = cli(f"inquiries add --network rafz {house}", *WHO).out.strip()
    correct = f"inquiries correct {reference} --reason x"
    assert "mindestens so hoch" in cli(f"{correct} --kw 25 --dimensioned-kw 22").err
    assert "Reserve" not in cli(f"{correct} --kw 20").out
    assert "Leistung mit Reserve: 20 kW → –" in cli(f"{correct} --kw 25").out


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("/notiz zahlt spät", "zahlt spät"),
        ("zahlt spät /Notiz", "zahlt spät"),
        ("Offerte / Notiz vom Planer fehlt", "Offerte / Notiz vom Planer fehlt"),
    ],
)
def test_a_reply_that_becomes_a_note_warns_and_keeps_its_words(cli, reference, typed, stored):
    done = cli(f"inquiries reply {reference}", typed)
    assert done.status == 0
    assert "Nicht an die Kundschaft gesendet" in done.err
    assert cli(f"inquiries show {reference}").out.endswith(f"interne Notiz: {stored}\n")


@pytest.mark.parametrize(
    "reason", ["/notiz zahlt spät", "Intern: zahlt spät", "Notiz: zahlt spät", "/notz zahlt spät"]
)
def test_a_note_is_no_reason(cli, reference, reason):
    for command in f"move {reference} declined", f"correct {reference} --kw 14":
        refused = cli(f"inquiries {command} --reason", reason)
        assert refused.status == 1
        assert "Die Kundschaft liest den Grund" in refused.err
    assert "zahlt spät" not in cli(f"inquiries show {reference}").out
    assert json.loads(cli(f"inquiries show {reference} --json").out)["status"] == "new"


def test_the_first_figures_are_shown_only_if_they_differ(cli, reference):
    cli(f"inquiries correct {reference} --reason x --contact otto@example.ch")
    assert "Vor der Korrektur" not in cli(f"inquiries show {reference}").out
    cli(f"inquiries correct {reference} --reason x --kw 14")
    assert "Vor der Korrektur (12 kW" in cli(f"inquiries show {reference}").out


@pytest.mark.parametrize(
    ("network", "flags", "kept"),
    [
        ("rafz", "--option reservation=70", {"options": {"reservation": "70"}}),
        ("rafz", "--kw 12 --water 500", {"water": "500"}),
        ("endingen", "--dimensioned-kw 20 --line 12", {"dimensioned_kw": "20"}),
    ],
)
async def test_the_correction_form_clears_nothing_by_itself(bot, command, network, flags, kept):
    clerk = await bot.staff(network)
    added = await command(f"inquiries add --network {network} {HOUSE} {flags}", *WHO)
    await bot.settle()
    assert "Was möchten Sie ändern?" in (await clerk.tap("Übernehmen", "Korrigieren")).text
    await clerk.press(clerk.last, clerk.last.buttons["Leistung"])
    await clerk.answer("14", "Plan")
    await clerk.tap("Ja, korrigieren")
    shown = await command(f"inquiries show {added.out} --json")
    building = json.loads(shown.out)["building"]
    assert building == building | kept | {"kw": "14"}


async def test_the_correction_form_drops_an_answer_that_becomes_moot(bot, command):
    clerk = await bot.staff("rafz")
    house = "--building single-family --new --hot-water --kw 12 --option paid_before=4000"
    await command(f"inquiries add --network rafz {house}", *WHO)
    await bot.settle()
    await clerk.tap("Übernehmen", "Korrigieren", "Neu oder bestehend", "Bestehendes Gebäude")
    assert "CHF 4'000.00 → –" in (await clerk.answer("Plan")).text
    assert "Korrigiert" in (await clerk.tap("Ja, korrigieren")).text
