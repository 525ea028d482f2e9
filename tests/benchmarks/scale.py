"""100'000 inquiries and 10'000 open conversations."""

import asyncio
import time
from statistics import median

from tests.benchmarks.measures import ROUND_TRIP, cpu_seconds, median_wait, peak_megabytes
from tests.support.installation import query
from tests.support.people import Person, fill_in
from tests.support.process import COMMAND, bind_staff, running
from tests.support.samples import multiply
from tests.support.telegram_server import TelegramServer


def _think():
    return asyncio.sleep(0.1)


async def _reply_time(clerk, command):
    waits = []
    for _ in range(9):
        known, began = len(clerk.seen), time.perf_counter()
        clerk.send_text(command)
        waits.append((await clerk.server.message_after(clerk.chat_id, known)).at - began)
    return median(waits) * 1000


async def _export(server, folder, file_format):
    command = (*COMMAND, "inquiries", "export", "--output", f"all.{file_format}")
    began, peak = time.perf_counter(), 0
    async with running(server, folder, command) as process:
        while process.returncode is None:
            try:
                peak = peak_megabytes(process)
            except (OSError, TypeError):
                break
            await asyncio.sleep(0.1)
        assert await process.wait() == 0
    print(f"Export as {file_format}: {time.perf_counter() - began:.0f} s, {peak:.0f} MB")


async def large_database(folder):
    database = folder / "bot.sqlite3"
    async with TelegramServer(ROUND_TRIP) as server:
        async with running(server, folder):
            await fill_in(Person(server, 1))
            Person(server, 2).send_text("/start rafz")
            await server.message_after(2, 0)
            empty = await median_wait(server, range(10, 15), _think)
        query(database, "DELETE FROM inquiries WHERE id > (SELECT min(id) FROM inquiries)")
        for table in "estimates", "history":
            query(
                database, f"DELETE FROM {table} WHERE inquiry_id NOT IN (SELECT id FROM inquiries)"
            )
        multiply(database, 100_000)
        query(
            database,
            "INSERT INTO chats SELECT NULL, i.chat, c.language, state, c.network, step, 1, 0, 0,"
            " updated_at FROM chats c, inquiries i WHERE c.chat = 'telegram:2'"
            " AND i.chat != 'telegram:1' LIMIT 10000",
        )
        async with running(server, folder) as process:
            await fill_in(Person(server, 3))
            full = await median_wait(server, range(20, 25), _think)
            print(f"Reply time: {full:.1f} ms; with an empty database {empty:.1f} ms")
            print(f"Memory before the first PDF: {peak_megabytes(process):.0f} MB")
            before = cpu_seconds(process)
            await asyncio.sleep(20)
            print(f"Idle: {(cpu_seconds(process) - before) * 5:.2f} % of one core")
            query(database, "UPDATE inquiries SET announced = 1 WHERE NOT announced")
            clerk, server.round_trip = Person(server, -1), 0
            await bind_staff(server, folder, clerk)
            for command in (
                "/offen",
                "/offen 2000",
                "/suche Person77777",
                "/suche Muster",
                "/zahlen",
            ):
                print(f"{command}: {await _reply_time(clerk, command):.0f} ms without round trip")
            await fill_in(Person(server, 4))
            await asyncio.sleep(2)
            print(f"Memory after a PDF: {peak_megabytes(process):.0f} MB")
        print(f"Database: {database.stat().st_size / 1e6:.0f} MB")
        for file_format in "csv", "xlsx", "json":
            await _export(server, folder, file_format)
