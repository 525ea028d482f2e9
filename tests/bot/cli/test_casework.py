"""Working on an inquiry from the command line."""

import asyncio
import json
from pathlib import Path

import pytest
import segno
from pypdf import PdfReader

from tests.support.installation import until
from tests.tariffs.support import charge, tariff_text

HOUSE = "--building single-family --existing --hot-water --kw 8 --line 26"


@pytest.fixture
def reference(cli):
    who = ("--name", "Otto Muster", "--address", "Musterweg 2", "--contact", "056 555 01 23")
    return cli(f"inquiries add --network endingen {HOUSE}", *who).out.strip()


def stored(cli, reference):
    return json.loads(cli(f"inquiries show {reference} --json").out)


def test_the_first_figures_outlive_two_corrections(cli, reference):
    for kw in 14, 15:
        assert (
            "weiss noch nichts" in cli(f"inquiries correct {reference} --kw {kw} --reason Plan").out
        )
    inquiry = stored(cli, reference)
    assert (inquiry["building"]["kw"], inquiry["original"]["building"]["kw"]) == ("15", "8")
    assert inquiry["estimate"]["one_time"]["net"] == "10240.00"  # 6'400 + 256 × 15
    assert "ändert sich nichts" in cli(f"inquiries correct {reference} --kw 15 --reason x").err
    assert "--contact" in cli(f"inquiries correct {reference} --contact 12 --reason x").err


def test_an_offer_has_no_open_item_and_is_a_draft_unless_sent(cli, reference):
    assert "--price extra_line=CHF" in cli(f"inquiries offer {reference}").err
    terms = f"inquiries offer {reference} --price extra_line=3'900 --add Rabatt=-100,50 --json"
    once = json.loads(cli(terms).out)["one_time"]
    assert (once["net"], once["gross"], once["complete"]) == ("12759.50", "13793.02", True)
    assert "--as-printed" in cli(f"{terms} --send").err
    assert stored(cli, reference)["offer"] is None
    cli("tariffs confirm endingen")
    cli("tariffs revise endingen --from 1.1.2020 --set connection_index=521.95 --reason Stand")
    assert json.loads(cli(f"{terms} --send").out)["as_printed"] is False
    assert stored(cli, reference)["offer"]["number"] == f"{reference}-1"


def test_a_price_far_from_the_tariffs_is_a_warning(cli, reference):
    draft = cli(f"inquiries offer {reference} --price extra_line=0 --price connection_fee=896")
    assert draft.status == 0
    assert "CHF 896.00 liegt weit neben dem Tarif, der CHF 8'960.00 ergibt" in draft.err


def test_a_new_offer_warns_of_the_agreed_price_that_it_drops(cli, reference):
    offer = f"inquiries offer {reference} --price extra_line=0"
    cli(f"{offer} --price connection_fee=8000 --send --as-printed")
    assert "früheren Offerte: Anschlussgebühr: CHF 8'000.00" in cli(offer).err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--price extra_lin=1", "Meinten Sie «extra_line»"),
        ("--price extra_line=1.234", "1234"),
        ("--price extra_line=0 --add Rabatt=-99999", "negativ"),
        ("--price extra_line=0 --valid-until 1.1.2020", "letzte Tag"),
    ],
)
def test_bad_terms_are_refused_with_their_cause(cli, reference, flags, words):
    assert words in cli(f"inquiries offer {reference} {flags}").err


def test_a_rebate_follows_the_price_of_the_item_that_it_is_a_share_of(cli, tmp_path):
    rebate = charge("one_time.less", 'formula = "-fee / 10"')
    (tmp_path / "tariffs").mkdir()
    (tmp_path / "tariffs/au.toml").write_text(tariff_text(rebate, fee='formula = "9000 bis 12000"'))
    reference = cli(f"inquiries add --network au {HOUSE} --name Otto --address Weg1").out.strip()
    assert cli(f"inquiries offer {reference}").err.endswith("--price fee=CHF\n")
    offer = json.loads(cli(f"inquiries offer {reference} --price fee=10000 --json").out)
    assert (offer["one_time"]["net"], offer["one_time"]["gross_up_to"]) == ("9000.00", None)


def test_the_pdf_has_the_logo_and_stays_as_it_was_sent(cli, reference, monkeypatch):
    segno.make("logo").save("logo.png")
    monkeypatch.setenv("FERNWAERME_OPERATOR_LOGO", "logo.png")
    cli(f"inquiries offer {reference} --price extra_line=0 --send --as-printed --pdf first.pdf")
    assert len(PdfReader("first.pdf").pages[0].images) == 1
    monkeypatch.setenv("FERNWAERME_OPERATOR_NAME", "Ein anderes Werk")
    cli(f"inquiries show {reference} --offer-pdf again.pdf")
    assert Path("again.pdf").read_bytes() == Path("first.pdf").read_bytes()


