"""Takes updates in, by polling or webhook alike: store first, acknowledge afterwards."""

import logging
from typing import Any

from telegram import User

from bot.app import App
from bot.channels.inbox import Inbox
from bot.channels.telegram.sender import Sender
from bot.channels.telegram.updates import read_update
from bot.messaging.incoming import Tap

log = logging.getLogger(__name__)

_UPDATES_PER_COMMIT = 25  # so that the first replies to a crowd leave while the rest is handled
_UPDATE_ID_LIMIT = 2**62  # well within SQLite's integers


def is_update(raw: object) -> bool:
    """Whether some JSON is an object with a usable update id."""
    update_id = raw.get("update_id") if isinstance(raw, dict) else None
    return type(update_id) is int and abs(update_id) < _UPDATE_ID_LIMIT


class Receiver:
    """Reads Telegram's updates, hands them to the inbox, and has taps acknowledged."""

    def __init__(self, app: App, me: User, sender: Sender) -> None:
        self._inbox = Inbox(app)
        self._me = me
        self._sender = sender

    async def store(self, updates: list[dict[str, Any]]) -> None:
        """Handle updates. When this returns, they are on disk and may be confirmed to Telegram."""
        for start in range(0, len(updates), _UPDATES_PER_COMMIT):
            await self._store_batch(updates[start : start + _UPDATES_PER_COMMIT])

    async def _store_batch(self, updates: list[dict[str, Any]]) -> None:
        arrivals = []
        query_ids = []
        for raw in updates:
            try:
                incoming = read_update(raw, self._me)
            except Exception:
                log.exception("Update %d is unreadable and is skipped", raw["update_id"])
                continue
            if incoming:
                arrivals.append(incoming)
                query_ids.append(raw.get("callback_query", {}).get("id"))
                if incoming.quoted:
                    await self._sender.wait_until_recorded(incoming.reply_to)
        receipts = await self._inbox.handle(arrivals) if arrivals else []
        for arrival, query_id, receipt in zip(arrivals, query_ids, receipts, strict=True):
            if isinstance(arrival.event, Tap):
                self._sender.acknowledge(query_id, arrival.reply_to, arrival.message_id, receipt)
