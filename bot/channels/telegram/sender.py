"""Sends the outbox's Telegram messages: chats side by side, each in order, replies first."""

import asyncio
import logging
import re
import time
from collections import defaultdict
from collections.abc import Coroutine
from contextlib import suppress
from dataclasses import replace
from typing import Any

from telegram import Bot
from telegram.error import BadRequest, ChatMigrated, Forbidden, InvalidToken, RetryAfter

from bot.app import App, pause
from bot.channels.health import Health
from bot.channels.telegram import delivery
from bot.channels.telegram.client import call, refused_token, seconds_to_wait
from bot.channels.telegram.outcomes import Blocked, Moved, Outcome, Postponed, Refused, Sent, settle
from bot.channels.telegram.pacing import Pacer
from bot.channels.telegram.text import clipped
from bot.messaging.addresses import Address, address, split_address
from bot.messaging.incoming import Receipt
from bot.messaging.markup import as_plain
from bot.messaging.messages import Message, Retraction, read_message
from storage import outbox
from storage.database import Connection, is_outage
from storage.outbox import Item

log = logging.getLogger(__name__)

IDLE_SECONDS = 1.0  # other processes add to the outbox too, and cannot wake this one
_MOST_IN_FLIGHT = 200
_MOST_BULK_IN_FLIGHT = 20
_LOOK_AHEAD = 3  # lanes read for each place in flight, since some are busy or held back by pacing
_CROWD = 10  # with more messages in flight, tapped messages are not edited

_LONGEST_TOAST = 200  # characters
_LONGEST_CHOICE = 1000
_LONGEST_REASON = 80

_RECORDING_SECONDS = 1
_RECORDING_CHECK_SECONDS = 0.005
_FIRST_PAUSE = 0.5
_LONGEST_PAUSE = 30
_LONGEST_PAUSE_AT_REFUSED_TEXT = 15
_LONGEST_PAUSE_AT_REFUSED_FILE = 120
_LONGEST_BULK_HOLD = 1
_MOST_STRIKES = 8
_MOST_RETRIES_OF_PREPARING = 2


