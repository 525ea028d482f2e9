"""What one of the staff's forms is: its questions, a last look, and what then happens."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import ClassVar

from bot.chat.staff.staff_turn import StaffTurn
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Answers, Question, text
from bot.dialogue.questions.building import NETWORK
from bot.dialogue.questions.contact import read_remark
from bot.messaging.messages import Screen
from storage.inquiries import Inquiry
from tariffs.problems import Phrase

REASON = Question(
    id="reason",
    title=text("Reason"),
    prompt=text("What is the reason? It goes to the owner as you write it."),
    read=read_remark,
)


class Task(ABC):
    """It is made anew for each step, and raises a Problem if it can no longer be done."""

    title: ClassVar[str]
    do_it: ClassVar[str]
    """The label of the button that ends it."""
    begins_at: ClassVar[str | None] = None
    takes_anonymous: ClassVar[bool] = True

    def __init__(self, turn: StaffTurn, inquiry: Inquiry | None) -> None:
        self.turn, self.tx, self.tr, self._inquiry = turn, turn.tx, turn.tr, inquiry
        self.networks = [inquiry.network] if inquiry else turn.networks
        self.given: Mapping[str, str] = {}
        """Answers that hold until the clerk gives others."""
        self.prepare()

    def prepare(self) -> None:  # noqa: B027 - most forms need nothing here
        """Set the form up for this step, or raise a Problem if it cannot be done."""

    @property
    def inquiry(self) -> Inquiry:
        return self.turn.own(self._inquiry)

    def source(self, answers: Answers | None) -> Iterator[Question]:
        yield NETWORK
        yield from () if answers is None else self.questions(answers)

    def questions(self, answers: Answers) -> Iterator[Question]:
        return iter(())

    def shortcuts(self, filled: FilledForm) -> list[tuple[str, str, str]]:
        """More buttons under the review: label, verb and value."""
        return []

    async def on_shortcut(self, filled: FilledForm, verb: str) -> bool:
        return False

    @abstractmethod
    async def review(self, filled: FilledForm) -> Screen:
        """All that the clerk agrees to. If it reads otherwise by then, they are asked again."""

    @abstractmethod
    async def finish(self, filled: FilledForm) -> Phrase: ...
