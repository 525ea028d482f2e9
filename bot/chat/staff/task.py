"""What one of the staff's forms is: its questions, a last look, and the command that it runs."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import ClassVar

from bot.chat.staff.staff_turn import StaffTurn
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Answers, Question, checked_by, text
from bot.dialogue.questions.building_questions import NETWORK
from bot.documents import outcome_text
from bot.inquiries.reasons import checked_reason
from bot.messaging.messages import Screen
from bot.records.case import Case
from bot.records.outcome import Outcome
from tariffs.problems import Phrase

REASON = Question(
    id="reason",
    title=text("Reason"),
    prompt=text("What is the reason? It goes to the owner as you write it."),
    read=checked_by(checked_reason),
)


@dataclass(frozen=True)
class Shortcut:
    """A further button under a form's review."""

    label: str
    verb: str
    value: str = ""


class Task(ABC):
    """One of the staff's forms. It is made anew for each step, from the case as it is then."""

    title: ClassVar[str]
    confirm_label: ClassVar[str]
    """The label of the button that ends the form."""
    begins_at: ClassVar[str | None] = None

    def __init__(self, turn: StaffTurn, case: Case | None) -> None:
        self.turn = turn
        self.tx = turn.tx
        self.tr = turn.tr
        self._case = case
        self.networks = [case.network] if case else turn.networks
        self.given: Mapping[str, str] = {}
        """Answers that hold until the clerk gives others."""
        self.outcome: Outcome | None = None
        """What came of the form's command on its case, once that is reported."""
        self.prepare()

    def prepare(self) -> None:  # noqa: B027 - most forms need nothing here
        """Set the form up for this step, or raise a Problem if it cannot be done."""

    @property
    def case(self) -> Case:
        return self.turn.own(self._case)

    def source(self, answers: Answers | None) -> Iterator[Question]:
        """All questions of the form. The network comes first, since the others depend on it."""
        yield NETWORK
        if answers is not None:
            yield from self.questions(answers)

    def questions(self, answers: Answers) -> Iterator[Question]:
        return iter(())

    def shortcuts(self, filled: FilledForm) -> list[Shortcut]:
        return []

    async def on_shortcut(self, filled: FilledForm, verb: str) -> bool:
        """Act on one of the form's own shortcuts. Returns False if the verb is not one of them."""
        return False

    def report(self, outcome: Outcome) -> Phrase:
        self.outcome = outcome
        return outcome_text.for_clerk(outcome, self.tx.today)

    @abstractmethod
    async def review(self, filled: FilledForm) -> Screen:
        """Show all that the clerk agrees to. If it has changed by then, they are asked again."""

    @abstractmethod
    async def finish(self, filled: FilledForm) -> Phrase:
        """Run the command, and say what came of it."""
