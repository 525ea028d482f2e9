"""Long polling, and patience with a Telegram that does not answer."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from functools import partial
from typing import TypeVar

from telegram import Bot
from telegram.error import Conflict, InvalidToken, NetworkError, RetryAfter, TelegramError

from bot.channels.health import Health
from bot.channels.telegram.client import call, refused_token, seconds_of
from bot.channels.telegram.receiver import Receiver, is_update
from bot.channels.telegram.updates import WANTED
from storage.database import is_outage

log = logging.getLogger(__name__)
T = TypeVar("T")

_POLL_SECONDS = 25
_GRACE_SECONDS = 10
_LONGEST_PAUSE = 15


async def patiently(what: str, health: Health, attempt: Callable[[], Awaitable[T]]) -> T:
    """Try until it works, with growing pauses. Only a refused token ends it."""
    pause = 0.25
    while True:
        try:
            result = await attempt()
        except InvalidToken:
            raise refused_token() from None
        except RetryAfter as error:
            wait, why = seconds_of(error), "Telegram asks for a pause"
        except Conflict:
            wait = max(pause, 2)
            why = (
                "409 Conflict: another instance is running with this token, or a webhook is set "
                "for it. Stop the other one, then restart this one"
            )
        except Exception as error:
            known = is_outage(error) or isinstance(error, TelegramError)
            wait, why = pause, str(error)[:100] if known else type(error).__name__
        else:
            if pause > 0.25:
                log.info("%s works again", what)
            health.succeeded()
            return result
        log.warning("%s failed (%s); next try in %.1f s", what, why, wait)
        health.failed()
        await asyncio.sleep(wait)
        pause = min(2 * pause, _LONGEST_PAUSE)


async def poll(bot: Bot, receiver: Receiver, health: Health) -> None:
    async def fetch_and_store(offset: int | None) -> int | None:
        # An offset confirms all below it, and ids can start again lower. So it is sent only
        # until Telegram has taken it, and with a short wait.
        seconds = 1 if offset else _POLL_SECONDS
        began = time.monotonic()
        wanted = {"offset": offset, "timeout": seconds, "allowed_updates": WANTED}
        updates = await call(bot, "getUpdates", wanted, seconds + _GRACE_SECONDS)
        if not isinstance(updates, list) or (updates and not any(map(is_update, updates))):
            raise NetworkError("An unreadable list of updates")
        if not (updates := list(filter(is_update, updates))):
            if not offset:
                await asyncio.sleep(began + 0.2 - time.monotonic())  # a server that never waits
            return None
        await receiver.store(updates)
        return int(max(update["update_id"] for update in updates)) + 1

    offset = None
    while True:
        offset = await patiently("Receiving", health, partial(fetch_and_store, offset))
