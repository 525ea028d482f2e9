"""A Telegram that misbehaves, a database that is unusable, and updates that go wrong."""

import asyncio
import threading
from itertools import count

import pytest
from aiohttp import web

from bot.channels.inbox import MESSAGES_PER_MINUTE
from bot.channels.telegram import sender
from tests.support import telegram_rules as rules
from tests.support.installation import until


def raising(refusal):
    raise refusal


async def silence():
    await asyncio.sleep(60)


FAULTS = {
    "429": lambda: raising(rules.too_many(1)),
    "502": lambda: web.Response(status=502, text="<html>Bad Gateway</html>"),
    "a proxy's 403": lambda: web.Response(status=403, text="<html>Forbidden</html>"),
    "garbage": lambda: web.Response(body=b"\xff\x00garbage"),
    "the wrong JSON": lambda: web.json_response({"ok": True, "result": "garbage"}),
    "nothing": silence,
}


@pytest.mark.parametrize("fault", FAULTS)
async def test_each_call_may_fail_once_from_the_start_on(installation, monkeypatch, fault):
    monkeypatch.setattr("bot.channels.telegram.client._READ_SECONDS", 0.3)
    monkeypatch.setattr("bot.channels.telegram.polling._POLL_SECONDS", 1)
    monkeypatch.setattr("bot.channels.telegram.polling._GRACE_SECONDS", 0.3)
    failing = {"getMe", "getUpdates", "sendMessage"}
    installation.server.fault = lambda method, _: (
        failing.remove(method) or FAULTS[fault]() if method in failing else None
    )
    async with installation.running():
        owner = installation.owner()
        await owner.say("/start endingen", "efh")
    assert not failing
    assert "Frage 1" in owner.seen[0].text
    assert "Frage 2" in owner.last.text


async def test_a_conflict_is_explained_and_an_old_webhook_is_removed(installation, caplog):
    server = installation.server
    server.webhook = ("https://example.org", None)
    conflict = rules.Refusal(409, "Conflict: terminated by other getUpdates request")
    server.fault = lambda method, _: raising(conflict) if method == "getUpdates" else None
    async with installation.running():
        await until(lambda: "another instance is running with this token" in caplog.text)
    assert server.webhook is None


async def test_a_repeated_update_does_nothing_twice_and_a_lower_id_is_handled(bot, owner):
    await owner.say("/start endingen", "efh", "alt", "ja")
    update = owner.send_text("12")
    await owner.settled()
    bot.server.update_ids = count(update["update_id"])
    await owner.say("12")
    assert "Frage 5" in owner.last.text
    assert len(owner.seen) == 5
    bot.server.update_ids = count(3)
    assert "Leitung 18 m" in (await owner.say("18")).text
    bot.server.update_ids = count(update["update_id"])  # used anew, as by another token
    assert "Name" in (await owner.say("Anfrage stellen")).text


async def test_an_update_that_raises_gets_an_apology_and_blocks_nobody(bot, owner, monkeypatch):
    await owner.say("/start endingen", "efh")
    monkeypatch.setattr("bot.documents.privacy.privacy_text", lambda *_: 1 / 0)
    before = bot.owner()
    after = bot.owner()
    before.send_text("/start")
    owner.send_text("/privacy")
    bot.server.push(message="unreadable")
    await after.say("/start")
    assert "Entschuldigung" in owner.last.text
    assert (len(before.seen), len(after.seen)) == (1, 1)
    assert "Frage 3" in (await owner.say("Neubau")).text


async def test_a_message_that_is_refused_is_set_aside_reported_and_can_be_resent(bot, owner, cli):
    clerk = await bot.staff()
    refusal = rules.bad("message is too long")
    bot.server.fault = lambda _, given: (
        raising(refusal) if "/tarif" in given.get("text", "") else None
    )
    assert "Frage 1" in (await owner.say("/hilfe", "/start rafz")).text
    assert "nicht zustellbar" in clerk.last.text
    bot.server.fault = None
    bot.server.refusals.clear()
    assert "Wieder eingereiht: 1" in (await asyncio.to_thread(cli, "resend")).out
    assert "/tarif" in (await owner.settled()).text


async def test_a_message_that_always_fails_is_set_aside_only_while_others_pass(
    bot, owner, monkeypatch
):
    monkeypatch.setattr(sender, "_LONGEST_PAUSE", 0)
    down = web.Response
    bot.server.fault = lambda method, _: down(status=500) if method == "sendMessage" else None
    owner.send_text("/hilfe")
    await until(lambda: bot.server.calls["sendMessage"] > 30)
    assert bot.sql("SELECT failure FROM outbox") == [(None,)]
    bot.server.fault = lambda _, given: (
        down(status=500) if "/tarif" in given.get("text", "") else None
    )
    other = bot.owner()
    while not bot.sql("SELECT 1 FROM outbox WHERE failure NOTNULL"):
        other.send_text("/status")
        await bot.server.message_after(other.chat_id, len(other.seen))
    assert "Frage 1" in (await owner.say("/start rafz")).text


async def test_a_locked_database_confirms_nothing(installation, monkeypatch, caplog):
    monkeypatch.setattr("storage.database.BUSY_SECONDS", 0.05)
    async with installation.running():
        owner = installation.owner()
        await owner.summary()
        async with installation.locked():
            owner.send_tap(*owner.button("Absenden"))
            await until(lambda: caplog.text.count("Receiving failed (database is locked)") >= 2)
            assert len(installation.server.pending) == 1
            assert "Referenz" not in owner.last.text
        assert "END-2026-0001" in (await owner.settled()).text


async def test_a_full_disk_confirms_nothing(bot, owner, caplog):
    async def limit_pages(pages):
        async with bot.app.database.exclusively() as db:
            await db.execute_fetchall("VACUUM")
            await db.execute_fetchall(f"PRAGMA max_page_count = {pages}")

    await owner.summary()
    await owner.say("Bemerkung", "😀" * 1000)  # more than a page
    await limit_pages(1)  # that is: no more than it has
    owner.send_tap(*owner.button("Absenden"))
    await until(lambda: "disk is full" in caplog.text)
    assert (len(bot.server.pending), bot.sql("SELECT * FROM inquiries")) == (1, [])
    await limit_pages(100_000)
    assert "END-2026-0001" in (await owner.settled()).text


async def test_a_flooding_chat_is_slowed_and_delays_nobody(installation, monkeypatch):
    monkeypatch.setattr("bot.service.tasks.DRAIN_SECONDS", 0.1)
    async with installation.running(messages_per_second=30):
        flooder = installation.owner()
        owner = installation.owner()
        for _ in range(400):
            flooder.send_text("/status")
        owner.send_text("/start")
        await installation.server.message_after(owner.chat_id, 0)
        assert len(flooder.seen) < 20
        queued = installation.sql("SELECT payload FROM outbox WHERE chat = ?", flooder.address)
    assert len(queued) <= 2 * MESSAGES_PER_MINUTE + 2  # a minute may have turned
    assert "Nachrichten in einer Minute" in str(queued)


async def test_a_pdf_in_the_making_stalls_no_other_chat(bot, owner, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr("bot.documents.pdf.estimate_pdf", lambda *_: release.wait(20) and b"%PDF")
    await owner.estimate()
    owner.send_tap(*owner.button("PDF"))
    other = bot.owner()
    other.send_text("/start")
    await bot.server.message_after(other.chat_id, 0)
    assert not owner.last.file
    release.set()
    assert (await owner.settled()).file
