"""What a post has led to, kept in memory for the page that the post redirects to."""

import time
from collections import OrderedDict
from dataclasses import dataclass
from typing import Generic, TypeVar

from bot.messaging.addresses import Address
from bot.messaging.messages import Screen

_MOST_KEPT = 500
_KEPT_SECONDS = 1800

Flash = TypeVar("Flash")


@dataclass(frozen=True)
class FormReply:
    """The screen with which a form has answered a post."""

    screen: Screen
    language: str
    network: str | None
    typed: str = ""
    """A text that was refused, which goes back into its field."""


@dataclass(frozen=True)
class Feedback:
    """What a page with several forms says about the last post."""

    done: str = ""
    error: str = ""
    field: str = ""
    """The field that the error stands at. Without one, it stands at the top of the page."""
    typed: str = ""
    """What that field had, which goes back into it."""


class Flashes(Generic[Flash]):
    """Keeps the latest flash of each chat, for a limited time and number of chats."""

    def __init__(self) -> None:
        self._kept: OrderedDict[Address, tuple[Flash, float]] = OrderedDict()

    def put(self, chat: Address, flash: Flash) -> None:
        self._kept[chat] = (flash, time.monotonic() + _KEPT_SECONDS)
        self._kept.move_to_end(chat)
        if len(self._kept) > _MOST_KEPT:
            self._kept.popitem(last=False)

    def get(self, chat: Address) -> Flash | None:
        flash, _ = self._kept.get(chat, (None, None))
        return flash

    def pop(self, chat: Address) -> Flash | None:
        flash, _ = self._kept.pop(chat, (None, None))
        return flash

    def forget_old(self) -> None:
        now = time.monotonic()
        for chat in [chat for chat, (_, until) in self._kept.items() if until < now]:
            del self._kept[chat]
