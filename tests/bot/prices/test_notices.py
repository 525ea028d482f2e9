import asyncio
from collections import Counter

import pytest

from tests.bot.prices.support import notices_to, preview, send, subscriber
from tests.support import telegram_rules
from tests.support.installation import until
from tests.support.samples import subscribers


@pytest.fixture
async def clerk(bot):
    return await bot.staff()


async def test_shipped_versions_make_no_draft(bot, clerk):
    await until(lambda: bot.sql("SELECT 1 FROM meta WHERE key LIKE 'shipped%'"))
    assert bot.sql("SELECT * FROM notices") == []


async def test_nothing_goes_out_before_approval_and_then_each_hears_their_own_total(bot, clerk):
    owner, english = await subscriber(bot), await subscriber(bot, language="en")
    await bot.revise("endingen", "2027-04-01", energy_price=8.1)
    assert "Empfänger: 2" in (await preview(clerk)).text
    assert notices_to(owner) == []
    assert "2 von 2 zugestellt, 0 blockiert, 0 fehlgeschlagen" in await send(bot, clerk)
    [notice] = notices_to(owner)
    for part in (
        *("01.04.2027", "8.1 Rp./kWh statt 7.2 Rp./kWh", "Höhere Einkaufspreise."),
        "von CHF 2'702.81 auf CHF 2'936.31 (+CHF 233.50, +8.6 %)",
    ):
        assert part in notice.text
    assert "from CHF 2'702.81 to CHF 2'936.31" in english.last.text
    await owner.tap("Abbestellen")
    assert bot.sql("SELECT chat FROM subscriptions") == [(english.address,)]


async def test_approving_twice_sends_nothing_twice(bot, clerk):
    owner = await subscriber(bot)
    await bot.revise("endingen", "2027-04-01", energy_price=8.1)
    await preview(clerk)
    clerk.send_tap(*clerk.button("An alle senden"))
    await clerk.tap("An alle senden")
    assert "schon entschieden" in clerk.toast
    await until(lambda: "zugestellt" in clerk.last.text)
    assert len(notices_to(owner)) == 1


async def test_a_discarded_draft_stays_discarded(bot, clerk):
    await bot.revise("endingen", "2027-04-01", energy_price=8.1)
    await preview(clerk)
    await clerk.tap("Verwerfen")
    await bot.revise("rafz", "2027-04-01", energy_price=10)
    assert bot.sql("SELECT network, state FROM notices ORDER BY id") == [
        ("endingen", "discarded"),
        ("rafz", "draft"),
    ]


async def test_a_draft_goes_with_its_revision(bot, clerk):
    revision = await bot.revise("endingen", "2027-04-01", energy_price=8.1)
    await preview(clerk)
    revision.rename(f"{revision}.withdrawn")
    await until(lambda: not bot.sql("SELECT * FROM notices"))
    await clerk.tap("An alle senden")
    assert "gibt es nicht mehr" in clerk.toast


async def test_only_the_networks_own_staff_can_approve(bot, clerk):
    await bot.revise("endingen", "2027-04-01", energy_price=8.1)
    await preview(clerk)
    for person in bot.owner(), await bot.staff("rafz"):
        await person.press(*clerk.button("An alle senden"))
    assert bot.sql("SELECT state FROM notices") == [("draft",)]


@pytest.mark.parametrize(("day", "warned"), [("2027-01-19", True), ("2027-01-20", False)])
async def test_the_preview_names_the_earliest_lawful_date(bot, day, warned):
    clerk = await bot.staff("wuerenlingen")
    await bot.revise("wuerenlingen", day, energy_price=7)
    text = (await preview(clerk)).text
    assert ("Art. 16.3" in text and "zulässige Datum der 20.01.2027" in text) == warned


async def test_someone_whose_costs_stay_is_not_written_to(bot, clerk):
    short_line, whole_network, long_line = await subscriber(bot), bot.owner(), bot.owner()
    await whole_network.say("/abos endingen")
    await long_line.estimate(line="26")
    await long_line.say("abonnieren")
    await bot.revise("endingen", "2027-04-01", line_price=800)
    await send(bot, clerk)
    assert notices_to(short_line) == []
    assert "Leitungspreis: neu 800 CHF/m" in whole_network.last.text
    assert "CHF 15'428.03" in long_line.last.text  # (9'472 + 6 × 800) × 1.081


