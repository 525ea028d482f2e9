"""Handles what comes in from the chats. An update's id, effects and replies commit together."""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bot.app import App, Transaction
from bot.channels import commands
from bot.channels.shared_commit import APOLOGY, commit_together
from bot.chat.owner import router as owner_router
from bot.chat.staff import router as staff_router
from bot.chat.staff.joining import greet
from bot.delivery.reachability import chat_lost, relocate
from bot.messaging.actions import Command
from bot.messaging.addresses import Address
from bot.messaging.incoming import (
    Edited,
    Incoming,
    Membership,
    Receipt,
    Relocation,
    Typed,
    text_too_long,
)
from locales.folding import folded
from locales.translator import translator
from storage import chats, meta, outbox, staff
from tariffs.problems import Phrase, Problem

MESSAGES_PER_MINUTE = 90
_BACKLOG = 20


class Inbox:
    def __init__(self, app: App) -> None:
        self._app = app
        self._minute = 0
        self._counts: Counter[Address] = Counter()
        self._warned: set[Address] = set()

    async def handle(self, arrivals: Sequence[Incoming]) -> list[Receipt]:
        """Handles them all in one transaction. If this raises, nothing has been stored."""
        self._app.last_update = time.monotonic()  # Long jobs and the web site now give way.
        self._begin_counting_anew_each_minute()
        arrived: Counter[Address] = Counter()
        updates = []
        for incoming in arrivals:
            chat = incoming.chat
            arrived[chat] += 1
            updates.append(_ChatUpdate(incoming, self._counts[chat] + arrived[chat], self._warned))
        receipts = await commit_together(self._app, updates)
        self._counts.update(arrived)
        return [receipt or Receipt() for receipt in receipts]

    def _begin_counting_anew_each_minute(self) -> None:
        minute = int(self._app.clock().timestamp()) // 60
        if minute != self._minute:
            self._minute = minute
            self._counts = Counter()
            self._warned = set()


@dataclass(frozen=True, slots=True)
class _ChatUpdate:
    incoming: Incoming
    count: int
    """How many updates its chat has sent in this minute, including this one."""
    warned: set[Address]
    """The chats that have been told in this minute that they flood."""

    @property
    def key(self) -> tuple[int, str] | None:
        return self.incoming.key

    async def apply(self, tx: Transaction) -> Receipt | None:
        if not await self._floods(tx):
            return await _route(tx, self.incoming)
        if self.incoming.chat not in self.warned:
            self.warned.add(self.incoming.chat)
            warning = Phrase(
                "That was more than {limit} messages in a minute, and I have skipped the rest. "
                "Please wait a moment, then go on with /weiter.",
                limit=MESSAGES_PER_MINUTE,
            )
            await _reply(tx, self.incoming, warning)
        return None

    async def apologise(self, tx: Transaction) -> None:
        if not isinstance(self.incoming.event, Membership | Relocation):
            await _reply(tx, self.incoming, Phrase(APOLOGY))

    async def _floods(self, tx: Transaction) -> bool:
        """A chat floods if it writes very often and faster than it can be answered."""
        incoming = self.incoming
        if self.count <= MESSAGES_PER_MINUTE or not incoming.private:
            return False
        if isinstance(incoming.event, Membership):
            return False
        return await outbox.count_waiting(tx.db, incoming.chat) >= _BACKLOG


async def _route(tx: Transaction, incoming: Incoming) -> Receipt | None:
    is_new = incoming.version and await meta.is_new_version(tx.db, *incoming.version, tx.timestamp)
    if isinstance(incoming.event, Edited) and not is_new:
        return None
    if not incoming.private:  # An admin may just have lifted what kept the bot from writing.
        await outbox.hurry_refused(tx.db, incoming.chat)
    match incoming.event:
        case Relocation(old=old, new=new):
            await relocate(tx, old, new)
        case Membership(present=False):
            await chat_lost(tx, incoming.chat)
        case Membership() if incoming.private:
            await chats.set_blocked(tx.db, incoming.chat, False)
        case Membership():
            await greet(tx, incoming)
        case Typed(is_too_long=True):
            await _reply(tx, incoming, text_too_long())
        case _:
            return await _to_staff_or_owner(tx, incoming)
    return None


async def _to_staff_or_owner(tx: Transaction, incoming: Incoming) -> Receipt | None:
    """A group is the staff's. In a private chat, what is not a clerk's matter is an owner's."""
    name = ""
    if isinstance(incoming.event, Command):
        typed_name = incoming.event.name
        name = commands.NAMES.get(folded(typed_name), typed_name)
        incoming = replace(incoming, event=replace(incoming.event, name=name))
    if not incoming.private:
        if new := await staff.moved_to(tx.db, incoming.chat):  # It is a tap on an old message.
            incoming = replace(incoming, reply_to=new, message_id=None)
        return await staff_router.handle(tx, incoming, commands.IN_GROUPS, owners_too=False)
    owners_too = any(command.name == name for command in commands.OWNERS)
    receipt = await staff_router.handle(tx, incoming, commands.CLERKS, owners_too=owners_too)
    return receipt or await owner_router.handle(tx, incoming, commands.OWNERS)


async def _reply(tx: Transaction, incoming: Incoming, text: Phrase | Problem) -> None:
    stored = await chats.load(tx.db, incoming.chat)
    tr = translator(stored.language or incoming.language_code)
    await tx.send(incoming.reply_to, tr.write(text))
