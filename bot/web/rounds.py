"""Paces the web site. Posts that arrive together share a commit, which is called a round.

Long rounds serve a crowd best, but hold up the chats. So while somebody chats, rounds are short,
and no more requests than fit into one are let in at a time.
"""

import asyncio
import time
from dataclasses import dataclass
from typing import Any

from bot.app import App
from bot.channels.shared_commit import Result, Update, commit_together

LONG_ROUND = 100
SHORT_ROUND = 6
_CHATTING_SECONDS = 30


@dataclass(frozen=True, slots=True)
class _Waiting:
    update: Update[Any]
    result: asyncio.Future[Any]


class Rounds:
    def __init__(self, app: App) -> None:
        self._app = app
        self._line = asyncio.Semaphore(SHORT_ROUND)
        self._waiting: list[_Waiting] = []
        self._worker: asyncio.Task[None] | None = None

    @property
    def _somebody_chats(self) -> bool:
        return time.monotonic() < self._app.last_update + _CHATTING_SECONDS

    async def wait_in_line(self) -> None:
        """Holds a request back while the chats need the event loop."""
        if self._somebody_chats:
            async with self._line:
                await self._app.give_way()

    async def commit(self, update: Update[Result]) -> Result | None:
        """Returns the update's result once it is committed, or None if it was a repetition."""
        result: asyncio.Future[Result | None] = asyncio.get_running_loop().create_future()
        self._waiting.append(_Waiting(update, result))
        if not self._worker or self._worker.done():
            self._worker = asyncio.create_task(self._work())
        return await asyncio.shield(result)

    async def _work(self) -> None:
        while self._waiting:
            await self._app.give_way()
            size = SHORT_ROUND if self._somebody_chats else LONG_ROUND
            batch = self._waiting[:size]
            del self._waiting[:size]
            try:
                results = await commit_together(self._app, [waiting.update for waiting in batch])
            except Exception as error:
                for waiting in batch:
                    waiting.result.set_exception(error)
            else:
                for waiting, result in zip(batch, results, strict=True):
                    waiting.result.set_result(result)
