"""The wiring: settings, database and tariffs, shared by every channel and command."""

import asyncio
import logging
import sqlite3
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from dataclasses import dataclass, field
from datetime import date, datetime

from bot.messaging.addresses import Address, is_offline, split_address, without_topic
from bot.messaging.messages import Message, Screen
from bot.settings import Settings
from storage import meta, outbox, remembered, scrubbing
from storage.database import Connection, Database, open_database
from storage.schema import WrongFormat
from tariffs import journal
from tariffs.catalogue import Catalogue
from tariffs.literals import ZURICH
from tariffs.problems import Problem
from tariffs.watch import TariffWatch, read_files

log = logging.getLogger(__name__)

_REPLY_SECONDS = 0.015


@dataclass
class Transaction:
    """A database transaction, with the time and tariffs that hold throughout it.

    Messages are queued in it too, so they leave only if it commits.
    """

    db: Connection
    now: datetime
    settings: Settings
    catalogue: Catalogue
    networks: list[str]
    channels: set[str] = field(default_factory=set)
    """The channels that have been given a message. They are woken after the commit."""
    erased: bool = False
    """Set when personal data was deleted, so that the file is scrubbed after the commit."""
    undo_steps: list[Callable[[], None]] = field(default_factory=list)
    final_steps: list[Callable[[], None]] = field(default_factory=list)

    @property
    def today(self) -> date:
        return self.now.date()

    @property
    def timestamp(self) -> float:
        return self.now.timestamp()

    def undo_on_failure(self, step: Callable[[], None]) -> None:
        """Have `step` take back a change outside the database if the transaction fails."""
        self.undo_steps.append(step)

    def after_commit(self, step: Callable[[], None]) -> None:
        """Have `step` run once the transaction has committed. It must not raise."""
        self.final_steps.append(step)

    async def send(
        self,
        to: Address,
        message: Message | str,
        inquiry_id: int | None = None,
        *,
        notice_id: int | None = None,
        bulk: bool = False,
        delay: float = 0,
    ) -> None:
        """Queue a message in the outbox.

        Name the inquiry if the message has its personal data, so that deleting them reaches it.
        A `bulk` message gives way to replies, and a `delay` is in seconds.
        """
        assert not is_offline(to)
        if isinstance(message, str):
            message = Screen(text=message)
        channel, _, _ = split_address(to)
        self.channels.add(channel)
        await outbox.add(
            self.db,
            channel=channel,
            bulk=bulk,
            chat=without_topic(to),
            recipient=to,
            payload=message.model_dump_json(),
            inquiry_id=inquiry_id,
            notice_id=notice_id,
            created_at=self.timestamp,
            not_before=self.timestamp + delay if delay else 0,
        )


@dataclass
class App:
    settings: Settings
    database: Database
    tariffs: TariffWatch
    clock: Callable[[], datetime]
    queued: dict[str, asyncio.Event] = field(default_factory=lambda: defaultdict(asyncio.Event))
    """An event for each channel, which is set after each commit that gives it a message."""
    last_update: float = 0
    """When the last update came from a chat, by `time.monotonic`."""

    @property
    def today(self) -> date:
        return self.clock().date()

    @property
    def networks(self) -> list[str]:
        """The networks that are served. One whose tariff file has gone is left out."""
        catalogue = self.tariffs.catalogue
        try:
            return self.settings.served(catalogue)
        except Problem:
            return [network for network in self.settings.networks if network in catalogue.networks]

    async def give_way(self) -> None:
        """Pause a long job just after an update, so that the reply is quick. Call it often."""
        await asyncio.sleep(0)
        wait = self.last_update + _REPLY_SECONDS - time.monotonic()
        if wait > 0:
            await asyncio.sleep(wait)

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[Transaction]:
        """All or nothing, also for the changes outside the database that have an undo step.

        A cancellation during the commit leaves its outcome unknown. Neither the undo steps nor the
        final steps run then, as if the process had been killed.
        """
        tx = None
        try:
            async with self.database.transaction() as db:
                catalogue = self.tariffs.catalogue
                tx = Transaction(db, self.clock(), self.settings, catalogue, self.networks)
                try:
                    yield tx
                except BaseException:
                    self._undo(tx)  # while other processes are still locked out
                    raise
        except Exception:
            if tx:
                self._undo(tx)  # the commit has failed
            raise
        for step in tx.final_steps:
            step()
        if tx.erased:
            with suppress(sqlite3.Error):  # it is committed; housekeeping scrubs later
                await scrubbing.scrub(self.database)
        for channel in tx.channels:
            self.queued[channel].set()

    def _undo(self, tx: Transaction) -> None:
        if not tx.undo_steps:
            return
        while tx.undo_steps:
            try:
                tx.undo_steps.pop()()
            except OSError:
                log.exception("A change could not be taken back")
        # The watch may have seen a tariff file that is now taken back, and would keep it as lost.
        if self.tariffs.catalogue is not tx.catalogue:
            self.tariffs.begin_with(tx.catalogue.files)


async def pause(seconds: float, *, until: asyncio.Event) -> None:
    """Wait for the event, but no longer than so many seconds."""
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await until.wait()


def _now() -> datetime:
    return datetime.now(ZURICH)


def database_problem(settings: Settings, error: Exception) -> Problem:
    if isinstance(error, WrongFormat) and error.newer:
        problem = Problem("The database is from a newer release, and stays untouched. Upgrade.")
    elif isinstance(error, WrongFormat):
        problem = Problem("The file is another program's database, and stays untouched.")
    else:
        why = getattr(error, "strerror", None) or str(error)
        problem = Problem("The database cannot be used ({why}).", why=why)
    return problem.at(f"FERNWAERME_DB={settings.db}")


async def _settle_interrupted_changes(settings: Settings, database: Database) -> None:
    """Take back a price change whose process was killed between its files and its commit."""
    if journal.open_entries(settings.tariffs):
        async with database.transaction() as db:
            if remembered.is_live_folder(settings.tariffs, await meta.get(db, remembered.FOLDER)):
                journal.settle(settings.tariffs, read_files(await meta.get(db, remembered.TARIFFS)))


def _require_served_networks(settings: Settings, tariffs: TariffWatch) -> None:
    """If a network is missing because its file is lost or broken, that is the cause to name."""
    try:
        settings.served(tariffs.catalogue)
    except Problem as unknown_network:
        causes = tariffs.problems if tariffs.lost else tariffs.broken
        raise (causes[0] if causes else unknown_network) from None


@asynccontextmanager
async def open_app(
    settings: Settings, clock: Callable[[], datetime] = _now, *, to_serve: bool = True
) -> AsyncIterator[App]:
    """Open the database and the tariffs. Unless `to_serve` is false, all networks must exist."""
    async with AsyncExitStack() as stack:
        try:
            database = await stack.enter_async_context(open_database(settings.db))
        except (OSError, sqlite3.Error, WrongFormat) as error:
            raise database_problem(settings, error) from None
        await _settle_interrupted_changes(settings, database)
        async with database.exclusively() as db:
            last_good = read_files(await meta.get(db, remembered.TARIFFS))
            tariffs = TariffWatch(settings.tariffs, last_good)
        if to_serve:
            _require_served_networks(settings, tariffs)
        yield App(settings, database, tariffs, clock)
