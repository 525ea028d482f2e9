"""What the running bot does by itself: follow the tariff folder, remind, and forget old data."""

import logging
from dataclasses import dataclass

from bot.app import App, Transaction
from bot.chat.staff import confirming
from bot.delivery import cards, reminders, to_staff
from bot.inquiries import erasing, indexing, networks, postponing
from bot.prices import drafts, open_cards
from storage import copies, meta, remembered, scrubbing, staff
from storage.database import Connection
from storage.staff import Binding
from tariffs.problems import Problem
from tariffs.watch import read_files, write_files

log = logging.getLogger(__name__)

_EXPIRY_SECONDS = 3600
_REPORTED_PROBLEMS = "tariff_problems"
"""The key in `meta` of the tariff problems that staff have been told of, one to a line."""


@dataclass(frozen=True)
class _TariffState:
    """What `_settle_tariffs` depends on in the database. If it changes, that has to run again."""

    last_good_files: str | None
    staff_chats: list[Binding]


async def _tariff_state(db: Connection) -> _TariffState:
    return _TariffState(await meta.get(db, remembered.TARIFFS), await staff.chats(db))


class Housekeeping:
    def __init__(self, app: App) -> None:
        self._app = app
        self._settled_state: _TariffState | None = None
        self._next_expiry = 0.0

    async def step(self, reader: Connection) -> None:
        """Do whatever is due. This costs next to nothing while nothing is."""
        app = self._app
        if app.tariffs.refresh():
            log.info("The tariff folder has changed")
            self._settled_state = None
        # A command may have accepted a removal, or a chat been bound that has yet to be warned.
        if self._settled_state != await _tariff_state(reader):
            async with app.transaction() as tx:
                await self._settle_tariffs(tx)
                state = await _tariff_state(tx.db)
            self._settled_state = state
        if await cards.backlog(reader):
            async with app.transaction() as tx:
                await cards.announce_backlog(tx)
        now = app.clock().timestamp()
        if now >= self._next_expiry:
            await self._hourly_work(is_first=not self._next_expiry)
            self._next_expiry = now + _EXPIRY_SECONDS
        if await scrubbing.needs_scrubbing(reader):
            await scrubbing.scrub(app.database)

    async def _settle_tariffs(self, tx: Transaction) -> None:
        """Remember the good tariffs, draft notices for their changes, and report their problems."""
        app = self._app
        # The folder is read again under the write lock. Otherwise a draft that a command has just
        # made from a new file would be dropped.
        app.tariffs.begin_with(read_files(await meta.get(tx.db, remembered.TARIFFS)))
        tx.catalogue = app.tariffs.catalogue
        tx.networks = app.networks
        await meta.put(tx.db, remembered.TARIFFS, write_files(tx.catalogue.files))
        await meta.put(tx.db, remembered.FOLDER, str(app.settings.tariffs.resolve()))
        await drafts.synchronise(tx)
        await open_cards.show_confirmations(tx)
        await confirming.ask_all(tx)
        await _report_once(tx, await self._tariff_problems(tx.db))

    async def _tariff_problems(self, db: Connection) -> list[Problem]:
        app = self._app
        problems = [*app.tariffs.problems, *app.tariffs.warnings]
        problems += await networks.left_behind(app, db)
        try:
            app.settings.served(app.tariffs.catalogue)
        except Problem as unknown_network:
            problems.append(unknown_network)
        return problems

    async def _hourly_work(self, *, is_first: bool) -> None:
        """Delete what has been kept long enough, and remind staff of what is due."""
        settings = self._app.settings
        copies.forget_safety_copies(settings.db, settings.keep_forms_days)
        while True:
            async with self._app.transaction() as tx:
                if await erasing.expire_inquiries(tx):
                    continue  # each batch has a transaction of its own
                await erasing.expire_forms(tx)
                await confirming.ask_all(tx)
                await reminders.show_expired_offers(tx)
                await postponing.resume_due(tx)
                await reminders.remind(tx)
                if is_first:
                    await indexing.refresh_keys(tx)
                return


async def _report_once(tx: Transaction, problems: list[Problem]) -> None:
    """Log the problems, and alert staff to those that they have not been told of yet."""
    told_before = (await meta.get(tx.db, _REPORTED_PROBLEMS) or "").splitlines()
    told = []
    for problem in problems:
        log.error("%s", problem)
        if str(problem) in told_before or await to_staff.alert(tx, None, problem):
            told.append(str(problem))
    await meta.put(tx.db, _REPORTED_PROBLEMS, "\n".join(told))
