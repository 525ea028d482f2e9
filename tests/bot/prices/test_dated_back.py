"""The notice of an index that is dated back is neither false nor doubled."""

import pytest

from tests.bot.prices.support import notices_to, preview, send, subscriber
from tests.support.installation import until

LEVEL = 626.34  # × 1.2, which makes CHF 12'287.08 of 10'239.23
LOWER_LEVEL = 574.145  # × 1.1, which makes CHF 11'263.16


@pytest.fixture
async def clerk(bot):
    return await bot.staff()


@pytest.fixture
async def filed(bot, clerk):
    """The owner of an inquiry from 21.12.2026, a week later."""
    owner = bot.owner()
    await owner.inquire()
    bot.wait(days=7)
    return owner


async def date_back(bot, clerk, level):
    await bot.revise("endingen", "2026-12-21", connection_index=level)
    await until(lambda: any("Entwurf Nr. 2" in shown.text for shown in clerk.seen))
    await clerk.tap("An alle senden", on=clerk.find("Entwurf Nr. 2"))
    await until(lambda: not bot.sql("SELECT 1 FROM notices WHERE id = 2 AND state != 'done'"))


@pytest.mark.parametrize(("level", "total"), [(LEVEL, "12'287.08"), (LOWER_LEVEL, "11'263.16")])
async def test_only_the_inquiry_hears_of_an_earlier_day(bot, clerk, filed, level, total):
    following = await subscriber(bot)
    await bot.revise("endingen", "2026-12-28", connection_index=LEVEL)
    await send(bot, clerk)
    await date_back(bot, clerk, level)
    assert len(notices_to(following)) == 1
    [notice] = notices_to(filed)
    assert f"CHF {total} statt ca. CHF 14'500 (ohne Teuerung: CHF 10'239.23)" in notice.text
    assert bot.sql("SELECT valid_from FROM notices ORDER BY id") == [
        ("2026-12-28",),
        ("2026-12-21",),
    ]


async def test_an_unsent_draft_gives_way_to_the_earlier_one(bot, clerk, filed):
    following = await subscriber(bot)
    await bot.revise("endingen", "2026-12-28", connection_index=LEVEL)
    await preview(clerk)
    await date_back(bot, clerk, LEVEL)
    [notice] = notices_to(following)
    assert "21.12.2026" in notice.text
    assert bot.sql("SELECT valid_from FROM notices") == [("2026-12-21",)]


async def test_an_index_that_is_taken_back_on_its_day_is_called_off(bot, clerk):
    await subscriber(bot)
    await bot.revise("endingen", "2026-12-21", connection_index=LEVEL)
    await send(bot, clerk)
    await bot.revise("endingen", "2026-12-21", connection_index=521.95)
    assert bot.sql("SELECT state FROM notices WHERE fingerprint = 'called-off'") == [("draft",)]


async def test_a_sent_offer_stays_and_its_owner_is_told_no_other_fee(bot, clerk, owner, command):
    await owner.inquire()
    offer = "inquiries offer END-2026-0001 --price connection_fee=9000 --send --as-printed"
    assert (await command(offer)).status == 0
    sent = bot.sql("SELECT * FROM offers")
    outcome = await command(
        "tariffs revise endingen --from 22.12.2026 --reason Teuerung --set connection_index=1210.4"
    )
    assert outcome.err == ""
    await bot.revise("endingen", "2026-12-01", connection_index=LEVEL)
    await until(lambda: any("Änderung ab 01.12.2026" in shown.text for shown in clerk.seen))
    assert "Empfänger: 0" in clerk.find("Änderung ab 01.12.2026").text
    assert bot.sql("SELECT * FROM offers") == sent
