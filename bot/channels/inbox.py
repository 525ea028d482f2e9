"""Handles what comes in. An update's id, its effects and its replies commit together."""

import logging
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from bot.app import App, Transaction
from bot.channels import commands
from bot.chat.owner import router as owner_router
from bot.chat.staff import router as staff_router
from bot.chat.staff.joining import greet
from bot.delivery.reachability import lost, relocate
from bot.messaging.actions import Command
from bot.messaging.addresses import Address
from bot.messaging.incoming import Edited, Incoming, Membership, Receipt, Relocation, Typed
from bot.messaging.markup import as_plain
from bot.messaging.messages import Screen
from locales.folding import folded
from locales.translator import translator
from storage import chats, meta, outbox, staff
from storage.database import is_outage
from tariffs.problems import Phrase

log = logging.getLogger(__name__)

MAX_TEXT = 4096
MESSAGES_PER_MINUTE = 90
_BACKLOG = 20


class _Fault(Exception):
    def __init__(self, index: int) -> None:
        self.index = index


class Inbox:
    def __init__(self, app: App) -> None:
        self._app = app
        self._minute = 0
        self._counts: Counter[Address] = Counter()
        self._warned: set[Address] = set()

    async def handle(self, arrivals: Sequence[Incoming]) -> list[Receipt]:
        """All in one transaction. If this raises, nothing has been stored."""
        if (minute := int(self._app.clock().timestamp()) // 60) != self._minute:
            self._minute, self._counts, self._warned = minute, Counter(), set()
        if not any(arrival.page for arrival in arrivals):  # the web site gives way to the chats
            self._app.last_update = time.monotonic()
        broken: set[int] = set()
        while True:
            try:
                async with self._app.transaction() as tx:
                    return await self._all(tx, arrivals, broken)
            except _Fault as fault:  # it must not hold up the rest: run again, with an apology
                broken.add(fault.index)

    async def _all(
        self, tx: Transaction, arrivals: Sequence[Incoming], broken: set[int]
    ) -> list[Receipt]:
        new = await meta.claim_updates(tx.db, [a.key for a in arrivals if a.key], tx.timestamp)
        receipts, counts = [Receipt()] * len(arrivals), Counter[Address]()
        for index, incoming in enumerate(arrivals):
            if incoming.key and incoming.key not in new:
                continue
            new -= {incoming.key}
            counts[chat := incoming.chat] += 1
            if index in broken:
                receipts[index] = await _apologise(tx, incoming)
                continue
            try:
                if not await self._floods(tx, incoming, self._counts[chat] + counts[chat]):
                    receipts[index] = await _route(tx, incoming) or Receipt()
            except Exception as error:
                if is_outage(error):
                    raise
                log.exception("Update %s failed", incoming.key and incoming.key[0])
                raise _Fault(index) from None
        self._counts.update(counts)
        return receipts

    async def _floods(self, tx: Transaction, incoming: Incoming, count: int) -> bool:
        """A chat floods if it writes very often and faster than it can be answered."""
        if count <= MESSAGES_PER_MINUTE or not incoming.private:
            return False
        backlog = await outbox.count_waiting(tx.db, incoming.chat)
        if backlog < _BACKLOG or isinstance(incoming.event, Membership):
            return False
        if incoming.chat not in self._warned:
            self._warned.add(incoming.chat)
            warning = Phrase(
                "That was more than {limit} messages in a minute, and I have skipped the rest. "
                "Please wait a moment, then go on with /weiter.",
                limit=MESSAGES_PER_MINUTE,
            )
            await _reply(tx, incoming, warning)
        return True


async def _route(tx: Transaction, incoming: Incoming) -> Receipt | None:
    is_new = incoming.version and await meta.is_new_version(tx.db, *incoming.version, tx.timestamp)
    if isinstance(incoming.event, Edited) and not is_new:
        return None
    if not incoming.private:  # an admin may just have lifted something
        await outbox.hurry_refused(tx.db, incoming.chat)
    match incoming.event:
        case Relocation(old=old, new=new):
            await relocate(tx, old, new)
        case Membership(present=False):
            await lost(tx, incoming.chat)
        case Membership() if incoming.private:
            await chats.set_blocked(tx.db, incoming.chat, False)
        case Membership():
            await greet(tx, incoming)
        case Typed(text=text) if len(as_plain(text)) > MAX_TEXT:
            refusal = Phrase("A text may have {limit} characters at most.", limit=MAX_TEXT)
            return await _reply(tx, incoming, refusal)
        case _:
            return await _to_desk(tx, incoming)
    return None


async def _to_desk(tx: Transaction, incoming: Incoming) -> Receipt | None:
    if incoming.page:
        return await owner_router.handle(tx, incoming, commands.OWNERS)
    name = ""
    if isinstance(command := incoming.event, Command):
        name = commands.NAMES.get(folded(command.name), command.name)
        incoming = replace(incoming, event=replace(command, name=name))
    if not incoming.private:
        if new := await staff.moved_to(tx.db, incoming.chat):  # a tap on an old message
            incoming = replace(incoming, reply_to=new, message_id=None)
        return await staff_router.handle(tx, incoming, commands.IN_GROUPS, owners_too=False)
    owners_too = any(command.name == name for command in commands.OWNERS)
    receipt = await staff_router.handle(tx, incoming, commands.CLERKS, owners_too=owners_too)
    return receipt or await owner_router.handle(tx, incoming, commands.OWNERS)


async def _apologise(tx: Transaction, incoming: Incoming) -> Receipt:
    if isinstance(incoming.event, Membership | Relocation):
        return Receipt()
    apology = Phrase(
        "Sorry, something went wrong here. What you told me before is kept. Please try again."
    )
    return await _reply(tx, incoming, apology)


async def _reply(tx: Transaction, incoming: Incoming, text: Phrase) -> Receipt:
    language = (await chats.load(tx.db, incoming.chat)).language or incoming.language_code
    screen = Screen(text=translator(language).write(text))
    if incoming.page:
        return Receipt(replies=[screen])
    await tx.send(incoming.reply_to, screen)
    return Receipt()
