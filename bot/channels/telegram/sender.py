"""Drains the outbox: chats side by side, each in order, replies before notices."""

import asyncio
import logging
import re
import time
from collections import Counter
from collections.abc import Coroutine
from contextlib import suppress
from datetime import timedelta
from typing import Any

from telegram import Bot
from telegram.error import BadRequest, ChatMigrated, Forbidden, InvalidToken, RetryAfter

from bot.app import App, ring_or_timeout
from bot.channels.health import Pulse
from bot.channels.telegram.client import refused_token
from bot.channels.telegram.delivery import Delivery
from bot.channels.telegram.outcomes import Blocked, Later, Moved, Outcome, Refused, Sent, settle
from bot.channels.telegram.pacing import Pacer
from bot.chat.events import Receipt
from bot.chat.markup import as_plain, clipped
from storage import outbox
from storage.database import Connection, is_outage
from storage.outbox import Item

log = logging.getLogger(__name__)

IDLE_SECONDS = 1.0  # other processes add to the outbox too, and cannot ring the bell
_MOST_IN_FLIGHT = 200
_MOST_BULK_IN_FLIGHT = 20
_LONGEST_PAUSE = 30
_STRIKES = 8
_CROWD = 10


def seconds_of(error: RetryAfter) -> float:
    wait = error.retry_after
    return wait.total_seconds() if isinstance(wait, timedelta) else float(wait)


