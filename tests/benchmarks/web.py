"""100 visitors at once on the main path. A step is a post and the page that it leads to."""

import asyncio
import random
import sys
import time
from statistics import median

from tests.benchmarks.conversations import _ROOT
from tests.benchmarks.measures import ROUND_TRIP, median_wait, peak_megabytes
from tests.support.installation import free_port, is_listening, until
from tests.support.people import Person
from tests.support.process import bind_staff, running
from tests.support.telegram_server import TelegramServer
from tests.support.visitor import MAIN_PATH, TO_SUMMARY, Visitor

STEPS = (*MAIN_PATH, *TO_SUMMARY, "Absenden")
_PYTHON = ("env", f"PYTHONPATH={_ROOT}", sys.executable, "-m")


async def _steps_per_second(port):
    async def visit():
        async with Visitor(f"http://127.0.0.1:{port}") as visitor:
            await visitor.open("/endingen")
            own = {"12": f"{random.randint(60, 300) / 10}", "18": f"{random.randint(5, 60)}"}
            assert (await visitor.do(*(own.get(step, step) for step in STEPS))).status == 200

    began = time.perf_counter()
    await asyncio.gather(*(visit() for _ in range(100)))
    return 100 * len(STEPS) / (time.perf_counter() - began)


async def _rate(port):
    await until(lambda: is_listening(port))
    return median([await _steps_per_second(port) for _ in range(5)])


async def visitors(folder):
    port = free_port()
    async with TelegramServer(ROUND_TRIP) as server:
        async with running(server, folder, (*_PYTHON, "tests.benchmarks.bare_page"), web_port=port):
            bare = await _rate(port)
        site = {"web_port": (port := free_port()), "web_limits": 1000}
        async with running(server, folder, **site):
            await bind_staff(server, folder, Person(server, -1))
            idle = await median_wait(server, range(10, 14))
        async with running(server, folder, **site) as process:
            ours = await _rate(port)
            await median_wait(server, [9])
            beside_chats = await _steps_per_second(port)
            # In a process of its own, lest the visitors slow down the loopback server.
            crowd = await asyncio.create_subprocess_exec(
                *_PYTHON, "tests.benchmarks.web", str(port)
            )
            await asyncio.sleep(2)
            busy = await median_wait(server, range(20, 26))
            crowd.kill()
            await crowd.wait()
            megabytes = peak_megabytes(process)
    print(f"100 visitors at once: {ours:.0f} steps a second; bare {bare:.0f}; × {ours / bare:.2f}")
    print(f"While somebody chats: {beside_chats:.0f} steps a second; × {beside_chats / bare:.2f}")
    print(f"A reply in Telegram meanwhile: {busy:.0f} ms; idle {idle:.0f} ms; × {busy / idle:.2f}")
    print(f"Peak memory: {megabytes:.0f} MB")


if __name__ == "__main__":
    while True:
        asyncio.run(_steps_per_second(int(sys.argv[1])))
