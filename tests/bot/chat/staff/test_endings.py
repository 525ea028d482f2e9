"""Withdrawing an offer, and closing a case without refusing its owner."""

import json

import pytest

from tests.support.cases import clerk_with_offer, send_offer
from tests.support.installation import until
from tests.support.leftovers import left_on_disk

REFERENCE = "END-2026-0001"


@pytest.fixture
async def clerk(bot, owner):
    """With an offer that holds until 20 January."""
    return await clerk_with_offer(bot, owner)


async def withdraw(clerk):
    await clerk.tap("Offerte zurückziehen")
    await clerk.answer("Falscher Preis")
    await clerk.tap("Ja, zurückziehen")


async def close(clerk):
    await clerk.tap("Abschliessen")
    await clerk.answer("Haus verkauft")
    await clerk.tap("Ja, abschliessen")


async def test_a_withdrawn_offer_cannot_be_accepted_even_from_the_open_question(
    clerk, owner, shown
):
    question = await owner.tap("Offerte annehmen")
    await withdraw(clerk)
    assert f"Offerte {REFERENCE}-1 zurückgezogen" in owner.last.text
    assert "Grund: Falscher Preis" in owner.last.text
    await owner.tap("Ja, unter Vorbehalt", on=question)
    assert "vom Betreiber zurückgezogen" in (await owner.tap("Offerte annehmen")).text
    stored = await shown()
    assert stored["status"] == "in_progress"
    assert (stored["offer"]["state"], stored["offer"]["answer"]) == ("ended", None)
    assert "in Bearbeitung · Offerte zurückgezogen" in (await clerk.say("/offen")).text
    assert "Offerte zurückgezogen" in (await owner.say("/status")).text


async def test_a_new_offer_can_follow_a_withdrawn_one(bot, clerk, owner, shown):
    await withdraw(clerk)
    await send_offer(bot, REFERENCE)
    await owner.tap("Offerte annehmen", "Ja")
    assert (await shown())["offer"]["state"] == "accepted"


async def test_an_approval_outlasts_the_offer_and_says_that_it_is_withdrawn(clerk, owner):
    await owner.tap("Offerte annehmen", "Ja")
    await clerk.tap("Bewilligen", "Ja, bewilligen")
    await withdraw(clerk)
    card = clerk.find("📋").text
    assert "Status: bewilligt (Beat Beispiel) · Offerte zurückgezogen" in card
    assert "), vom Betreiber zurückgezogen" in card


async def test_nobody_reads_of_a_closed_case_that_it_was_withdrawn_or_refused(
    bot, clerk, owner, command, shown
):
    await close(bot.colleague(clerk, "Carla Collega"))
    assert f"Offerte {REFERENCE}-1 gilt nicht mehr" in owner.last.text
    assert "Grund: Haus verkauft" in owner.last.text
    assert "Status: abgeschlossen (Carla Collega)" in clerk.find("📋").text
    for read in (
        owner.last.text,
        clerk.find("📋").text,
        (await owner.say("/status")).text,
        (await clerk.say("/suche Muster")).text,
        (await command("inquiries list")).out,
        (await command(f"inquiries show {REFERENCE}")).out,
        (await command(f"inquiries move {REFERENCE} approved")).err,
    ):
        assert "abgeschlossen" in read
        assert "zurückgezogen" not in read
        assert "abgelehnt" not in read
    stored = await shown()
    assert (stored["status"], stored["closed_by_staff"]) == ("withdrawn", True)
    assert "nicht mehr gültig" in (await owner.tap("Offerte annehmen")).text
    assert "keine Anfrage offen" in (await clerk.say("/offen")).text


async def test_an_expired_offer_leads_to_closing_and_stays_expired(bot, clerk, owner):
    card = clerk.find("📋")
    assert "ohne Absage" not in card.text
    bot.wait(days=31)
    await until(lambda: "ohne Absage" in card.text)
    assert next(iter(card.buttons)) == "Abschliessen"
    await close(clerk)
    assert "Offerte" not in owner.last.text
    assert "abgeschlossen · Offerte abgelaufen" in (await clerk.say("/suche Muster")).text


async def test_a_case_that_is_taken_up_again_can_then_be_withdrawn_by_its_owner(
    clerk, owner, shown
):
    await close(clerk)
    await owner.say("Doch noch Interesse")
    assert "Doch noch Interesse" in clerk.last.text
    await clerk.tap("Wieder bearbeiten", on=clerk.find("📋"))
    await owner.say("/status")
    await owner.tap("Zurückziehen", "Ja, zurückziehen")
    stored = await shown()
    assert (stored["status"], stored["closed_by_staff"]) == ("withdrawn", False)
    assert "Wieder bearbeiten" not in clerk.find("📋").buttons


async def test_a_request_can_be_closed(bot, owner, command):
    await owner.say("/frage endingen", "Wann wird gebaut?", "Anna Muster", "anna@example.ch")
    await owner.tap("Absenden")
    await command("inquiries close END-2026-A0001 --reason Doppelt")
    await until(lambda: "abgeschlossen" in owner.last.text)
    assert (await command("inquiries move END-2026-A0001 in_progress")).status == 0


@pytest.mark.parametrize("name", ["close", "withdraw-offer"])
@pytest.mark.parametrize("reason", [" ", "Intern: zahlt spät"])
async def test_the_reason_must_be_one_for_the_owner(clerk, command, shown, name, reason):
    refused = await command(f"inquiries {name} {REFERENCE} --reason", reason)
    assert (refused.status, "Grund" in refused.err) == (1, True)
    assert (await shown())["status"] == "offer_sent"


async def test_the_owners_data_has_the_reasons(clerk, owner):
    await withdraw(clerk)
    await close(clerk)
    [inquiry] = json.loads((await owner.say("/meinedaten")).content)["inquiries"]
    texts = [entry["text"] for entry in inquiry["history"]]
    assert texts[-4:] == [
        "Grund: Falscher Preis",
        "withdrawn",
        "abgeschlossen",
        "Grund: Haus verkauft",
    ]


def test_an_erased_case_is_still_closed_and_has_lost_its_reason(cli, tmp_path):
    house = "--building single-family --existing --hot-water --name Otto --address Weg1"
    reference = cli(f"inquiries add --network endingen {house}").out.strip()
    cli(f"inquiries close {reference} --reason Erbstreit")
    cli(f"inquiries erase {reference} --yes")
    read = cli(f"inquiries show {reference}").out
    assert read.count("abgeschlossen") == 2
    assert "zurückgezogen" not in read
    assert not left_on_disk(tmp_path / "bot.sqlite3", "Erbstreit")