class Sender:
    """Sends in rounds. A round stores the outcomes that have come in, and starts what is due.

    Each item is sent by a task of its own, with at most one in flight for each recipient.
    """

    def __init__(self, app: App, bot: Bot, health: Health) -> None:
        self._app = app
        self._bot = bot
        self._health = health
        self._pacer = Pacer(app.settings.messages_per_second)
        self._wake = app.queued["telegram"]
        self._in_flight: dict[Address, int] = {}
        """By recipient, the item that is being sent or whose outcome is not yet stored."""
        self._outcomes: list[tuple[Item, Outcome]] = []
        """Those that the next round has to store."""
        self._tasks: set[asyncio.Task[None]] = set()
        self._choices_to_show: dict[Address, dict[str, object]] = {}
        """By recipient, the edit that makes a tapped message show what was chosen."""
        self._successes = 0
        self._strikes: dict[int, set[int]] = defaultdict(set)
        """By item, how many others had got through at each of its failures."""
        self._token_is_revoked = False
        self._draining = False

    def acknowledge(self, query_id: str, to: Address, tapped: int | None, receipt: Receipt) -> None:
        """Answer a tap, which stops its spinner. The choice is shown after the reply has gone."""
        toast = clipped(as_plain(receipt.toast), _LONGEST_TOAST)
        answer: dict[str, Any] = {"callback_query_id": query_id, "text": toast or None}
        if receipt.must_be_read:
            answer["show_alert"] = True
        self._spawn(self._call_ignoring_errors("answerCallbackQuery", answer))
        if choice := clipped(as_plain(receipt.record), _LONGEST_CHOICE):
            self._choices_to_show[to] = {
                "chat_id": _chat_id(to),
                "message_id": tapped,
                "text": choice,
            }

    async def wait_until_recorded(self, to: Address) -> None:
        """Wait briefly until the message in flight to this recipient, if any, has been recorded.

        Someone's reply to that message can arrive before Telegram has told the bot its id.
        """
        item_id = self._in_flight.get(to)
        deadline = time.monotonic() + _RECORDING_SECONDS
        while item_id and self._in_flight.get(to) == item_id and time.monotonic() < deadline:
            await asyncio.sleep(_RECORDING_CHECK_SECONDS)

    def drain(self) -> None:
        """Let `run` end once the due replies have gone. Notices wait for the next start."""
        self._draining = True
        self._wake.set()

    async def run(self) -> None:
        """Send until drained or cancelled. Raises a Problem if Telegram refuses the token."""
        try:
            async with self._app.database.reader() as db:
                while True:
                    self._wake.clear()
                    waits = await self._round(db)
                    if self._token_is_revoked:
                        raise refused_token()
                    if self._draining and not waits and not self._in_flight:
                        return
                    await pause(min([*waits, IDLE_SECONDS]), until=self._wake)
        finally:
            for task in self._tasks:
                task.cancel()
            await asyncio.gather(*self._tasks, return_exceptions=True)

    async def _round(self, db: Connection) -> list[float]:
        """Do one round, and return the seconds for which items that are due still have to wait."""
        try:
            await self._store_outcomes()
            return await self._start_due_items(db)
        except Exception as error:
            if not is_outage(error):
                raise
            log.error("Sending waits for the database: %s", error)
            self._health.failed()
            await asyncio.sleep(IDLE_SECONDS)
            return [0]

    async def _store_outcomes(self) -> None:
        outcomes = list(self._outcomes)  # more may come in during the commit
        if not outcomes:
            return
        async with self._app.transaction() as tx:
            await settle(tx, outcomes)
        del self._outcomes[: len(outcomes)]
        for item, _ in outcomes:
            del self._in_flight[item.recipient]

    async def _start_due_items(self, db: Connection) -> list[float]:
        """Start all that may go now. Return the seconds for which pacing holds others back."""
        waits: list[float] = []
        due_by = self._app.clock().timestamp()
        for bulk in (False, True):
            if bulk and self._draining:
                break
            capacity = _MOST_BULK_IN_FLIGHT if bulk else _MOST_IN_FLIGHT
            heads = await outbox.due_heads(db, "telegram", bulk, due_by, _LOOK_AHEAD * capacity)
            for item in sorted(heads, key=lambda item: item.id):
                if len(self._in_flight) >= capacity:
                    return waits
                if item.recipient in self._in_flight or item.id in self._in_flight.values():
                    continue
                now = time.monotonic()
                chat_id = _chat_id(item.chat)
                if (wait := self._pacer.overall_wait(now, bulk=bulk)) > 0:
                    return [*waits, wait]
                if (wait := self._pacer.chat_wait(chat_id, now)) > 0:
                    waits.append(wait)
                    continue
                self._pacer.note_sent(chat_id, now, bulk=bulk)
                self._in_flight[item.recipient] = item.id
                self._spawn(self._send(db, item, now))
        if not self._in_flight and self._health.failing and not await outbox.oldest(db, "telegram"):
            self._health.succeeded()  # nothing is left that could be stuck
        return waits

    def _spawn(self, job: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(job)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def _call_ignoring_errors(self, method: str, parameters: dict[str, Any]) -> None:
        with suppress(Exception):
            await call(self._bot, method, parameters)

    async def _send(self, db: Connection, item: Item, began: float) -> None:
        outcome = await self._attempt(db, item, began)
        if not isinstance(outcome, Postponed):
            self._strikes.pop(item.id, None)
        self._outcomes.append((item, outcome))
        self._wake.set()
        edit = self._choices_to_show.pop(item.recipient, None)
        if edit and isinstance(outcome, Sent):
            await self._show_choice(_chat_id(item.chat), edit)

    async def _show_choice(self, chat_id: int, edit: dict[str, object]) -> None:
        """Edit a tapped message. That is only a nicety, so it is left out if a reply could wait."""
        now = time.monotonic()
        wait = max(
            self._pacer.chat_wait(chat_id, now, spare=1),
            self._pacer.overall_wait(now, bulk=False),
        )
        if wait <= 0 and len(self._in_flight) <= _CROWD:
            self._pacer.note_sent(chat_id, now)
            await self._call_ignoring_errors("editMessageText", edit)

    async def _attempt(self, db: Connection, item: Item, began: float) -> Outcome:
        """Send the item's next part. Every error becomes an outcome."""
        try:
            message = read_message(item.payload)
            calls = await delivery.prepare(self._app, self._bot, db, item, message)
        except Exception as error:
            log.exception("Message %d cannot be prepared", item.id)
            if is_outage(error) or item.attempts < _MOST_RETRIES_OF_PREPARING:
                return Postponed(seconds=1)
            return Refused(type(error).__name__)
        remaining = calls[item.parts_sent :]
        if not remaining and not isinstance(message, Retraction):
            return Sent([])
        try:
            outcome = await self._deliver(item, message, remaining)
        except Exception as error:
            # A group may take texts and refuse files, which then must not hold up the next card.
            is_text = bool(remaining) and not remaining[0].is_file
            return self._outcome_of_error(item, error, passable=not is_text)
        self._pacer.note_answered(began, time.monotonic())
        self._successes += 1
        self._health.succeeded()
        return outcome

    async def _deliver(self, item: Item, message: Message, remaining: list[delivery.Call]) -> Sent:
        if isinstance(message, Retraction):
            is_gone = await delivery.retract(self._bot, item, message)
            return Sent([], warning="" if is_gone else message.if_it_stays)
        sent = await delivery.send(self._bot, item, remaining[0])
        return replace(sent, whole=len(remaining) == 1)

    def _outcome_of_error(self, item: Item, error: Exception, *, passable: bool) -> Outcome:
        match error:
            case RetryAfter():
                seconds = seconds_to_wait(error)
                log.warning("Telegram asks for a pause of %.0f s", seconds)
                self._pacer.hold_bulk(time.monotonic() + seconds)
                self._health.failed()
                return Postponed(seconds)
            case ChatMigrated():
                return Moved(item.chat, address("telegram", error.new_chat_id))
            case InvalidToken():
                self._token_is_revoked = True
                return Postponed(seconds=0)
            case BadRequest() | Forbidden():
                return _outcome_of_refusal(item, error, passable=passable)
        return self._outcome_of_network_error(item, type(error).__name__)

    def _outcome_of_network_error(self, item: Item, why: str) -> Outcome:
        """Have the item tried again, unless it keeps failing while others get through.

        A failure is a new strike only if something has been sent since the last one. So an outage,
        in which everything fails, sets nothing aside.
        """
        self._strikes[item.id].add(self._successes)
        if len(self._strikes[item.id]) > _MOST_STRIKES:
            return Refused(why)
        if not self._health.failing:
            log.warning("Sending fails (%s); trying again", why)
        self._health.failed()
        wait = item.back_off(first=_FIRST_PAUSE, longest=_LONGEST_PAUSE)
        self._pacer.hold_bulk(time.monotonic() + min(wait, _LONGEST_BULK_HOLD))
        return Postponed(wait)


def _chat_id(chat: Address) -> int:
    return int(split_address(chat)[1])


def _outcome_of_refusal(item: Item, error: BadRequest | Forbidden, *, passable: bool) -> Outcome:
    # The reason is cut at the first quote or colon: beyond them, Telegram repeats what was sent.
    why = re.split(r"[\"':]", error.message.removeprefix("Forbidden: "))[0][:_LONGEST_REASON]
    if delivery.can_be_lifted(error):
        longest = _LONGEST_PAUSE_AT_REFUSED_FILE if passable else _LONGEST_PAUSE_AT_REFUSED_TEXT
        return Postponed(item.back_off(first=1, longest=longest), why, passable)
    is_in_topic = item.recipient != item.chat
    if is_in_topic and re.search("thread not found|topic_deleted", why, re.IGNORECASE):
        return Moved(item.recipient, item.chat)
    return Blocked() if isinstance(error, Forbidden) else Refused(why)
