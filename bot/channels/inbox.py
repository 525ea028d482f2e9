"""Handles what comes in. An update's id, its effects and its replies commit together."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from bot.app import App
from bot.chat.checksum import checksum
from bot.chat.events import MAX_TEXT, Incoming, Membership, Migration, Receipt, Typed, Upload
from bot.inquiries.reachability import lost, migrate
from bot.owner import desk as owner_desk
from bot.staff import desk as staff_desk
from bot.staff.joining import greet
from bot.work import Work
from locales.translator import Translator, translator
from storage import chats, meta, outbox
from storage.database import is_outage

log = logging.getLogger(__name__)

MESSAGES_PER_MINUTE = 90
_BACKLOG = 20


@dataclass(frozen=True, slots=True)
class Arrival:
    update_id: int | None
    incoming: Incoming

    @property
    def key(self) -> tuple[int, str] | None:
        """The same for a repetition, though Telegram may give a file another id each time."""
        event = self.incoming.event
        content = event.file.size if isinstance(event, Upload) else event
        mark = checksum((self.incoming.chat_id, content))
        return None if self.update_id is None else (self.update_id, mark)


class _Fault(Exception):
    def __init__(self, index: int) -> None:
        self.index = index


class Inbox:
    def __init__(self, app: App) -> None:
        self._app = app
        self._minute = 0
        self._counts: Counter[int] = Counter()
        self._warned: set[int] = set()

    async def handle(self, arrivals: Sequence[Arrival]) -> list[Receipt]:
        """All in one transaction. If this raises, nothing has been stored."""
        if (minute := int(self._app.clock().timestamp()) // 60) != self._minute:
            self._minute, self._counts, self._warned = minute, Counter(), set()
        self._app.note_update()
        broken: set[int] = set()
        while True:
            try:
                async with self._app.work() as work:
                    return await self._all(work, arrivals, broken)
            except _Fault as fault:  # it must not hold up the rest: run again, with an apology
                broken.add(fault.index)

    async def _all(
        self, work: Work, arrivals: Sequence[Arrival], broken: set[int]
    ) -> list[Receipt]:
        keys = [arrival.key for arrival in arrivals]
        new = await meta.claim_updates(work.db, [key for key in keys if key], work.timestamp)
        receipts = [Receipt()] * len(arrivals)
        counts: Counter[int] = Counter()
        for index, (arrival, key) in enumerate(zip(arrivals, keys, strict=True)):
            if key and key not in new:
                continue
            new -= {key}
            chat_id = arrival.incoming.chat_id
            counts[chat_id] += 1
            try:
                count = self._counts[chat_id] + counts[chat_id]
                receipts[index] = (
                    await self._one(work, arrival, count, index in broken) or Receipt()
                )
            except Exception as error:
                if is_outage(error) or index in broken:
                    raise
                log.exception("Update %s failed", arrival.update_id)
                raise _Fault(index) from None
        self._counts.update(counts)
        return receipts

    async def _one(self, work: Work, arrival: Arrival, count: int, broken: bool) -> Receipt | None:
        incoming = arrival.incoming
        chat_id, event = incoming.chat_id, incoming.event
        if broken:
            if not isinstance(event, Membership | Migration):
                tr = await _language(work, incoming)
                await work.send(
                    chat_id,
                    tr(
                        "Sorry, something went wrong here. What you told me before is kept. "
                        "Please try again."
                    ),
                )
            return None
        if isinstance(event, Migration):
            await migrate(work, event.old, event.new)
        elif isinstance(event, Membership):
            if not event.present:
                await lost(work, chat_id)
            elif incoming.private:
                await chats.set_blocked(work.db, chat_id, False)
            else:
                await greet(work, chat_id)
        elif count > MESSAGES_PER_MINUTE and await self._floods(work, incoming):
            pass
        elif isinstance(event, Typed) and len(event.text) > MAX_TEXT:
            tr = await _language(work, incoming)
            await work.send(
                chat_id, tr("A text may have {limit} characters at most.", limit=MAX_TEXT)
            )
        elif receipt := await staff_desk.handle(work, incoming):
            return receipt
        elif incoming.private:
            return await owner_desk.handle(work, incoming)
        return None

    async def _floods(self, work: Work, incoming: Incoming) -> bool:
        """A chat floods if it writes very often and faster than it can be answered."""
        chat_id = incoming.chat_id
        if not incoming.private or await outbox.count_waiting(work.db, chat_id) < _BACKLOG:
            return False
        if chat_id not in self._warned:
            self._warned.add(chat_id)
            tr = await _language(work, incoming)
            text = tr(
                "That was more than {limit} messages in a minute, and I have skipped the rest. "
                "Please wait a moment, then go on with /weiter.",
                limit=MESSAGES_PER_MINUTE,
            )
            await work.send(chat_id, text)
        return True


async def _language(work: Work, incoming: Incoming) -> Translator:
    stored = await chats.language(work.db, incoming.chat_id)
    return translator(stored or (incoming.language_code or "")[:2])
