"""What the bot sends. These wait in the outbox as JSON: add fields with defaults, rename none."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field, TypeAdapter

from bot.chat.events import Attachment
from bot.records.profile import Profile
from tariffs.result import Estimate

COMMAND = "c:"


class Button(BaseModel, frozen=True):
    label: str
    data: str
    words: str = ""
    """Other ways to type it, separated by |."""


Keyboard = list[list[Button]]


def command_button(label: str, command: str, words: str = "") -> Button:
    """A button that does what typing /command does."""
    return Button(label=label, data=COMMAND + command, words=words)


def in_rows(buttons: list[Button], per_row: int = 1) -> Keyboard:
    return [buttons[start : start + per_row] for start in range(0, len(buttons), per_row)]


class Text(BaseModel, frozen=True):
    type: Literal["text"] = "text"
    text: str
    buttons: Keyboard = []
    asks_for_text: bool = False
    talk: bool = False
    """Part of the talk between staff and owner: a reply to it is passed on."""
    under_card: bool = False
    replaces: int | None = None
    lists: list[int] = []
    """The inquiries that it names, so that deleting one of them blanks it."""
    alert: bool = False
    """Reports a fault. If it fails itself, that is not reported in turn."""


class Card(BaseModel, frozen=True):
    """Shows the inquiry as it is when this is sent; in place, unless `anew`."""

    type: Literal["card"] = "card"
    anew: bool = False


class Pdf(BaseModel, frozen=True):
    """Of the given estimate, or else of the inquiry that the outbox item belongs to."""

    type: Literal["pdf"] = "pdf"
    language: str
    profile: Profile | None = None
    estimate: Estimate | None = None
    buttons: Keyboard = []


class File(BaseModel, frozen=True):
    type: Literal["file"] = "file"
    file: Attachment
    caption: str
    talk: bool = False


class Download(BaseModel, frozen=True):
    type: Literal["download"] = "download"
    name: str
    content: str


class Export(BaseModel, frozen=True):
    type: Literal["export"] = "export"
    format: Literal["xlsx", "csv", "json"]
    networks: list[str]
    statuses: list[str] = []
    since: float | None = None
    until: float | None = None


class Retraction(BaseModel, frozen=True):
    """Takes a message back: a text is overwritten with `text`, a file is deleted."""

    type: Literal["retraction"] = "retraction"
    message_id: int
    text: str = ""


class Mail(BaseModel, frozen=True):
    type: Literal["mail"] = "mail"


Message = Text | Card | Pdf | File | Download | Export | Retraction | Mail
_ADAPTER: TypeAdapter[Message] = TypeAdapter(Annotated[Message, Field(discriminator="type")])


def read_message(payload: str) -> Message:
    return _ADAPTER.validate_json(payload)
