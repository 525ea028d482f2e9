"""Wherever a person reads a status, they see what has become of the offer."""

import csv
import io
import json

import pytest

from tests.support.cases import clerk_with_offer, send_offer
from tests.support.installation import until

REFERENCE = "END-2026-0001"


@pytest.fixture
async def clerk(bot, owner):
    """With an offer that holds until 20 January."""
    return await clerk_with_offer(bot, owner)


async def the_owner_accepts(bot, owner):
    await owner.tap("Offerte annehmen", "Ja")


async def the_owner_declines(bot, owner):
    await owner.tap("Offerte ablehnen", "Ja")


async def it_expires(bot, owner):
    bot.wait(days=31)


@pytest.mark.parametrize(
    ("happening", "words"),
    [
        (the_owner_accepts, "Offerte angenommen"),
        (the_owner_declines, "Offerte abgelehnt"),
        (it_expires, "Offerte abgelaufen"),
    ],
)
async def test_each_view_in_the_chat_has_it_beside_the_status(bot, clerk, owner, happening, words):
    card = clerk.find("📋")
    assert "Status: Offerte gesendet (Beat Beispiel)\n" in card.text
    await happening(bot, owner)
    await until(lambda: f"Status: Offerte gesendet (Beat Beispiel) · {words}\n" in card.text)
    for typed in "/offen", "/suche Muster":
        assert f"Offerte gesendet · {words} · " in (await clerk.say(typed)).text
    assert f"Offerte gesendet (21.12.2026) · {words}" in (await owner.say("/status")).text
    table = (await clerk.say("/export csv")).content.decode("utf-8-sig")
    [row] = csv.DictReader(io.StringIO(table), delimiter=";")
    assert row["Status"] == "Offerte gesendet"
    assert row["Stand"] == f"Offerte gesendet · {words}"
    [exported] = json.loads((await clerk.say("/export json")).content)
    assert exported["status"] == "offer_sent"


async def test_the_command_line_has_it_too(clerk, owner, command):
    await owner.tap("Offerte ablehnen", "Ja")
    assert "Offerte gesendet · Offerte abgelehnt" in (await command("inquiries list")).out
    assert ") · Offerte abgelehnt" in (await command(f"inquiries show {REFERENCE}")).out


async def test_only_the_newest_offer_counts(bot, clerk, owner):
    await owner.tap("Offerte ablehnen", "Ja")
    await send_offer(bot, REFERENCE)
    assert "abgelehnt" not in (await clerk.say("/offen")).text


async def test_the_answer_is_not_laid_on_an_offer_that_staff_wrote_themselves(clerk, owner):
    await owner.tap("Offerte ablehnen", "Ja")
    await clerk.tap("Wieder bearbeiten")
    assert "in Bearbeitung · Offerte abgelehnt" in (await clerk.say("/offen")).text
    await clerk.tap("Offerte gesendet")
    assert "abgelehnt" not in (await clerk.say("/offen")).text


async def test_each_expiry_refreshes_the_card_once(bot, clerk):
    card = clerk.find("📋")
    for _ in range(2):
        bot.wait(days=31)
        await until(lambda: "Offerte abgelaufen" in card.text)
        assert not bot.sql("SELECT 1 FROM offers WHERE NOT expiry_shown")
        await send_offer(bot, REFERENCE)
        assert "Offerte abgelaufen" not in card.text


async def test_the_card_names_who_gave_the_status_and_who_is_in_charge(bot, clerk):
    await bot.colleague(clerk, "Carla Collega").tap("Bewilligen", "Ja, bewilligen")
    assert "Status: bewilligt (Carla Collega)\nZuständig: Beat Beispiel" in clerk.find("📋").text


async def test_no_clerk_is_named_beside_what_the_owner_did(clerk, owner):
    await owner.say("/status")
    await owner.tap("Zurückziehen", "Ja, zurückziehen")
    assert "Status: zurückgezogen\nZuständig: Beat Beispiel" in clerk.find("📋").text


async def test_an_approved_card_leads_with_the_accepted_offer(bot, clerk, owner, command):
    await command(f"inquiries correct {REFERENCE} --kw 20 --reason Plan")
    await owner.tap("Offerte annehmen", "Ja")
    await clerk.tap("Bewilligen", "Ja, bewilligen")
    card = clerk.find("📋").text
    first_amount = card[card.index("CHF") :]
    assert first_amount.startswith("CHF 10'239.23")  # (6'400 + 12 × 256) × 1.081
    assert "Schätzung (20 kW" in card


async def test_approving_an_accepted_offer_warns_of_nothing(clerk, owner, command):
    await owner.tap("Offerte annehmen", "Ja")
    approved = await command(f"inquiries move {REFERENCE} approved")
    assert (approved.status, approved.err) == (0, "")
    assert "Einmalig: CHF 10'239.23" in approved.out
