"""The whole bot, running in the test's own process against the loopback server."""

import asyncio
import socket
import sqlite3
from contextlib import asynccontextmanager, closing
from datetime import datetime, timedelta
from itertools import count

from bot.app import open_app
from bot.chat.staff import joining
from bot.service.tasks import serve
from bot.settings import Settings
from tariffs import revisions
from tariffs.literals import ZURICH
from tests.support.people import Person
from tests.support.telegram_server import TOKEN

NOW = datetime(2026, 12, 21, 10, 0, tzinfo=ZURICH)


async def until(condition, seconds=20):
    """The limit only keeps a failing test from hanging."""
    async with asyncio.timeout(seconds):
        while not (result := condition()):
            await asyncio.sleep(0.003)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def query(path, sql, *values):
    with closing(sqlite3.connect(path, timeout=10)) as db, db:
        return db.execute(sql, values).fetchall()


class Installation:
    def __init__(self, server, folder):
        self.server = server
        self.db = folder / "bot.sqlite3"
        self.tariffs = folder / "tariffs"
        self._chat_ids = count(101)
        self._offset = NOW - datetime.now(ZURICH)

    def clock(self):
        return datetime.now(ZURICH) + self._offset

    def wait(self, **time):
        self._offset += timedelta(**time)
        self.server.hours_ahead += timedelta(**time) / timedelta(hours=1)

    def sql(self, sql, *values):
        """Read from the database. To change it, use `write`."""
        with closing(sqlite3.connect(self.db, timeout=10)) as db:
            db.execute("PRAGMA query_only = ON")
            return db.execute(sql, values).fetchall()

    async def write(self, sql, *values):
        """It waits for the lock in a thread, since the bot needs the event loop to release it."""
        return await asyncio.to_thread(query, self.db, sql, *values)

    @asynccontextmanager
    async def running(self, **settings):
        settings = {"messages_per_second": 0, "token": TOKEN} | settings
        settings = Settings(api_url=self.server.url, db=self.db, tariffs=self.tariffs, **settings)
        stop = asyncio.Event()
        async with open_app(settings, self.clock) as self.app:
            self.task = asyncio.create_task(serve(self.app, stop))
            if settings.web_port:
                await until(lambda: is_listening(settings.web_port))
            try:
                yield self
            finally:
                stop.set()
                await self.task

    @asynccontextmanager
    async def locked(self):
        """As if another program held the database's write lock."""
        with closing(sqlite3.connect(self.db, isolation_level=None)) as other:
            async with self.app.database.exclusively():
                other.execute("BEGIN IMMEDIATE")
            yield

    async def settle(self):
        """Until all updates are confirmed, taps answered, and replies delivered or refused."""
        waiting = "SELECT 1 FROM outbox WHERE channel IN ('telegram', 'web') AND NOT bulk"
        waiting += " AND failure IS NULL"
        waiting += " AND recipient NOT IN (SELECT recipient FROM outbox WHERE refusal NOTNULL)"

        def quiet():
            assert not self.task.done(), self.task.exception()
            tapping = None in self.server.toasts.values()
            return not (self.server.pending or tapping or self.sql(waiting))

        await until(quiet)

    def owner(self, **who):
        return Person(self.server, next(self._chat_ids), settle=self.settle, **who)

    def colleague(self, clerk, name):
        person = Person(self.server, clerk.chat_id, name, settle=self.settle)
        person.user["id"] = next(self._chat_ids)
        return person

    async def invitation(self, network, may_price=False):
        async with self.app.transaction() as tx:
            return (await joining.invite(tx, network, "de", may_price=may_price))[0]

    async def staff(self, network="endingen", private=False, may_price=False):
        chat_id = next(self._chat_ids) * (1 if private else -1)
        clerk = Person(self.server, chat_id, "Beat Beispiel", settle=self.settle)
        await clerk.say(f"/team {await self.invitation(network, may_price)}")
        return clerk

    async def revise(self, network, day, reason="Höhere Einkaufspreise.", **values):
        """Write a revision, and wait until the bot has taken it up."""
        self.tariffs.mkdir(exist_ok=True)
        path = self.tariffs / f"{network}-{day}-{len(list(self.tariffs.iterdir()))}.toml"
        entries = "".join(f"{name} = {value}\n" for name, value in values.items())
        head = f'network = "{network}"\nvalid_from = {day}\nreason = "{reason}"\n'
        path.write_text(f"{head}[set]\n{entries}", "utf-8")
        return await self._taken_up(path)

    async def confirm(self, network):
        confirmation = revisions.confirmation(self.app.tariffs.catalogue, network, self.app.today)
        await self._taken_up(confirmation.save(self.tariffs))

    async def add_tariff(self, name, text):
        self.tariffs.mkdir(exist_ok=True)
        (path := self.tariffs / f"{name}.toml").write_text(text, "utf-8")
        await self._taken_up(path)

    async def _taken_up(self, path):
        known = "SELECT 1 FROM meta WHERE key = 'tariff_files' AND instr(value, ?)"
        await until(lambda: self.sql(known, path.name))
        return path
