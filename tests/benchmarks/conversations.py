"""This bot against stock ones, at a 50 ms round trip, with pacing off and every commit on disk."""

import asyncio
import sys
import time
from contextlib import asynccontextmanager
from pathlib import Path
from statistics import median

from tests.benchmarks.measures import ROUND_TRIP, median_wait, peak_megabytes
from tests.support.people import Person, fill_in
from tests.support.process import COMMAND, bind_staff, running
from tests.support.telegram_server import TelegramServer

_ROOT = str(Path(__file__).parents[2])
_STOCK = ("env", f"PYTHONPATH={_ROOT}", sys.executable, "-m", "tests.benchmarks.stock_bot")


@asynccontextmanager
async def warmed_up(folder, stock=None):
    command = (*_STOCK, stock) if stock else (*COMMAND, "run")
    async with TelegramServer(ROUND_TRIP) as server, running(server, folder, command) as process:
        if not stock:  # as in every real installation: each inquiry makes a card and a PDF
            await bind_staff(server, folder, Person(server, -1))
        await fill_in(Person(server, 1))
        yield server, process


async def _answers_per_second(folder, stock=None):
    async with warmed_up(folder, stock) as (server, process):
        rates = []
        for first in 100, 200, 300:
            began = time.perf_counter()
            owners = (fill_in(Person(server, first + n)) for n in range(100))
            answers = sum(map(len, await asyncio.gather(*owners)))
            rates.append(answers / (time.perf_counter() - began))
        return median(rates), peak_megabytes(process)


async def crowd(folder):
    ours, megabytes = await _answers_per_second(folder)
    stock, _ = await _answers_per_second(folder, "concurrent")
    print(
        f"100 owners at once: {ours:.0f} answers a second; stock {stock:.0f}; × {ours / stock:.1f}"
    )
    print(f"Peak memory: {megabytes:.0f} MB")


async def lone(folder):
    waits = []
    for stock in None, "conversation":
        async with warmed_up(folder, stock) as (server, _):
            waits.append(await median_wait(server, range(10, 20), lambda: asyncio.sleep(0.1)))
    print(f"One owner: {waits[0]:.1f} ms; stock {waits[1]:.1f} ms; × {waits[0] / waits[1]:.2f}")