class Sender:
    def __init__(self, app: App, bot: Bot, pulse: Pulse) -> None:
        self._app = app
        self._bot = bot
        self._pulse = pulse
        self._delivery = Delivery(app, bot)
        self._pacer = Pacer(app.settings.messages_per_second)
        self._bell = app.bell("live")
        self._busy: dict[int, int] = {}
        """By chat, the item that is in flight or whose outcome is not yet stored."""
        self._results: list[tuple[Item, Outcome]] = []
        self._tasks: set[asyncio.Task[None]] = set()
        self._records: dict[int, tuple[int, str]] = {}
        self._successes = 0
        self._strikes: Counter[int] = Counter()
        self._successes_at: dict[int, int] = {}
        self._revoked = False
        self._draining = False

    def acknowledge(self, query_id: str, chat_id: int, message_id: int, receipt: Receipt) -> None:
        """Stop the button's spinner now, and note the choice after the reply has gone."""
        toast = clipped(as_plain(receipt.toast), 200) or None
        self._spawn(self._at_best(self._bot.answer_callback_query(query_id, toast)))
        if receipt.record:
            self._records[chat_id] = (message_id, clipped(as_plain(receipt.record), 1000))

    def drain(self) -> None:
        """Let `run` end once the due replies have gone. Notices wait for the next start."""
        self._draining = True
        self._bell.set()

    async def run(self) -> None:
        try:
            async with self._app.database.reader() as db:
                while True:
                    self._bell.clear()
                    pause = await self._round(db)
                    if self._revoked:
                        raise refused_token()
                    if self._draining and pause == IDLE_SECONDS and not self._busy:
                        return
                    await ring_or_timeout(self._bell, pause)
        finally:
            for task in self._tasks:
                task.cancel()
            await asyncio.gather(*self._tasks, return_exceptions=True)

    async def _round(self, db: Connection) -> float:
        try:
            if results := list(self._results):
                async with self._app.work() as work:
                    await settle(work, results)
                del self._results[: len(results)]
                for item, _ in results:
                    del self._busy[item.chat_id]
            pause = await self._dispatch(db)
        except Exception as error:
            if not is_outage(error):
                raise
            log.error("Sending waits for the database: %s", error)
            self._pulse.failed()
            await asyncio.sleep(IDLE_SECONDS)
            return 0
        return pause

    async def _dispatch(self, db: Connection) -> float:
        """Start all that may go now, and return the seconds until more may."""
        pause, moment = IDLE_SECONDS, self._app.clock().timestamp()
        for bulk, most in (False, _MOST_IN_FLIGHT), (True, _MOST_BULK_IN_FLIGHT):
            if bulk and self._draining:
                break
            heads = await outbox.heads(db, "bulk" if bulk else "live", moment, 3 * most)
            for item in sorted(heads, key=lambda item: item.id):
                if item.chat_id in self._busy or item.id in self._busy.values():
                    continue
                now = time.monotonic()
                if len(self._busy) >= most:
                    return pause
                if (wait := self._pacer.overall_wait(now, bulk=bulk)) > 0:
                    return min(pause, wait, 0.99 * IDLE_SECONDS)
                if (wait := self._pacer.chat_wait(item.chat_id, now)) > 0:
                    pause = min(pause, wait, 0.99 * IDLE_SECONDS)
                    continue
                self._pacer.note_sent(item.chat_id, now, bulk=bulk)
                self._busy[item.chat_id] = item.id
                self._spawn(self._send(db, item, now))
        if not self._busy and self._pulse.failing and not await outbox.oldest(db, "live"):
            self._pulse.succeeded()  # nothing is left that could be stuck
        return pause

    def _spawn(self, job: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(job)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def _at_best(self, call: Coroutine[Any, Any, object]) -> None:
        with suppress(Exception):
            await call

    async def _send(self, db: Connection, item: Item, began: float) -> None:
        outcome = await self._attempt(db, item, began)
        if not isinstance(outcome, Later):
            self._strikes.pop(item.id, None)
            self._successes_at.pop(item.id, None)
        self._results.append((item, outcome))
        self._bell.set()
        if (record := self._records.pop(item.chat_id, None)) and isinstance(outcome, Sent):
            now = time.monotonic()
            waits = (
                self._pacer.chat_wait(item.chat_id, now, spare=1),
                self._pacer.overall_wait(now, bulk=False),
            )
            if max(waits) <= 0 and len(self._busy) <= _CROWD:  # only a nicety: replies go first
                self._pacer.note_sent(item.chat_id, now)
                await self._at_best(self._bot.edit_message_text(record[1], item.chat_id, record[0]))

    async def _attempt(self, db: Connection, item: Item, began: float) -> Outcome:
        try:
            call = await self._delivery.prepare(db, item)
        except Exception as error:
            log.exception("Message %d cannot be prepared", item.id)
            passing = is_outage(error) or item.attempts < 2
            return Later(1) if passing else Refused(type(error).__name__)
        if call is None:
            return Sent([])
        try:
            outcome = Sent(await call(item))
        except RetryAfter as error:
            log.warning("Telegram asks for a pause of %.0f s", seconds_of(error))
            self._pacer.hold_bulk(time.monotonic() + seconds_of(error))
            self._pulse.failed()
            return Later(seconds_of(error))
        except ChatMigrated as error:
            return Moved(error.new_chat_id)
        except Forbidden:
            return Blocked()
        except InvalidToken:
            self._revoked = True
            return Later(0)
        except BadRequest as error:
            # Up to the first quote or colon: beyond them, Telegram repeats what was sent.
            return Refused(re.split(r"[\"':]", error.message)[0][:80])
        except Exception as error:
            return self._setback(item, type(error).__name__)
        self._pacer.note_answered(began, time.monotonic())
        self._successes += 1
        self._pulse.succeeded()
        return outcome

    def _setback(self, item: Item, why: str) -> Outcome:
        """An outage sets nothing aside: a failure counts only while others get through."""
        if self._successes_at.setdefault(item.id, self._successes) != self._successes:
            self._successes_at[item.id] = self._successes
            self._strikes[item.id] += 1
        if self._strikes[item.id] >= _STRIKES:
            return Refused(why)
        if not self._pulse.failing:
            log.warning("Sending fails (%s); trying again", why)
        self._pulse.failed()
        pause = min(0.5 * 2 ** min(item.attempts, 10), _LONGEST_PAUSE)
        self._pacer.hold_bulk(time.monotonic() + min(pause, 1))
        return Later(pause)
