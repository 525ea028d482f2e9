"""Changes that are corrected, called off or dated back after people have heard of them."""

import pytest

from tests.bot.prices.support import notices_to, preview, send, subscriber
from tests.support.installation import until


@pytest.fixture
async def clerk(bot):
    return await bot.staff()


async def test_each_correction_is_drafted_even_back_to_an_earlier_value(bot, clerk):
    owner = await subscriber(bot)
    for price in 8.1, 8.5, 8.1:
        await bot.revise("endingen", "2027-04-01", energy_price=price)
        await send(bot, clerk)
    first, _, last = notices_to(owner)
    assert "auf CHF 2'936.31" in last.text
    assert ["ersetzt unsere frühere" in notice.text for notice in (first, last)] == [False, True]


async def test_a_change_that_is_withdrawn_is_called_off_for_those_who_were_told(bot, clerk):
    owner = bot.owner()
    await owner.inquire()
    revision = await bot.revise("endingen", "2027-04-01", energy_price=8.1)
    await send(bot, clerk)
    newcomer = await subscriber(bot)
    revision.rename(f"{revision}.withdrawn")
    assert "1 von 1" in await send(bot, clerk)
    assert "Änderung entfällt" in owner.last.text
    assert notices_to(newcomer) == []
    assert "↗" not in clerk.find("📋").text


async def test_a_discarded_draft_returns_with_another_reason(bot, clerk):
    revision = await bot.revise("endingen", "2027-04-01", "Tipfehler", energy_price=8.1)
    await preview(clerk)
    await clerk.tap("Verwerfen")
    revision.write_text(revision.read_text().replace("Tipfehler", "Teuerung"))
    assert "Grund: Teuerung" in (await preview(clerk)).text


async def test_a_change_that_is_dated_back_is_measured_against_what_was_shown(bot, clerk):
    await bot.revise("endingen", "2026-12-01", energy_price=9.1)
    await send(bot, clerk)
    owner = bot.owner()
    await owner.inquire()
    await bot.revise("endingen", "2026-12-01", energy_price=8.1)
    await send(bot, clerk)
    assert "von CHF 3'195.75 auf CHF 2'936.31 (−CHF 259.44" in owner.last.text
    await bot.revise("endingen", "2026-10-01", energy_price=8)
    assert "0 von 0" in await send(bot, clerk)


async def test_a_preview_that_no_longer_holds_cannot_be_approved(bot):
    clerk = await bot.staff("wuerenlingen")
    await bot.revise("wuerenlingen", "2027-01-25", energy_price=7)
    old = await preview(clerk)
    bot.wait(days=25)
    await until(lambda: "Art. 16.3" in clerk.last.text)
    await clerk.tap("An alle senden", on=old)
    assert "nicht mehr aktuell" in clerk.toast
    assert bot.sql("SELECT state FROM notices") == [("draft",)]


async def test_an_amount_that_was_open_and_an_inquiry_without_a_load_read_well(bot):
    clerk, priced, unpriced = await bot.staff("wuerenlingen"), bot.owner(), bot.owner()
    await priced.inquire("wuerenlingen")
    await unpriced.say("/start wuerenlingen", "efh", "alt", "ja", "weiss nicht", "weiss nicht", "9")
    await unpriced.say("Anfrage stellen", "Anna Muster", "Weg 1", "anna@example.ch", "Absenden")
    await bot.revise("wuerenlingen", "2027-04-01", line_price=900)
    assert "2 von 2" in await send(bot, clerk)
    assert "Einmalig: CHF 17'512.20 statt nach Aufwand" in priced.last.text  # 18 × 900 × 1.081


async def test_two_reasons_for_one_day_are_told_apart(bot, clerk):
    await bot.revise("endingen", "2027-04-01", "Teuerung", energy_price=8.1)
    await bot.revise("endingen", "2027-04-01", "Tippfehler", energy_price=8.2)
    await until(lambda: any("Grund: Teuerung · Tippfehler" in one.text for one in clerk.seen))
    assert "8.2" in clerk.find("Tippfehler").text
