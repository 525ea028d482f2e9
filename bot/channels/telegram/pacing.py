"""Keeps sending under Telegram's limits: in all, per chat, and per group."""

import math
from bisect import insort
from collections import deque

_MARGIN = 1.03  # messages do not arrive as evenly as they leave
_CHAT_BURST = 3
_GROUP_PER_MINUTE = 20


class Pacer:
    """Answers with the seconds to wait. A rate of 0 turns pacing off; a 429 still holds."""

    def __init__(self, per_second: float) -> None:
        self._on = per_second > 0
        self._limit = max(int(per_second), 1)
        self._window = self._limit / per_second * _MARGIN if self._on else 0
        # Notices leave a place free, so that a reply never has to wait for one.
        self._bulk_limit = max(self._limit - 1, 1)
        self._sent: deque[float] = deque(maxlen=self._limit)
        self._next_bulk = 0.0
        self._quickest = math.inf
        self._rested: dict[int, float] = {}
        """When each chat, at one message a second, will have caught up with what it was sent."""
        self._groups: dict[int, deque[float]] = {}

    def _room_in(self, limit: int, now: float) -> float:
        return self._sent[-limit] + self._window - now if len(self._sent) >= limit else 0

    def overall_wait(self, now: float, *, bulk: bool) -> float:
        if bulk:
            return max(self._next_bulk - now, self._room_in(self._bulk_limit, now))
        return self._room_in(self._limit, now)

    def chat_wait(self, chat_id: int, now: float, *, spare: int = 0) -> float:
        """`spare` asks for that many further messages to be possible at once."""
        wait = self._rested.get(chat_id, now) - now - (_CHAT_BURST - 1 - spare) * _MARGIN
        if (recent := self._groups.get(chat_id)) and len(recent) == _GROUP_PER_MINUTE:
            wait = max(wait, recent[0] + 61 - now)
        return wait

    def note_sent(self, chat_id: int, now: float, *, bulk: bool = False) -> None:
        if not self._on:
            return
        self._sent.append(now)
        if bulk:
            gap = self._window / self._bulk_limit
            self._next_bulk = max(self._next_bulk, now - gap) + gap
        if len(self._rested) > 2000:
            self._rested = {chat: at for chat, at in self._rested.items() if at > now}
        self._rested[chat_id] = max(self._rested.get(chat_id, now), now) + _MARGIN
        if chat_id < 0:
            self._groups.setdefault(chat_id, deque(maxlen=_GROUP_PER_MINUTE)).append(now)

    def note_answered(self, sent_at: float, now: float) -> None:
        """A message that was slower than the quickest may have arrived that much later."""
        self._quickest = min(self._quickest, now - sent_at)
        if sent_at in self._sent:
            self._sent.remove(sent_at)
            insort(self._sent, now - self._quickest)

    def hold_bulk(self, until: float) -> None:
        """A 429 does not say which limit was hit, so all that can wait does."""
        self._next_bulk = max(self._next_bulk, until)
