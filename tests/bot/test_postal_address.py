"""An address for letters that is not the building's."""

import json

import pytest

from bot.records.postal_address import address_lines, envelope_lines

ADD = "inquiries add --network rafz --building single-family --existing --hot-water --kw 12"
WHO = ("--name", "Otto Muster", "--address", "Musterweg 2, 8197 Rafz")


def stored(cli, reference):
    inquiry = json.loads(cli(f"inquiries show {reference} --json").out)
    return inquiry["building"]["postal_address"]


@pytest.mark.parametrize(
    ("typed", "lines"),
    [
        ("Musterweg 1, 5304 Endingen", ["Musterweg 1", "5304 Endingen"]),
        ("Musterweg 1 5304 Endingen", ["Musterweg 1", "5304 Endingen"]),
        ("Musterweg, 1a,5304, Endingen AG", ["Musterweg 1a", "5304 Endingen AG"]),
        ("Postfach 1234 CH-3000 Bern 7", ["Postfach 1234", "CH-3000 Bern 7"]),
        ("Musterweg 1234, 8001 Zürich", ["Musterweg 1234", "8001 Zürich"]),
        ("Musterweg 1", ["Musterweg 1"]),
    ],
)
def test_an_address_on_one_line_is_set_as_the_post_wants_it(typed, lines):
    assert address_lines(typed) == lines


def test_the_name_stands_on_the_envelope_once():
    lines = ["Otto Muster", "Postfach", "8001 Zürich"]
    assert envelope_lines("Otto Muster", "Postfach, 8001 Zürich") == lines
    assert envelope_lines("Otto Muster", "Otto Muster, Postfach, 8001 Zürich") == lines


def test_staff_give_correct_and_clear_it(cli):
    reference = cli(ADD, *WHO, "--postal-address", "Seeweg 3\n8001 Zürich").out.strip()
    assert stored(cli, reference) == "Seeweg 3, 8001 Zürich"
    correct = f"inquiries correct {reference} --reason Umzug --postal-address"
    assert "Postleitzahl und Ort" in cli(correct, "Seeweg 5").err
    assert "→ Seeweg 5, 8001 Zürich" in cli(correct, "Seeweg 5, 8001 Zürich").out
    cli(correct, "")
    assert stored(cli, reference) is None


def test_it_goes_with_the_personal_data(cli):
    reference = cli(ADD, *WHO, "--postal-address", "Seeweg 3, 8001 Zürich").out.strip()
    cli(f"inquiries correct {reference} --reason Umzug --postal-address", "Seeweg 5, 8001 Zürich")
    cli(f"inquiries erase {reference} --yes")
    assert "Seeweg" not in cli(f"inquiries show {reference} --json").out


async def test_an_owner_gives_it_at_the_summary(bot, owner):
    clerk = await bot.staff()
    await owner.summary()
    await owner.tap("Postadresse")
    assert "Postadresse: Seeweg 3, 8001 Zürich" in (await owner.say("Seeweg 3\n8001 Zürich")).text
    await owner.tap("Absenden")
    assert "Postadresse: Seeweg 3, 8001 Zürich" in clerk.find("📋").text
