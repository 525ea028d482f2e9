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

_PER_COMMIT = 25  # the first replies of a crowd leave while the rest is handled


def is_update(raw: object) -> bool:
    update_id = raw.get("update_id") if isinstance(raw, dict) else None
    return type(update_id) is int and abs(update_id) < 2**62


class Receiver:
    def __init__(self, app: App, me: User, sender: Sender) -> None:
        self._inbox = Inbox(app)
        self._me = me
        self._sender = sender

    async def store(self, updates: list[dict[str, Any]]) -> None:
        """When this returns, the updates are on disk and may be confirmed to Telegram."""
        for start in range(0, len(updates), _PER_COMMIT):
            await self._store(updates[start : start + _PER_COMMIT])

    async def _store(self, updates: list[dict[str, Any]]) -> None:
        arrivals, queries = [], []
        for raw in updates:
            try:
                incoming = read_update(raw, self._me)
            except Exception:
                log.exception("Update %d is unreadable and is skipped", raw["update_id"])
                continue
            if incoming:
                arrivals.append(incoming)
                queries.append(raw.get("callback_query", {}).get("id"))
                if incoming.quoted:
                    await self._sender.recorded(incoming.reply_to)
        receipts = await self._inbox.handle(arrivals) if arrivals else []
        for arrival, query_id, receipt in zip(arrivals, queries, receipts, strict=True):
            if isinstance(arrival.event, Tap):
                self._sender.acknowledge(query_id, arrival.reply_to, arrival.message_id, receipt)
