"""A conversation. It is stored as JSON: add fields with defaults, and rename none."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from pydantic import BaseModel, Field

from bot.chat.events import Attachment
from bot.chat.messages import Button
from bot.settings import Settings
from locales.translator import DEFAULT, Translator
from tariffs.catalogue import Catalogue

Goal = Literal["inquiry", "capacity", "termination"]


class Form(BaseModel):
    id: str
    goal: Goal = "inquiry"
    answers: dict[str, str] = Field(default_factory=dict)
    """By question id. An empty answer is one that was skipped."""
    inquiring: bool = False
    """The owner has gone on from the estimate to their contact details."""
    focus: str | None = None
    """A question or menu that is shown instead of the next unanswered question."""
    editing: bool = False
    """The focus was chosen from the estimate or summary, and going back leads there."""
    doubts: list[str] = Field(default_factory=list)
    """What the last answer could mean; the owner has been asked which."""
    files: list[Attachment] = Field(default_factory=list)
    prices_seen: str = ""
    touched: float = 0


class Held(BaseModel, frozen=True):
    text: str
    file: Attachment | None = None
    album: str | None = None


class Conversation(BaseModel):
    language: str | None = None
    """Chosen by command; otherwise that of the Telegram profile applies."""
    profile_language: str = DEFAULT
    form: Form | None = None
    earlier: Form | None = None
    """A finished estimate that /start has replaced, or the fresh form that /start offers."""
    side: Form | None = None
    """An existing customer's question. While it is open, it gets the answers."""
    last_form: int = 0
    buttons: list[Button] = Field(default_factory=list)
    """Those of the form that work now, by tap or typed."""
    aside: list[Button] = Field(default_factory=list)
    """Those of the last reply, if it was not the form's."""
    redirects: dict[str, str] = Field(default_factory=dict)
    """What the buttons of the form that was sent last do now."""
    last_tap: str = ""
    album: str = ""
    heard: dict[str, float] = Field(default_factory=dict)
    """When each inquiry was last talked about with staff, by reference."""
    unsettled: bool = False
    """There has been talk with staff since the form was last used: text may be for either."""
    writing_to: str = ""
    """The reference that the owner has chosen to write about."""
    held: list[Held] = Field(default_factory=list)
    """What the owner has sent without it being clear to whom; they have been asked."""


@dataclass(frozen=True)
class World:
    """All that the dialogue knows beside the conversation."""

    tr: Translator
    now: datetime
    settings: Settings
    catalogue: Catalogue
    networks: list[str]
    """Those that are served and have a tariff today."""
    in_terminal: bool = False

    @property
    def today(self) -> date:
        return self.now.date()
