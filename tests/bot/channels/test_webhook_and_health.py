import asyncio

import aiohttp
import pytest
from aiohttp import web

from bot.channels.telegram.webhook import MAX_BODY
from tariffs import Problem
from tests.bot.channels.test_reaching_staff import health
from tests.support.installation import free_port, until
from tests.support.telegram_server import TOKEN

HEADER = "X-Telegram-Bot-Api-Secret-Token"


@pytest.fixture
async def post(installation, port, monkeypatch):
    monkeypatch.setattr("storage.database.BUSY_SECONDS", 0.05)
    webhook = {"webhook_url": "https://bot.example.org/hook", "webhook_port": port}
    async with installation.running(**webhook), aiohttp.ClientSession() as session:
        _, secret = await until(lambda: installation.server.webhook)

        async def post(headers=None, **body):
            headers = {HEADER: secret} if headers is None else headers
            async with session.post(f"http://127.0.0.1:{port}/hook", headers=headers, **body) as r:
                return r.status

        yield post


async def test_an_update_is_stored_before_its_200_and_counts_once(installation, post):
    owner = installation.owner()
    update = owner.send_text("/start")
    assert await post(json=update) == 200
    assert len(installation.sql("SELECT * FROM chats")) == 1
    assert await post(json=update) == 200
    installation.server.pending.clear()
    await owner.settled()
    assert len(owner.seen) == 1
    assert installation.server.calls["getUpdates"] == 0


async def test_what_is_not_a_genuine_update_is_refused(installation, post):
    update = installation.owner().send_text("/start")
    for headers in {}, {HEADER: "guess"}, {HEADER: "ä"}:
        assert await post(headers, json=update) == 403
    for body in b"{", b"[]", b'{"update_id": "1"}', b"[" * 100_000:
        assert await post(data=body) == 400
    assert await post(data=b" " * (MAX_BODY + 1)) == 413
    assert installation.sql("SELECT * FROM chats") == []


async def test_an_update_that_cannot_be_stored_gets_no_200(installation, post):
    update = installation.owner().send_text("/start")
    async with installation.locked():
        assert await post(json=update) == 503
    assert await post(json=update) == 200


async def test_a_webhook_that_telegram_refuses_ends_the_bot(installation, port):
    with pytest.raises(Problem, match=r"FERNWAERME_WEBHOOK_URL.*https url"):
        async with installation.running(webhook_url="http://bot.example.org", webhook_port=port):
            await installation.task


@pytest.mark.parametrize(
    ("method", "part"), [("getUpdates", "receiving"), ("sendMessage", "sending")]
)
async def test_health_turns_bad_while_something_is_stuck(
    installation, port, monkeypatch, method, part
):
    monkeypatch.setattr("bot.channels.health.STUCK_SECONDS", 0.1)

    async def health_becomes(status):
        for _ in range(2000):
            async with session.get(f"http://127.0.0.1:{port}/health") as response:
                if response.status == status:
                    return await response.json()
            await asyncio.sleep(0.01)
        raise AssertionError(f"never {status}")

    async with installation.running(health_port=port), aiohttp.ClientSession() as session:
        owner = installation.owner()
        await owner.say("/start")
        assert await health_becomes(200) == {"receiving": "ok", "sending": "ok"}
        installation.server.fault = lambda m, _: web.Response(status=502) if m == method else None
        owner.send_text("/hilfe")
        assert (await health_becomes(503))[part] == "stuck"
        installation.server.fault = None
        await health_becomes(200)


async def test_a_webhook_that_telegram_cannot_reach_is_known(installation, port, cli, monkeypatch):
    monkeypatch.setattr("bot.channels.telegram.running.WEBHOOK_CHECK_SECONDS", 0.01)
    monkeypatch.setenv("FERNWAERME_WEBHOOK_URL", "https://bot.example.org/hook")
    monkeypatch.setenv("FERNWAERME_TOKEN", TOKEN)
    server = installation.server
    hook = free_port()
    async with installation.running(webhook_port=hook, health_port=port):
        for server.webhook_error, status in ("Connection refused", 503), (None, 200):
            asked = server.calls["getWebhookInfo"]
            await until(lambda n=asked: server.calls["getWebhookInfo"] > n + 1)
            assert await health(port) == status
            out = (await asyncio.to_thread(cli, "doctor")).out
            assert ("Connection refused" in out) == (status == 503)


async def test_the_proxy_of_the_environment_is_used(server, cli, monkeypatch, port):
    asked = []

    async def proxy(reader, writer):
        asked.append(await reader.readline())
        writer.close()

    for name in "no_proxy", "NO_PROXY", "https_proxy":
        monkeypatch.delenv(name, raising=False)
    async with await asyncio.start_server(proxy, "127.0.0.1", port):
        monkeypatch.setenv("HTTPS_PROXY", f"127.0.0.1:{port}")
        monkeypatch.setenv("FERNWAERME_API_URL", server.url.replace("http:", "https:"))
        monkeypatch.setenv("FERNWAERME_TOKEN", TOKEN)
        await asyncio.to_thread(cli, "links")
    assert asked[0].startswith(f"CONNECT {server.url.removeprefix('http://')} ".encode())
