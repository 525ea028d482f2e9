"""What the running bot does by itself: follow the tariff folder, and forget old data."""

import logging

from bot.app import LAST_GOOD_TARIFFS, App, Transaction
from bot.inquiries import cards, erasing
from bot.notices import drafts
from storage import meta, scrubbing
from storage.database import Connection
from tariffs.problems import Phrase

log = logging.getLogger(__name__)

_EXPIRY_SECONDS = 3600
_REPORTED = "tariff_problems"


class Housekeeping:
    def __init__(self, app: App) -> None:
        self._app = app
        self._tariffs_unsettled = True
        self._next_expiry = 0.0

    async def step(self, reader: Connection) -> None:
        """Costs next to nothing while there is nothing to do."""
        app = self._app
        if app.tariffs.refresh():
            log.info("The tariff folder has changed")
            self._tariffs_unsettled = True
        if self._tariffs_unsettled:
            async with app.transaction() as tx:
                await self._settle_tariffs(tx)
            self._tariffs_unsettled = False
        if await cards.backlog(reader):
            async with app.transaction() as tx:
                await cards.announce_backlog(tx)
        if (now := app.clock()).timestamp() >= self._next_expiry:
            await self._expire()
            self._next_expiry = now.timestamp() + _EXPIRY_SECONDS
        if await scrubbing.needs_scrubbing(reader):
            await scrubbing.scrub(app.database)

    async def _settle_tariffs(self, tx: Transaction) -> None:
        watch = self._app.tariffs
        # Again under the write lock, lest a draft from a file written just now be dropped.
        watch.refresh()
        tx.catalogue, tx.networks = watch.catalogue, self._app.networks
        await meta.put(tx.db, LAST_GOOD_TARIFFS, watch.last_good())
        await drafts.synchronise(tx)
        reported = (await meta.get(tx.db, _REPORTED) or "").splitlines()
        await meta.put(tx.db, _REPORTED, "\n".join(map(str, watch.problems)))
        for problem in watch.problems:
            log.error("A tariff file is broken; the last good prices stay: %s", problem)
            if str(problem) not in reported:
                alert = Phrase(
                    "A tariff file is broken. The last good prices stay. {cause}", cause=problem
                )
                await tx.alert(None, alert)

    async def _expire(self) -> None:
        while True:
            async with self._app.transaction() as tx:
                if not await erasing.expire_inquiries(tx):
                    await erasing.expire_forms(tx)
                    return
