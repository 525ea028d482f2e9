"""Drains the outbox: chats side by side, each in order, replies before notices."""

import asyncio
import logging
import re
import time
from collections import defaultdict
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any

from telegram import Bot
from telegram.error import BadRequest, ChatMigrated, Forbidden, InvalidToken, RetryAfter

from bot.app import App, pause
from bot.channels.health import Health
from bot.channels.telegram import delivery
from bot.channels.telegram.client import call, refused_token, seconds_of
from bot.channels.telegram.outcomes import Blocked, Later, Moved, Outcome, Refused, Sent, settle
from bot.channels.telegram.pacing import Pacer
from bot.channels.telegram.text import clipped
from bot.messaging.addresses import Address, address, parts
from bot.messaging.incoming import Receipt
from bot.messaging.markup import as_plain
from bot.messaging.messages import Retraction, read_message
from storage import outbox
from storage.database import Connection, is_outage
from storage.outbox import Item

log = logging.getLogger(__name__)

IDLE_SECONDS = 1.0  # other processes add to the outbox too, and cannot wake this one
_MOST_IN_FLIGHT = 200
_MOST_BULK_IN_FLIGHT = 20
_LONGEST_PAUSE = 30
_STRIKES = 8
_CROWD = 10


class Sender:
    def __init__(self, app: App, bot: Bot, health: Health) -> None:
        self._app = app
        self._bot = bot
        self._health = health
        self._pacer = Pacer(app.settings.messages_per_second)
        self._wake = app.queued["telegram"]
        self._busy: dict[Address, int] = {}
        """By recipient, the item that is in flight or whose outcome is not yet stored."""
        self._results: list[tuple[Item, Outcome]] = []
        self._tasks: set[asyncio.Task[None]] = set()
        self._records: dict[Address, dict[str, object]] = {}
        self._successes = 0
        self._strikes: dict[int, set[int]] = defaultdict(set)
        """By item, how many others had got through at each of its failures."""
        self._revoked = False
        self._draining = False

    def acknowledge(self, query_id: str, to: Address, tapped: int | None, receipt: Receipt) -> None:
        """Stop the button's spinner now, and note the choice after the reply has gone."""
        toast = clipped(as_plain(receipt.toast), 200) or None
        answer: dict[str, Any] = {"callback_query_id": query_id, "text": toast}
        answer |= {"show_alert": True} if receipt.must_be_read else {}
        self._spawn(self._at_best("answerCallbackQuery", answer))
        if text := clipped(as_plain(receipt.record), 1000):
            self._records[to] = {"chat_id": parts(to)[1], "message_id": tapped, "text": text}

    async def recorded(self, to: Address) -> None:
        """A reply can overtake Telegram's word on the message that it quotes."""
        in_flight, deadline = self._busy.get(to), time.monotonic() + 1
        while in_flight and self._busy.get(to) == in_flight and time.monotonic() < deadline:
            await asyncio.sleep(0.005)

    def drain(self) -> None:
        """Let `run` end once the due replies have gone. Notices wait for the next start."""
        self._draining = True
        self._wake.set()

    async def run(self) -> None:
        try:
            async with self._app.database.reader() as db:
                while True:
                    self._wake.clear()
                    held_back = await self._round(db)
                    if self._revoked:
                        raise refused_token()
                    if self._draining and not (held_back or self._busy):
                        return
                    await pause(min([*held_back, IDLE_SECONDS]), until=self._wake)
        finally:
            for task in self._tasks:
                task.cancel()
            await asyncio.gather(*self._tasks, return_exceptions=True)

    async def _round(self, db: Connection) -> list[float]:
        try:
            if results := list(self._results):
                async with self._app.transaction() as tx:
                    await settle(tx, results)
                del self._results[: len(results)]
                for item, _ in results:
                    del self._busy[item.recipient]
            return await self._dispatch(db)
        except Exception as error:
            if not is_outage(error):
                raise
            log.error("Sending waits for the database: %s", error)
            self._health.failed()
            await asyncio.sleep(IDLE_SECONDS)
            return [0]

    async def _dispatch(self, db: Connection) -> list[float]:
        """Start all that may go now. Returns the seconds for which pacing holds others back."""
        waits, moment = list[float](), self._app.clock().timestamp()
        for bulk, most in (False, _MOST_IN_FLIGHT), (True, _MOST_BULK_IN_FLIGHT):
            if bulk and self._draining:
                break
            heads = await outbox.heads(db, "telegram", bulk, moment, 3 * most)
            for item in sorted(heads, key=lambda item: item.id):
                if len(self._busy) >= most:
                    return waits
                if item.recipient in self._busy or item.id in self._busy.values():
                    continue
                now, chat_id = time.monotonic(), int(parts(item.chat)[1])
                if (wait := self._pacer.overall_wait(now, bulk=bulk)) > 0:
                    return [*waits, wait]
                if (wait := self._pacer.chat_wait(chat_id, now)) > 0:
                    waits.append(wait)
                    continue
                self._pacer.note_sent(chat_id, now, bulk=bulk)
                self._busy[item.recipient] = item.id
                self._spawn(self._send(db, item, now))
        if not self._busy and self._health.failing and not await outbox.oldest(db, "telegram"):
            self._health.succeeded()  # nothing is left that could be stuck
        return waits

    def _spawn(self, job: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(job)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def _at_best(self, method: str, parameters: dict[str, Any]) -> None:
        with suppress(Exception):
            await call(self._bot, method, parameters)

    async def _send(self, db: Connection, item: Item, began: float) -> None:
        outcome = await self._attempt(db, item, began)
        if not isinstance(outcome, Later):
            self._strikes.pop(item.id, None)
        self._results.append((item, outcome))
        self._wake.set()
        if (record := self._records.pop(item.recipient, None)) and isinstance(outcome, Sent):
            now, chat_id = time.monotonic(), int(parts(item.chat)[1])
            waits = (
                self._pacer.chat_wait(chat_id, now, spare=1),
                self._pacer.overall_wait(now, bulk=False),
            )
            if max(waits) <= 0 and len(self._busy) <= _CROWD:  # only a nicety: replies go first
                self._pacer.note_sent(chat_id, now)
                await self._at_best("editMessageText", record)

    async def _attempt(self, db: Connection, item: Item, began: float) -> Outcome:
        try:
            message = read_message(item.payload)
            calls = (await delivery.prepare(self._app, self._bot, db, item, message))[
                item.parts_sent :
            ]
        except Exception as error:
            log.exception("Message %d cannot be prepared", item.id)
            passing = is_outage(error) or item.attempts < 2
            return Later(1) if passing else Refused(type(error).__name__)
        try:
            if isinstance(message, Retraction):
                gone = await delivery.retract(self._bot, item, message)
                outcome = Sent([], then_tell="" if gone else message.if_it_stays)
            elif calls:
                outcome = Sent(await delivery.make(self._bot, item, calls[0]), len(calls) == 1)
            else:
                return Sent([])
        except RetryAfter as error:
            log.warning("Telegram asks for a pause of %.0f s", seconds_of(error))
            self._pacer.hold_bulk(time.monotonic() + seconds_of(error))
            self._health.failed()
            return Later(seconds_of(error))
        except ChatMigrated as error:
            return Moved(item.chat, address("telegram", error.new_chat_id))
        except InvalidToken:
            self._revoked = True
            return Later(0)
        except (BadRequest, Forbidden) as error:
            return _refusal(item, error, passable=not calls or calls[0].is_file)
        except Exception as error:
            return self._setback(item, type(error).__name__)
        self._pacer.note_answered(began, time.monotonic())
        self._successes += 1
        self._health.succeeded()
        return outcome

    def _setback(self, item: Item, why: str) -> Outcome:
        """An outage sets nothing aside: a failure counts only while others get through."""
        self._strikes[item.id].add(self._successes)
        if len(self._strikes[item.id]) > _STRIKES:
            return Refused(why)
        if not self._health.failing:
            log.warning("Sending fails (%s); trying again", why)
        self._health.failed()
        wait = min(0.5 * 2 ** min(item.attempts, 10), _LONGEST_PAUSE)
        self._pacer.hold_bulk(time.monotonic() + min(wait, 1))
        return Later(wait)


def _refusal(item: Item, error: BadRequest | Forbidden, *, passable: bool) -> Outcome:
    """A group may take texts and refuse files, so these must not hold up the next card."""
    # Up to the first quote or colon: beyond them, Telegram repeats what was sent.
    why = re.split(r"[\"':]", error.message.removeprefix("Forbidden: "))[0][:80]
    if delivery.can_be_lifted(error):
        longest = _LONGEST_PAUSE * (4 if passable else 0.5)
        return Later(min(2 ** min(item.attempts, 10), longest), why, passable)
    if item.recipient != item.chat and re.search(
        "thread not found|topic_deleted", why, re.IGNORECASE
    ):
        return Moved(item.recipient, item.chat)
    return Blocked() if isinstance(error, Forbidden) else Refused(why)
