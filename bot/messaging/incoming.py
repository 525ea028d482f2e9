"""What reaches the bot, whatever the channel."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

from pydantic import AliasChoices, Field

from bot.messaging.actions import Action, Command
from bot.messaging.addresses import Address, without_topic
from bot.messaging.messages import Pdf, Screen
from bot.records.attachment import Attachment
from locales.folding import cleaned
from locales.translator import translatable

ONLY_FIRST_OF_LIVE = translatable(
    "Of a live location or photo, only the first place or picture is passed on."
)


@dataclass(frozen=True, slots=True, kw_only=True)
class _Message:
    """What is passed on with a text or file, beside its content."""

    origin: int | None = None
    """The channel's id for it, by which an edit is traced."""
    quote: str = ""
    forwarded_from: str = ""
    corrects: bool = False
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
    """The text was not typed, but describes this."""
    file: ClassVar[None] = None
    album: ClassVar[None] = None


@dataclass(frozen=True, slots=True)
class Upload(_Message):
    file: Attachment
    text: str = ""
    album: str | None = None


@dataclass(frozen=True, slots=True)
class Edited:
    now: Upload | Typed | Command
    origin: int


@dataclass(frozen=True, slots=True)
class Tap:
    action: Action | None


@dataclass(frozen=True, slots=True)
class Unusable:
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
    """None if it stands in another chat or topic."""
    action: Action | None = None


@dataclass(frozen=True, slots=True)
class Page:
    """What a visitor of the web site is looking at. It need not be where their form stands."""

    step: str = ""
    begin: Command | None = None
    """It was shown without storing anything, as the answer to this."""
    admit: Callable[[], None] | None = None
    """Raises a Problem if this visitor may file no more."""


@dataclass(frozen=True, slots=True)
class Incoming:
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
    """The same if the channel delivers it again."""
    version: tuple[str, str] | None = None
    """A mark for the message and one for its content, to tell a real edit from a reaction."""
    page: Page | None = None
    """Then the replies come back in the receipt, and not through the outbox."""

    @property
    def chat(self) -> Address:
        return without_topic(self.reply_to)


@dataclass(frozen=True, slots=True)
class Receipt:
    """Feedback on a tap. It is not stored: the next message says all that matters."""

    toast: str = ""
    must_be_read: bool = False
    record: str = ""
    """Replaces the tapped message, so that the chat shows what was chosen."""
    replies: Sequence[Screen | Pdf] = ()
    filed: bool = False
    """An inquiry or a subscription is stored."""
    network: str | None = None


_COMMAND = re.compile(r"/([^\W\d]\w*)(?:@(\w+))?(?:\s+(.*))?", re.DOTALL)


def read_text(text: str, own_name: str = "") -> Typed | Command | None:
    """None for a command that is addressed to another bot."""
    text = cleaned(text)
    if not (command := _COMMAND.fullmatch(text)):
        return Typed(text)
    if command[2] and own_name and command[2].lower() != own_name.lower():
        return None
    return Command(command[1].lower(), command[3] or "")
