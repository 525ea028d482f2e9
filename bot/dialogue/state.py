"""The state of an owner's conversation.

It is stored as JSON, so add fields with defaults and rename none.
"""

import logging
from decimal import Decimal
from typing import Literal

from pydantic import BaseModel, Field, ValidationError

from bot.messaging.actions import Packed
from bot.messaging.incoming import Said
from bot.messaging.messages import Button
from bot.records.attachment import Attachment

log = logging.getLogger(__name__)

Goal = Literal["inquiry", "capacity", "termination", "question"]
"""What a form is for."""

_NAME_IN_A_LABEL = 30
"""A button that offers a name may have only its first characters."""


class Statement(BaseModel, frozen=True):
    """What a message has said about a question. It is judged when that question comes up."""

    choice: str | None = None
    values: list[Decimal] = []
    unit: str | None = None
    sure: bool = True
    likely: list[Decimal] = []
    """What is probably meant, if the number is not to be taken as it stands."""

    def doubted(self) -> "Statement":
        """The same statement, which is asked about before it counts."""
        return self.model_copy(update={"sure": False})


class Form(BaseModel):
    """A form's answers, and where the owner stands in it."""

    id: str
    goal: Goal = "inquiry"
    answers: dict[str, str] = Field(default_factory=dict)
    """The answers by question id. An empty answer is one that was skipped."""
    inquiring: bool = False
    """The owner has gone on from the estimate to their contact details."""
    straight: bool = False
    """The form has no result to show before its questions about the contact."""
    focus: str | None = None
    """A question or menu that is shown instead of the next unanswered question."""
    editing: bool = False
    """The focus was chosen from the estimate or summary, and going back leads there."""
    doubts: list[str] = Field(default_factory=list)
    """What the last answer could mean; the owner has been asked which."""
    said: dict[str, Statement] = Field(default_factory=dict)
    """What typed messages have said about questions that have not come up yet, by their id."""
    files: list[Attachment] = Field(default_factory=list)
    prices_seen: str = ""
    """A checksum of the amounts that the owner saw last."""
    touched: float = 0
    """When the form was last shown."""
    buttons: list[Button] = Field(default_factory=list)
    """The buttons of its last screen, which can now be tapped or typed."""


class ForStaff(BaseModel, frozen=True):
    reference: str
    otherwise: Literal["for_form", "unclear"] = "unclear"


class JoinsHeld(BaseModel, frozen=True):
    batch: int


NextText = Literal["for_form", "unclear"] | JoinsHeld | ForStaff
"""What the next text or file is for.

for_form    the open form, if there is one
unclear     staff and owner have talked since the form was last used, so it may be for either
JoinsHeld   the owner has just been asked whom those held messages are for
ForStaff    the owner has chosen to write about that inquiry
"""


class SentForm(BaseModel, frozen=True):
    """A form that was sent. Its buttons are still on the screen, and now refer to the inquiry."""

    reference: str
    actions: list[Packed]


class Album(BaseModel):
    """Files that were sent together. Each outcome is reported once, and all go the same way."""

    id: str
    reported: list[str] = Field(default_factory=list)
    reference: str = ""


class Conversation(BaseModel):
    language: str | None = None
    """The language that the owner has chosen by command. Without one, the channel's applies."""
    form: Form | None = None
    side: Form | None = None
    """A short form beside the main one. While it is open, it gets the answers."""
    answered: Form | None = None
    """The last such form, which can still become a request to the staff."""
    previous: Form | None = None
    """A finished estimate that /start has replaced."""
    offered: Form | None = None
    """The fresh form that /start has just offered instead of the open one."""
    sent: SentForm | None = None
    last_form: int = 0
    """The number that the id of the newest form was made from."""
    next_text: NextText = "for_form"
    held: dict[int, list[Said]] = Field(default_factory=dict)
    """Messages that may be for the staff, by batch. Each is held until the owner says."""
    buttons: list[Button] = Field(default_factory=list)
    """The buttons of the last reply, unless that was a form's screen."""
    last_tap: Packed | None = None
    """The button that was tapped last, so that a double tap gets no second reply."""
    album: Album | None = None

    @property
    def forms(self) -> list[Form]:
        every = [self.side, self.answered, self.form, self.previous, self.offered]
        return [form for form in every if form]

    def emptied(self) -> "Conversation":
        """Returns the conversation without anything that the owner has typed or sent."""
        return Conversation(language=self.language, sent=self.sent, last_form=self.last_form)

    def without(self, name: str) -> "Conversation":
        """Removes that name and its contact, which a form may have taken over from an inquiry."""
        in_a_label = name[:_NAME_IN_A_LABEL]
        for form in self.forms:
            form.buttons = [button for button in form.buttons if in_a_label not in button.label]
            if form.answers.get("name") == name:
                del form.answers["name"]
                form.answers.pop("contact", None)
        return self

    def stored(self) -> str:
        return self.model_dump_json(exclude_defaults=True)


def read_conversation(stored: str) -> Conversation:
    try:
        return Conversation.model_validate_json(stored)
    except ValidationError:
        log.error("A stored conversation is unreadable and begins anew")
        return Conversation()