async def test_many_reasons_give_one_notice(bot, clerk):
    owner = await subscriber(bot)
    await owner.say("/abos endingen")
    await owner.inquire(kw="15")
    await bot.revise("endingen", "2027-04-01", energy_price=8.1)
    await send(bot, clerk)
    [notice] = notices_to(owner)
    assert "CHF 2'936.31" in notice.text
    assert "END-2026-0001\nPro Jahr: von CHF 3'365.15 auf CHF 3'657.02" in notice.text
    card = clerk.find("📋").text
    assert "Pro Jahr: CHF 3'365.15" in card
    once = "ca. CHF 15'700 (ohne Teuerung: CHF 11'069.44)"  # × 1.414 = 15'652
    assert f"Ab 01.04.2027: einmalig {once}, pro Jahr CHF 3'657.02" in card


async def test_in_endingen_the_filing_date_keeps_the_connection_fee(bot, clerk):
    filed, following = bot.owner(), await subscriber(bot)
    await filed.inquire()
    await bot.revise("endingen", "2027-01-01", connection_index=626.34)  # × 1.2
    await send(bot, clerk)
    assert notices_to(filed) == []
    assert (
        "CHF 12'287.08 statt ca. CHF 14'500 (ohne Teuerung: CHF 10'239.23)" in following.last.text
    )


async def test_in_wuerenlingen_open_inquiries_are_told_and_closed_ones_are_not(bot):
    clerk, pending, declined = await bot.staff("wuerenlingen"), bot.owner(), bot.owner()
    await pending.inquire("wuerenlingen")
    await declined.inquire("wuerenlingen")
    await clerk.tap("Übernehmen", "Bewilligen", "Ja, bewilligen")
    await bot.revise("wuerenlingen", "2027-04-01", energy_price=7)
    await send(bot, clerk)
    assert "auf CHF 2'443.49" in pending.last.text  # (580.40 + 1'680) × 1.081
    assert notices_to(declined) == []


async def test_a_vat_rate_is_a_change(bot, clerk):
    owner = await subscriber(bot)
    bot.tariffs.mkdir()
    (bot.tariffs / "vat.toml").write_text("[[vat]]\nvalid_from = 2028-01-01\npercent = 9\n")
    await send(bot, clerk)
    assert "MWST: 9 % statt 8.1 %" in owner.last.text
    assert "auf CHF 2'725.32" in owner.last.text  # 2'500.29 × 1.09


async def test_an_announcement_goes_to_subscribers_the_same_way(bot, clerk):
    owner, elsewhere = await subscriber(bot), await subscriber(bot, "rafz")
    await clerk.say("/mitteilung Unterbruch am Montag, 8 <-> 12 Uhr")
    await send(bot, clerk)
    assert owner.last.text.endswith("Unterbruch am Montag, 8 <-> 12 Uhr")
    assert notices_to(elsewhere) == []


async def test_blocked_chats_are_tried_once_and_failures_are_reported(bot, clerk):
    blocked, failing, slowed, _ = await asyncio.to_thread(subscribers, bot.db, 4)
    bot.server.blocked.add(blocked)
    tries = Counter()

    def fault(_, given):
        chat_id = int(given.get("chat_id", 0))
        tries[chat_id] += 1
        if chat_id == failing:
            raise telegram_rules.bad("chat not found")
        if chat_id == slowed and tries[chat_id] == 1:
            raise telegram_rules.too_many(1)

    bot.server.fault = fault
    await bot.revise("endingen", "2027-04-01", energy_price=8.1)
    assert "2 von 4 zugestellt, 1 blockiert, 1 fehlgeschlagen" in await send(bot, clerk)
    assert (tries[blocked], tries[failing], tries[slowed]) == (1, 1, 2)
    assert bot.sql("SELECT 1 FROM subscriptions WHERE chat = ?", f"telegram:{blocked}") == []


async def test_delivery_goes_on_after_a_restart_and_behind_conversations(installation, cli):
    server = installation.server
    async with installation.running(messages_per_second=20):
        chats = await asyncio.to_thread(subscribers, installation.db, 60)
        await installation.revise("endingen", "2027-04-01", energy_price=8.1)
        assert (await asyncio.to_thread(cli, "notices send endingen --yes")).status == 0
        await until(lambda: server.chats[chats[3]])
        await installation.owner().say("/start")
        assert server.chats[chats[-1]] == []
    async with installation.running():
        await until(lambda: installation.sql("SELECT 1 FROM notices WHERE state = 'done'"))
    assert {len(server.chats[chat_id]) for chat_id in chats} == {1}
    assert "60 von 60 zugestellt" in (await asyncio.to_thread(cli, "notices list")).out
