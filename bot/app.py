"""The wiring: settings, database and tariffs, shared by every channel and command."""

import asyncio
import sqlite3
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from datetime import date, datetime

from bot.settings import Settings
from bot.tariff_watch import TariffWatch
from bot.work import Work
from storage import erasure
from storage.database import Database, open_database
from storage.outbox import Queue
from storage.schema import WrongFormat
from tariffs.literals import ZURICH
from tariffs.problems import Problem

_REPLY_SECONDS = 0.015


def _now() -> datetime:
    return datetime.now(ZURICH)


class App:
    def __init__(
        self, settings: Settings, database: Database, clock: Callable[[], datetime]
    ) -> None:
        self.settings = settings
        self.database = database
        self.clock = clock
        self.tariffs = TariffWatch(settings)
        self._bells: dict[Queue, asyncio.Event] = defaultdict(asyncio.Event)
        self._last_update = 0.0

    @property
    def today(self) -> date:
        return self.clock().date()

    def bell(self, queue: Queue) -> asyncio.Event:
        """Set after each commit that adds to the queue. One sender serves live and bulk."""
        return self._bells["live" if queue == "bulk" else queue]

    def note_update(self) -> None:
        self._last_update = time.monotonic()

    async def give_way(self) -> None:
        """Long jobs call this often. It pauses them after an update, so that the reply is quick."""
        await asyncio.sleep(0)
        if (wait := self._last_update + _REPLY_SECONDS - time.monotonic()) > 0:
            await asyncio.sleep(wait)

    @asynccontextmanager
    async def work(self) -> AsyncIterator[Work]:
        async with self.database.transaction() as db:
            work = Work(
                db, self.clock(), self.settings, self.tariffs.catalogue, self.tariffs.networks
            )
            yield work
        if work.erased:
            with suppress(sqlite3.Error):  # it is committed; housekeeping scrubs later
                await erasure.scrub(self.database)
        for queue in work.queues:
            self.bell(queue).set()


async def ring_or_timeout(bell: asyncio.Event, seconds: float) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await bell.wait()


def database_problem(settings: Settings, error: Exception) -> Problem:
    if isinstance(error, WrongFormat) and error.newer:
        problem = Problem("The database is from a newer release, and stays untouched. Upgrade.")
    elif isinstance(error, WrongFormat):
        problem = Problem("The file is another program's database, and stays untouched.")
    else:
        why = getattr(error, "strerror", None) or str(error)
        problem = Problem("The database cannot be used ({why}).", why=why)
    return problem.at(f"FERNWAERME_DB={settings.db}")


@asynccontextmanager
async def open_app(settings: Settings, clock: Callable[[], datetime] = _now) -> AsyncIterator[App]:
    async with AsyncExitStack() as stack:
        try:
            database = await stack.enter_async_context(open_database(settings.db))
        except (OSError, sqlite3.Error, WrongFormat) as error:
            raise database_problem(settings, error) from None
        app = App(settings, database, clock)
        async with database.exclusively() as db:
            await app.tariffs.restore(db)
        app.tariffs.refresh()
        try:
            settings.served(app.tariffs.catalogue)
        except Problem as problem:
            raise next(iter(app.tariffs.problems), problem) from None
        yield app
