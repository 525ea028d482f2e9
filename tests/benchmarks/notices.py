"""A notice to 10'000 subscribers, against a server that enforces Telegram's limits."""

import asyncio
import time
from itertools import count
from statistics import median

from tests.benchmarks.measures import ROUND_TRIP, peak_megabytes
from tests.support.installation import query
from tests.support.people import Person
from tests.support.process import COMMAND, running
from tests.support.samples import subscribers
from tests.support.telegram_server import TelegramServer

_REVISE = "tariffs revise endingen --from 1.4.2099 --set energy_price=8.1 --reason Teuerung"
_chat_ids = count(1)


async def _waits(server, go_on):
    """Owners who come along one after the other, about two a second."""
    waits = []
    while go_on(waits):
        owner, began = Person(server, next(_chat_ids)), time.perf_counter()
        owner.send_text("/start endingen")
        waits.append(((await server.message_after(owner.chat_id, 0)).at - began) * 1000)
        await asyncio.sleep(0.45)
    return f"median {median(waits):.0f} ms, longest {max(waits):.0f} ms"


async def broadcast(folder):
    database = folder / "bot.sqlite3"

    async def command(text):
        async with running(server, folder, (*COMMAND, *text.split())) as process:
            assert await process.wait() == 0

    def preparing(_):
        return query(database, "SELECT 1 FROM notices WHERE state = 'approved'")

    async with (
        TelegramServer(ROUND_TRIP, limits=True) as server,
        running(server, folder, messages_per_second=30) as bot,
    ):
        await _waits(server, lambda waits: len(waits) < 2)
        print("Replies when idle:", await _waits(server, lambda waits: len(waits) < 20))
        chats = subscribers(database, 10_000)
        await command(_REVISE)
        await command("notices send endingen --yes")
        began = time.perf_counter()
        waits = await _waits(server, preparing)
        print(f"Preparing 10'000: {time.perf_counter() - began:.1f} s; replies: {waits}")

        def delivered():
            return sum(len(server.chats[chat_id]) for chat_id in chats)

        before, began = delivered(), time.perf_counter()
        await asyncio.sleep(20)
        print(
            f"Notices alone: {(delivered() - before) / (time.perf_counter() - began):.1f} a second"
        )
        before, began = server.calls["sendMessage"], time.perf_counter()
        waits = await _waits(server, lambda waits: len(waits) < 40)
        rate = (server.calls["sendMessage"] - before) / (time.perf_counter() - began)
        print(f"Notices and replies: {rate:.1f} a second; replies: {waits}")
        print(f"429s: {len(server.refusals)}; memory: {peak_megabytes(bot):.0f} MB")
