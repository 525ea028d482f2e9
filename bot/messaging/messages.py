"""What the bot sends. These wait in the outbox as JSON: add fields with defaults, rename none."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field, TypeAdapter

from bot.messaging.actions import Command, Packed
from bot.messaging.markup import FOLD, bold, lines, paragraphs
from bot.records.attachment import Attachment
from bot.records.offer import Offer
from bot.records.profile import Profile
from tariffs.result import Estimate


class Button(BaseModel, frozen=True):
    label: str
    action: Packed
    words: str = ""
    """Other ways to type it, separated by |; @tag stands for the vocabulary's words of that tag."""


Keyboard = list[list[Button]]


def command_button(label: str, name: str, argument: str = "", *, words: str = "") -> Button:
    """A button that does what typing /name argument does."""
    return Button(label=label, action=Command(name, argument), words=words)


def in_rows(buttons: list[Button], per_row: int = 1) -> Keyboard:
    return [buttons[start : start + per_row] for start in range(0, len(buttons), per_row)]


def flat(keyboard: Keyboard) -> list[Button]:
    return [button for row in keyboard for button in row]


class Section(BaseModel, frozen=True):
    """A part of a screen. One with nothing but a title is left out."""

    title: str = ""
    rows: list[tuple[str, str]] = []
    """Each a label with its amount or answer."""
    totals: bool = False
    """The rows are what the reader has come for."""
    items: list[str] = []
    text: str = ""

    def __str__(self) -> str:
        rows = (f"{label}: {value}" for label, value in self.rows)
        items = (f"• {item}" for item in self.items)
        body = lines(*(map(bold, rows) if self.totals else rows), *items, self.text)
        return body and lines(self.title and bold(self.title), body)


class Screen(BaseModel, frozen=True):
    """What someone is shown, in parts that a channel can lay out. `str` lays it out for a chat."""

    type: Literal["screen"] = "screen"
    lead: str = ""
    """What came of the last step."""
    warning: str = ""
    """What was wrong with it."""
    heading: str = ""
    text: str = ""
    hint: str = ""
    sections: list[Section] = []
    details: list[Section] = []
    """For those who want to know more."""
    buttons: Keyboard = []
    asks_for: Literal["text", "file"] | None = None

    role: Literal["to_staff", "to_owner", "list", "form", "alert", "greeting"] | None = None
    """A reply to either side's talk is passed on. An alert that fails is not reported in turn."""
    lists: list[int] = []
    """The inquiries that a list names, so that deleting one of them blanks it."""
    entry: int | None = None
    """The entry of the inquiry's history that it passes on."""
    under_card: bool = False
    replaces: int | None = None
    # For a channel that shows it at once, as a page. They are not stored.
    step: str = Field("", exclude=True)
    wants_number: bool = Field(False, exclude=True)
    priced: tuple[Estimate, Profile] | None = Field(None, exclude=True)

    def __str__(self) -> str:
        head = lines(self.heading and bold(self.heading), self.text, self.hint)
        warning = self.warning and "⚠️ " + self.warning
        details = paragraphs(*map(str, self.details))
        parts = *map(str, self.sections), details and FOLD + details
        return paragraphs(self.lead, warning, head, *parts)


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


class OfferPdf(BaseModel, frozen=True):
    """The sent offer of that number, or a draft. The outbox item names its inquiry."""

    type: Literal["offer"] = "offer"
    number: int = 0
    draft: Offer | None = None


class File(BaseModel, frozen=True):
    type: Literal["file"] = "file"
    file: Attachment
    caption: str
    role: Literal["to_staff", "to_owner", "paper"] = "paper"
    entry: int | None = None
    buttons: Keyboard = []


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


class PricedList(BaseModel, frozen=True):
    """The answer to a clerk's table of buildings."""

    type: Literal["priced_list"] = "priced_list"
    file: Attachment
    network: str
    language: str


class Retraction(BaseModel, frozen=True):
    """Takes a message back: it is overwritten with `text`, or deleted if it is a file."""

    type: Literal["retraction"] = "retraction"
    message_id: int
    text: str = ""
    is_file: bool = False
    if_it_stays: str = ""
    """What the chat is told if that cannot be done."""


class Mail(BaseModel, frozen=True):
    """The inquiry that the outbox item belongs to, as it is when this is sent; or a warning."""

    type: Literal["mail"] = "mail"
    is_news: bool = False
    has_new_file: bool = False
    warning: str = ""


class OwnerMail(BaseModel, frozen=True):
    """To a visitor of the web site: the code, then the link, then each letter on their page."""

    type: Literal["owner_mail"] = "owner_mail"
    what: Literal["code", "link", "letter"]
    letter: int = 0
    is_notice: bool = False


Message = (
    Screen
    | Card
    | Pdf
    | OfferPdf
    | File
    | Download
    | Export
    | PricedList
    | Retraction
    | Mail
    | OwnerMail
)
_ADAPTER: TypeAdapter[Message] = TypeAdapter(Annotated[Message, Field(discriminator="type")])


def read_message(payload: str) -> Message:
    return _ADAPTER.validate_json(payload)


def peek(payload: str) -> Message | None:
    """For those who only look through the outbox: an unreadable item is its channel's to report."""
    try:
        return read_message(payload)
    except ValueError:
        return None
