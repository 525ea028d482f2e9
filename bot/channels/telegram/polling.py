"""Long polling, and retrying calls while Telegram does not answer."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from functools import partial
from typing import TypeVar

from telegram import Bot
from telegram.error import Conflict, InvalidToken, NetworkError, RetryAfter, TelegramError

from bot.channels.health import Health
from bot.channels.telegram.client import call, refused_token, seconds_to_wait
from bot.channels.telegram.receiver import Receiver, is_update
from bot.channels.telegram.updates import WANTED_KINDS
from storage.database import is_outage

log = logging.getLogger(__name__)
T = TypeVar("T")

_POLL_SECONDS = 25
_CONFIRMING_POLL_SECONDS = 1
_SHORTEST_POLL_SECONDS = 0.2  # against a busy loop with a server that answers at once
_GRACE_SECONDS = 10  # how much longer than the poll itself its answer may take
_FIRST_PAUSE = 0.25
_PAUSE_AFTER_CONFLICT = 2
_LONGEST_PAUSE = 15
_LONGEST_REASON = 100  # characters


async def keep_trying(what: str, health: Health, attempt: Callable[[], Awaitable[T]]) -> T:
    """Repeat an attempt until it works, with growing pauses. Only a refused token ends that."""
    pause = _FIRST_PAUSE
    while True:
        try:
            result = await attempt()
        except InvalidToken:
            raise refused_token() from None
        except Exception as error:
            wait = _seconds_before_retry(error, pause)
            log.warning("%s failed (%s); next try in %.1f s", what, _reason(error), wait)
        else:
            if pause > _FIRST_PAUSE:
                log.info("%s works again", what)
            health.succeeded()
            return result
        health.failed()
        await asyncio.sleep(wait)
        pause = min(2 * pause, _LONGEST_PAUSE)


def _seconds_before_retry(error: Exception, pause: float) -> float:
    if isinstance(error, RetryAfter):
        return seconds_to_wait(error)
    if isinstance(error, Conflict):
        return max(pause, _PAUSE_AFTER_CONFLICT)
    return pause


def _reason(error: Exception) -> str:
    """Describe a failure for the log. An unknown error's message may quote what was typed."""
    if isinstance(error, RetryAfter):
        return "Telegram asks for a pause"
    if isinstance(error, Conflict):
        return (
            "409 Conflict: another instance is running with this token, or a webhook is set "
            "for it. Stop the other one, then restart this one"
        )
    if is_outage(error) or isinstance(error, TelegramError):
        return str(error)[:_LONGEST_REASON]
    return type(error).__name__


async def poll(bot: Bot, receiver: Receiver, health: Health) -> None:
    """Fetch and store updates until the task is cancelled."""
    offset = None
    while True:
        offset = await keep_trying("Receiving", health, partial(_poll_once, bot, receiver, offset))


async def _poll_once(bot: Bot, receiver: Receiver, offset: int | None) -> int | None:
    """Fetch and store one batch. Return the offset that confirms it, or None if it was empty.

    An offset confirms all updates below it, and Telegram's ids can start again lower. So an offset
    is sent only until Telegram has taken it, and with a short wait.
    """
    seconds = _CONFIRMING_POLL_SECONDS if offset else _POLL_SECONDS
    began = time.monotonic()
    parameters = {"offset": offset, "timeout": seconds, "allowed_updates": WANTED_KINDS}
    answer = await call(bot, "getUpdates", parameters, seconds + _GRACE_SECONDS)
    if not isinstance(answer, list) or (answer and not any(map(is_update, answer))):
        raise NetworkError("An unreadable list of updates")
    updates = [update for update in answer if is_update(update)]
    if not updates:
        if not offset:
            await asyncio.sleep(began + _SHORTEST_POLL_SECONDS - time.monotonic())
        return None
    await receiver.store(updates)
    return int(max(update["update_id"] for update in updates)) + 1
