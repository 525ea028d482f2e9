"""What a question is, and which one comes next.

Questions are declared, not chained. The next is the first that applies and lacks a valid answer,
so going back, editing and resuming need no paths of their own.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from bot.dialogue.state import World
from tariffs.tariff import Tariff

SKIPPED = ""


@dataclass
class Scene:
    """The world, and the valid answers to the questions so far."""

    world: World
    answers: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.tr = self.world.tr

    @property
    def tariff(self) -> Tariff:
        return self.world.catalogue.tariff(self.answers["network"], self.world.today)

    def number(self, question: str) -> Decimal | None:
        """The number in an answer such as "2400 l"; None if it was skipped or not asked."""
        answer = self.answers.get(question)
        return Decimal(answer.partition(" ")[0]) if answer else None


@dataclass(frozen=True)
class Choice:
    value: str
    label: str
    words: str = ""


@dataclass(frozen=True)
class Hint:
    """Why the text is no answer."""

    text: str


@dataclass(frozen=True)
class Doubt:
    """The text may mean one of these answers, and the owner is asked."""

    text: str
    values: list[str]


Reader = Callable[[Scene, str], str | Hint | Doubt]


@dataclass(frozen=True, kw_only=True)
class Question:
    id: str
    title: Callable[[Scene], str]
    prompt: Callable[[Scene], str]
    choices: Callable[[Scene], list[Choice]] = lambda scene: []
    read: Reader | None = None
    """Reads typed text. Without it, only the choices are answers."""
    show: Callable[[Scene, str], str] = lambda scene, answer: answer
    applies: Callable[[Scene], bool] = lambda scene: True
    fits: Callable[[Scene, str], bool] = lambda scene, answer: True
    """Whether an earlier answer still holds now that others may have changed."""
    explanation: str = ""
    resets: Callable[[Scene, str], tuple[str, ...]] = lambda scene, answer: ()
    """The questions to ask again if this one gets that new answer."""
    part: Literal["building", "contact"] = "building"
    optional: bool = False
    """Asked only if the owner opens it."""
    number: int | None = None

    def holds(self, scene: Scene, answer: str) -> bool:
        if self.read is None and all(choice.value != answer for choice in self.choices(scene)):
            return False
        return self.fits(scene, answer)

    def shown(self, scene: Scene, answer: str) -> str:
        labels = {choice.value: choice.label for choice in self.choices(scene)}
        if answer in labels and (self.read is None or answer == SKIPPED):
            return labels[answer]
        return self.show(scene, answer) if answer else "–"


def text(message: str) -> Callable[[Scene], str]:
    """A fixed title or prompt; the catalogues pick it up here."""
    return lambda scene: scene.tr(message)


@dataclass(frozen=True)
class Progress:
    questions: list[Question]
    """All that apply, up to and including the next."""
    next: Question | None

    def find(self, question_id: str | None) -> Question | None:
        return next((q for q in self.questions if q.id == question_id), None)

    def before(self, question: Question | None) -> Question | None:
        """The question to go back to from this one, or from the end."""
        earlier = self.questions[: self.questions.index(question)] if question else self.questions
        return next((q for q in reversed(earlier) if not q.optional), None)


def walk(
    scene: Scene, questions: Iterable[Question], answers: Mapping[str, str], *, inquiring: bool
) -> Progress:
    """Answers that do not apply are passed over but kept: they count again once they do."""
    found = []
    for question in questions:
        if (question.part == "contact" and not inquiring) or not question.applies(scene):
            continue
        found.append(question)
        answer = answers.get(question.id)
        if answer is not None and question.holds(scene, answer):
            scene.answers[question.id] = answer
        elif not question.optional:
            return Progress(found, question)
    return Progress(found, None)
