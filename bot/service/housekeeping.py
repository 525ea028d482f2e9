"""What the running bot does by itself: follow the tariff folder, and forget old data."""

import logging
from datetime import datetime

from bot.app import App
from bot.inquiries import cards
from bot.notices import drafts
from bot.work import Work
from storage import erasure, inquiries, meta
from storage.database import Connection
from tariffs.customers import add_months
from tariffs.problems import Phrase

log = logging.getLogger(__name__)

_EXPIRY_SECONDS = 3600
_EXPIRY_BATCH = 200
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
            async with app.work() as work:
                await self._settle_tariffs(work)
            self._tariffs_unsettled = False
        if await cards.backlog(reader):
            async with app.work() as work:
                await cards.announce_backlog(work)
        if (now := app.clock()).timestamp() >= self._next_expiry:
            await self._expire(now)
            self._next_expiry = now.timestamp() + _EXPIRY_SECONDS
        if await erasure.needs_scrubbing(reader):
            await erasure.scrub(app.database)

    async def _settle_tariffs(self, work: Work) -> None:
        watch = self._app.tariffs
        # Again under the write lock, lest a draft from a file written just now be dropped.
        watch.refresh()
        work.catalogue, work.networks = watch.catalogue, watch.networks
        await watch.remember(work.db)
        await drafts.synchronise(work)
        reported = (await meta.get(work.db, _REPORTED) or "").splitlines()
        await meta.put(work.db, _REPORTED, "\n".join(map(str, watch.problems)))
        for problem in watch.problems:
            log.error("A tariff file is broken; the last good prices stay: %s", problem)
            if str(problem) not in reported:
                alert = Phrase(
                    "A tariff file is broken. The last good prices stay. {cause}", cause=problem
                )
                await work.alert(None, alert)

    async def _expire(self, now: datetime) -> None:
        app = self._app
        cutoff = add_months(now.date(), -app.settings.keep_inquiries_months)
        closed_before = now.replace(cutoff.year, cutoff.month, cutoff.day).timestamp()
        while True:
            async with app.work() as work:
                expired = await erasure.expired_inquiries(work.db, closed_before, _EXPIRY_BATCH)
                for inquiry_id in expired:
                    inquiry = await inquiries.by_id(work.db, inquiry_id)
                    for chat_id, blank in await cards.retractions(work, inquiry) if inquiry else []:
                        await work.send(chat_id, blank, bulk=True)
                    await erasure.anonymise(work.db, inquiry_id)
                if not expired:
                    idle_since = now.timestamp() - app.settings.keep_forms_days * 86_400
                    await erasure.expire(work.db, now.timestamp(), idle_since)
                    return
