"""What reaches the bot, whatever the channel."""

import re
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

from pydantic import AliasChoices, Field

from bot.messaging.actions import Action, Command
from bot.messaging.addresses import Address, without_topic
from bot.messaging.markup import as_plain
from bot.records.attachment import Attachment
from locales.folding import cleaned
from locales.translator import translatable
from tariffs.problems import Problem

MAX_TEXT = 4096
ONLY_FIRST_OF_LIVE = translatable(
    "Of a live location or photo, only the first place or picture is passed on."
)


@dataclass(frozen=True, slots=True, kw_only=True)
class _Message:
    """What is passed on with a text or file, beside its content."""

    origin: int | None = None
    """The channel's id for the message, by which an edit is traced."""
    quote: str = ""
    forwarded_from: str = ""
    corrects: bool = False
    """It is the edited form of an earlier message."""
    was_live: Annotated[bool, Field(validation_alias=AliasChoices("was_live", "stilled"))] = False
    """It was a live location or photo. Earlier releases stored this as "stilled"."""


@dataclass(frozen=True, slots=True)
class Contact:
    name: str
    phone: str


@dataclass(frozen=True, slots=True)
class Typed(_Message):
    text: str
    shared: Contact | Literal["location"] | None = None
    """The contact card or location that the text describes, if it was not really typed."""
    file: ClassVar[None] = None
    album: ClassVar[None] = None

    @property
    def is_too_long(self) -> bool:
        return len(as_plain(self.text)) > MAX_TEXT


@dataclass(frozen=True, slots=True)
class Upload(_Message):
    file: Attachment
    text: str = ""
    album: str | None = None


@dataclass(frozen=True, slots=True)
class Edited:
    """The message with the id `origin` has been edited, and now reads differently."""

    now: Upload | Typed | Command
    origin: int


@dataclass(frozen=True, slots=True)
class Tap:
    """A button was pressed. Its action is None if it cannot be read."""

    action: Action | None


@dataclass(frozen=True, slots=True)
class Unusable:
    """A kind of message that the bot can do nothing with."""

    what: Literal["sticker", "other"]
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
Event = Said | Edited | Command | Tap | Unusable | Membership | Relocation


@dataclass(frozen=True, slots=True)
class Quoted:
    """The bot's own message that someone replies to, with the action of its first button."""

    message_id: int | None
    """It is None if the message stands in another chat or topic."""
    action: Action | None = None


@dataclass(frozen=True, slots=True)
class Incoming:
    """An event in a chat, with who has caused it and where."""

    reply_to: Address
    event: Event
    private: bool = True
    sender: str = ""
    user: str = ""
    """The channel's id for the sender; empty for an anonymous one."""
    title: str = ""
    language_code: str | None = None
    quoted: Quoted | None = None
    quote: str = ""
    """The part of another message that a command quotes."""
    message_id: int | None = None
    key: tuple[int, str] | None = None
    """An id and a checksum, which are the same if the channel delivers it again."""
    version: tuple[str, str] | None = None
    """A mark for the message and one for its content, to tell a real edit from a reaction."""

    @property
    def chat(self) -> Address:
        return without_topic(self.reply_to)


@dataclass(frozen=True, slots=True)
class Receipt:
    """Feedback on a tap. It is not stored: the next message says all that matters."""

    toast: str = ""
    must_be_read: bool = False
    record: str = ""
    """A text that replaces the tapped message, so that the chat shows what was chosen."""


_COMMAND = re.compile(r"/(?P<name>[^\W\d]\w*)(?:@(?P<bot>\w+))?(?:\s+(?P<argument>.*))?", re.DOTALL)


def read_text(text: str, own_name: str = "") -> Typed | Command | None:
    """Reads a typed text or command. Returns None for a command addressed to another bot."""
    text = cleaned(text)
    command = _COMMAND.fullmatch(text)
    if command is None:
        return Typed(text)
    if command["bot"] and own_name and command["bot"].lower() != own_name.lower():
        return None
    return Command(command["name"].lower(), command["argument"] or "")


def text_too_long() -> Problem:
    return Problem("A text may have {limit} characters at most.", limit=MAX_TEXT)
