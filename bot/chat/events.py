"""What reaches the bot, whatever the channel."""

import re
from dataclasses import dataclass
from typing import ClassVar, Literal

from bot.chat.actions import Action, Command
from bot.chat.addresses import Address, without_topic
from bot.records.attachment import Attachment
from locales.folding import cleaned


@dataclass(frozen=True, slots=True)
class Typed:
    text: str
    file: ClassVar[None] = None
    album: ClassVar[None] = None


@dataclass(frozen=True, slots=True)
class Upload:
    file: Attachment
    text: str = ""
    album: str | None = None


@dataclass(frozen=True, slots=True)
class Tap:
    action: Action | None
    message_id: int | None = None


@dataclass(frozen=True, slots=True)
class Unusable:
    what: Literal["edit", "voice", "sticker", "location", "other"]
    album: str | None = None


@dataclass(frozen=True, slots=True)
class Membership:
    """The bot was blocked or removed (`present` is false), or let in again."""

    present: bool


@dataclass(frozen=True, slots=True)
class Relocation:
    """A chat has a new address."""

    old: Address
    new: Address


Said = Upload | Typed
Event = Said | Command | Tap | Unusable | Membership | Relocation


@dataclass(frozen=True, slots=True)
class Quoted:
    """The bot's own message that someone replies to, with the action of its first button."""

    message_id: int
    action: Action | None = None


@dataclass(frozen=True, slots=True)
class Incoming:
    reply_to: Address
    event: Event
    private: bool = True
    sender: str = ""
    title: str = ""
    language_code: str | None = None
    quoted: Quoted | None = None
    key: tuple[int, str] | None = None
    """The same if the channel delivers it again."""

    @property
    def chat(self) -> Address:
        return without_topic(self.reply_to)


@dataclass(frozen=True, slots=True)
class Receipt:
    """Feedback on a tap. It is not stored: the next message says all that matters."""

    toast: str = ""
    record: str = ""
    """Replaces the tapped message, so that the chat shows what was chosen."""


_COMMAND = re.compile(r"/([^\W\d]\w*)(?:@(\w+))?(?:\s+(.*))?", re.DOTALL)


def read_text(text: str, own_name: str = "") -> Typed | Command | None:
    """None for a command that is addressed to another bot."""
    text = cleaned(text)
    if not (command := _COMMAND.fullmatch(text)):
        return Typed(text)
    if command[2] and own_name and command[2].lower() != own_name.lower():
        return None
    return Command(command[1].lower(), command[3] or "")
