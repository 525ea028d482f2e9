"""Keeps sending under Telegram's limits: in all, per chat, and per group."""

import math
from bisect import insort
from collections import deque

_MARGIN = 1.03  # messages do not arrive as evenly as they leave
_CHAT_GAP_SECONDS = 1 * _MARGIN  # a chat takes one message a second, after a short burst
_CHAT_BURST = 3
_GROUP_PER_MINUTE = 20
_GROUP_WINDOW_SECONDS = 61
_MOST_CHATS_REMEMBERED = 2000


class Pacer:
    """Says how many seconds a message has to wait; zero or less means that it may go now.

    A rate of 0 turns pacing off, but a pause that Telegram has asked for still holds. All times
    are those of `time.monotonic`.
    """

    def __init__(self, per_second: float) -> None:
        self._enabled = per_second > 0
        self._limit = max(int(per_second), 1)
        """How many messages may leave within one window."""
        self._window = self._limit / per_second * _MARGIN if self._enabled else 0
        # Notices leave a place free, so that a reply never has to wait for one.
        self._bulk_limit = max(self._limit - 1, 1)
        self._sent_at: deque[float] = deque(maxlen=self._limit)
        self._next_bulk_at = 0.0
        self._quickest_answer = math.inf
        self._caught_up_at: dict[int, float] = {}
        """When each chat, at one message a second, will have caught up with what it was sent."""
        self._sent_to_group_at: dict[int, deque[float]] = {}

    def overall_wait(self, now: float, *, bulk: bool) -> float:
        """Return the wait that the limit for all chats together demands."""
        if bulk:
            return max(self._next_bulk_at - now, self._wait_for_room(self._bulk_limit, now))
        return self._wait_for_room(self._limit, now)

    def _wait_for_room(self, limit: int, now: float) -> float:
        if len(self._sent_at) < limit:
            return 0
        return self._sent_at[-limit] + self._window - now

    def chat_wait(self, chat_id: int, now: float, *, spare: int = 0) -> float:
        """Return the wait that the limits for one chat or group demand.

        With `spare`, it is the wait until that many further messages could follow at once.
        """
        backlog = self._caught_up_at.get(chat_id, now) - now
        wait = backlog - (_CHAT_BURST - 1 - spare) * _CHAT_GAP_SECONDS
        recent = self._sent_to_group_at.get(chat_id)
        if recent and len(recent) == _GROUP_PER_MINUTE:
            wait = max(wait, recent[0] + _GROUP_WINDOW_SECONDS - now)
        return wait

    def note_sent(self, chat_id: int, now: float, *, bulk: bool = False) -> None:
        if not self._enabled:
            return
        self._sent_at.append(now)
        if bulk:  # notices are spread evenly over the window
            gap = self._window / self._bulk_limit
            self._next_bulk_at = max(self._next_bulk_at, now - gap) + gap
        if len(self._caught_up_at) > _MOST_CHATS_REMEMBERED:
            self._caught_up_at = {chat: at for chat, at in self._caught_up_at.items() if at > now}
        busy_until = max(self._caught_up_at.get(chat_id, now), now)
        self._caught_up_at[chat_id] = busy_until + _CHAT_GAP_SECONDS
        is_group = chat_id < 0
        if is_group:
            self._sent_to_group_at.setdefault(chat_id, deque(maxlen=_GROUP_PER_MINUTE)).append(now)

    def note_answered(self, sent_at: float, now: float) -> None:
        """Count a message from when it may have reached Telegram, and not from when it left.

        One whose answer took longer than the quickest may have arrived that much later.
        """
        self._quickest_answer = min(self._quickest_answer, now - sent_at)
        if sent_at in self._sent_at:
            self._sent_at.remove(sent_at)
            insort(self._sent_at, now - self._quickest_answer)

    def hold_bulk(self, until: float) -> None:
        """Hold all notices back, as after a 429, which does not say which limit was hit."""
        self._next_bulk_at = max(self._next_bulk_at, until)
