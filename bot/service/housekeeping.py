"""What the running bot does by itself: follow the tariff folder, remind, and forget old data."""

import logging

from bot.app import App, Transaction
from bot.chat.staff import confirming
from bot.delivery import cards, reminders, to_staff
from bot.inquiries import erasing, indexing, networks
from bot.prices import drafts
from storage import copies, meta, remembered, scrubbing, staff
from storage.database import Connection
from tariffs.problems import Problem
from tariffs.watch import read_files, write_files

log = logging.getLogger(__name__)

_EXPIRY_SECONDS = 3600
_REPORTED = "tariff_problems"


class Housekeeping:
    def __init__(self, app: App) -> None:
        self._app = app
        self._settled: object = None
        """The last good tariffs and the staff chats, when the tariffs were last settled."""
        self._next_expiry = 0.0

    async def step(self, reader: Connection) -> None:
        """Costs next to nothing while there is nothing to do."""
        app = self._app
        if app.tariffs.refresh():
            log.info("The tariff folder has changed")
            self._settled = None
        # A command may have accepted a removal, or a chat been bound that has yet to be warned.
        if self._settled != await _facts(reader):
            async with app.transaction() as tx:
                await self._settle_tariffs(tx)
                facts = await _facts(tx.db)
            self._settled = facts
        if await cards.backlog(reader):
            async with app.transaction() as tx:
                await cards.announce_backlog(tx)
        if (now := app.clock().timestamp()) >= self._next_expiry:
            await self._expire()
            self._next_expiry = now + _EXPIRY_SECONDS
        if await scrubbing.needs_scrubbing(reader):
            await scrubbing.scrub(app.database)

    async def _settle_tariffs(self, tx: Transaction) -> None:
        app, watch = self._app, self._app.tariffs
        # Again under the write lock, lest a draft from a file written just now be dropped.
        watch.begin_with(read_files(await meta.get(tx.db, remembered.TARIFFS)))
        tx.catalogue, tx.networks = watch.catalogue, app.networks
        await meta.put(tx.db, remembered.TARIFFS, write_files(watch.catalogue.files))
        await meta.put(tx.db, remembered.FOLDER, str(app.settings.tariffs.resolve()))
        await drafts.synchronise(tx)
        await confirming.ask_all(tx)
        reported, told = (await meta.get(tx.db, _REPORTED) or "").splitlines(), []
        problems = [*watch.problems, *watch.warnings, *await networks.left_behind(app, tx.db)]
        try:
            app.settings.served(watch.catalogue)
        except Problem as unknown:
            problems.append(unknown)
        for problem in problems:
            log.error("%s", problem)
            if str(problem) in reported or await to_staff.alert(tx, None, problem):
                told.append(str(problem))
        await meta.put(tx.db, _REPORTED, "\n".join(told))

    async def _expire(self) -> None:
        settings = self._app.settings
        copies.forget_safety_copies(settings.db, settings.keep_forms_days)
        while True:
            async with self._app.transaction() as tx:
                if not await erasing.expire_inquiries(tx):
                    await erasing.expire_forms(tx)
                    await confirming.ask_all(tx)
                    await reminders.remind(tx)
                    if not self._next_expiry:
                        await indexing.refresh_keys(tx)
                    return


async def _facts(db: Connection) -> object:
    return await meta.get(db, remembered.TARIFFS), await staff.chats(db)