@pytest.mark.parametrize("target", ["bot.sqlite3", "bot.sqlite3-wal", "soft.csv", "hard.csv"])
@pytest.mark.parametrize(
    "writing",
    [
        f"estimate --network endingen {HOUSE} --pdf",
        "inquiries show {reference} --pdf",
        "inquiries show {reference} --offer-pdf",
        "inquiries offer {reference} --price extra_line=0 --pdf",
        "inquiries export --format csv --output",
        "backup",
    ],
)
def test_no_command_overwrites_the_database(cli, reference, writing, target):
    cli(f"inquiries offer {reference} --price extra_line=0 --send --as-printed")
    Path("soft.csv").symlink_to("bot.sqlite3")
    Path("hard.csv").hardlink_to("bot.sqlite3")
    refused = cli(writing.format(reference=reference), target)
    assert refused.status == 1
    assert "Datenbank selbst" in refused.err
    assert stored(cli, reference)["name"] == "Otto Muster"


def test_moving_replying_and_erasing(cli, reference):
    assert "Nicht gesendet" in cli(f"inquiries reply {reference} Grüezi").err
    assert "--reason" in cli(f"inquiries move {reference} declined").err
    assert cli(f"inquiries move {reference} approved").status == 0
    cli("backup before.db")
    assert cli(f"inquiries erase {reference}").status == 0
    assert cli("restore before.db").status == 0
    inquiry = stored(cli, reference)
    assert (inquiry["status"], inquiry["name"], inquiry["phone"]) == ("approved", "", None)


async def test_the_running_bot_delivers_a_reply(bot, owner, cli):
    await owner.inquire()
    await asyncio.to_thread(cli, "inquiries reply END-2026-0001", "Passt <Montag>?")
    await until(lambda: "Passt <Montag>?" in owner.last.text)
    assert "Antworten" in owner.last.buttons


def test_an_offer_can_begin_from_the_last_one(cli, reference):
    offer = f"inquiries offer {reference}"
    first = "--price extra_line=3900 --price connection_fee=8000 --add Graben=500 --text Gruss"
    cli(f"{offer} {first} --send --as-printed")
    second = cli(f"{offer} --from-last --add Graben=600 --add Bohrung=100")
    assert "Einmalig: CHF 13'620.60" in second.out  # (8'000 + 3'900 + 600 + 100) × 1.081
    assert "Gruss" in second.out
    cli(f"inquiries correct {reference} --line 32 --reason Plan")
    assert cli(f"{offer} --from-last").err.endswith("neu an: --price extra_line=CHF\n")


def test_a_heat_that_cannot_fit_the_load_is_a_warning(cli, reference):
    who = ("--name", "Otto Muster", "--address", "Musterweg 2")
    for done in (
        cli(f"inquiries add --network endingen {HOUSE} --kwh 24", *who),
        cli(f"inquiries correct {reference} --kwh 24 --reason Plan"),
        cli(f"inquiries offer {reference} --price extra_line=0"),
    ):
        assert done.status == 0
        assert "24 kWh" in done.err


def test_a_letter_without_a_place_is_a_warning(cli, reference):
    offer = f"inquiries offer {reference} --price extra_line=0"
    assert "Postleitzahl und Ort" in cli(offer).err
    cli(f"inquiries correct {reference} --reason Ort --postal-address", "Seeweg 3, 8001 Zürich")
    assert "Postleitzahl" not in cli(offer).err


def test_an_offer_names_the_question_that_leaves_it_open(cli, tmp_path):
    zones = '[{ label = "Dorf", value = 9000 }, { label = "Hof", value = 12000 }]'
    option = f'[options.zone]\nlabel = "Zone"\nquestion = "Wo?"\nchoices = {zones}'
    (tmp_path / "tariffs").mkdir()
    (tmp_path / "tariffs/au.toml").write_text(tariff_text(option, fee='formula = "zone"'))
    who = ("--name", "Otto Muster", "--address", "Musterweg 2")
    offer = "inquiries offer " + cli(f"inquiries add --network au {HOUSE}", *who).out.strip()
    assert "inquiries correct --option zone=…" in cli(offer).err
    priced = cli(f"{offer} --price fee=10000 --json")
    assert json.loads(priced.out)["one_time"]["gross"] == "10810.00"
    assert "Zone" not in priced.out


@pytest.fixture
def in_staffelbach(cli):
    who = ("--name", "Otto Muster", "--address", "Musterweg 2", "--contact", "056 555 01 23")
    house = HOUSE.replace("--kw 8", "--kw 20")
    return cli(f"inquiries add --network staffelbach {house}", *who).out.strip()


def test_a_reduction_that_the_operator_may_refuse_is_named(cli, in_staffelbach):
    draft = cli(f"inquiries offer {in_staffelbach}")
    assert (draft.status, "--price reduction=0" in draft.err) == (0, True)
    assert "reduction" not in cli(f"inquiries offer {in_staffelbach} --price reduction=-2704").err


def test_a_total_that_a_typed_price_makes_negative_is_not_blamed_on_the_load(cli, in_staffelbach):
    refused = cli(f"inquiries offer {in_staffelbach} --price reduction=-20000")
    assert "Mit diesen Beträgen" in refused.err
