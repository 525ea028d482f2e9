"""What a question is, and which one comes next.

Questions are declared, not chained. The next is the first that applies and lacks a valid answer,
so going back, editing and resuming need no paths of their own.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Literal

from locales.translator import Translator, translatable
from tariffs.catalogue import Catalogue
from tariffs.tariff import Tariff

SKIPPED = ""


@dataclass
class Answers(dict[str, str]):
    """The valid answers to the questions so far, by id, with what is needed to judge the next."""

    tr: Translator
    today: date
    catalogue: Catalogue
    networks: list[str]
    given: Mapping[str, str]
    """All that the form holds, valid or not."""
    earlier: Mapping[str, str] = field(default_factory=dict)
    """Name and contact of the owner's last inquiry."""
    on_web: bool = False
    database: Path | None = None
    """The registers of buildings lie beside it."""

    @property
    def tariff(self) -> Tariff:
        return self.catalogue.tariff(self["network"], self.today)

    def number(self, question: str) -> Decimal | None:
        """The number in an answer such as "2400 l"; None if it was skipped or not asked."""
        answer = self.get(question)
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
    labels: list[str] | None = None


@dataclass(frozen=True)
class Measure:
    """The number that a question takes. Answers are stored as "12.5 kW"."""

    units: tuple[str, ...]
    example: int
    check: Callable[[Decimal, str], object]
    """Raises a Problem if a value in that unit is beyond the limits."""
    usual: Callable[[Decimal, str], bool] = lambda value, unit: True
    meaning: str = translatable("Do you mean {value}?")
    """Asks back, and spells out what the number would be taken for."""


Reader = Callable[[Answers, str], str | Hint | Doubt]


@dataclass(frozen=True, kw_only=True)
class Question:
    id: str
    title: Callable[[Answers], str]
    prompt: Callable[[Answers], str]
    hint: Callable[[Answers], str] = lambda answers: ""
    choices: Callable[[Answers], list[Choice]] = lambda answers: []
    values: Callable[[Answers], Collection[str]] | None = None
    """Those of the choices, where that is quicker than writing their labels."""
    read: Reader | None = None
    """Reads typed text. Without it, only the choices are answers."""
    measure: Callable[[Answers], Measure] | None = None
    show: Callable[[Answers, str], str] = lambda answers, answer: answer
    applies: Callable[[Answers], bool] = lambda answers: True
    fits: Callable[[Answers, str], bool] = lambda answers, answer: True
    """Whether an earlier answer still holds now that others may have changed."""
    explanation: str = ""
    resets: Callable[[Answers, str], tuple[str, ...]] = lambda answers, answer: ()
    """The questions to ask again if this one gets that new answer."""
    stands_for: Callable[[Answers, str], Mapping[str, str]] = lambda answers, answer: {}
    """The answers to store in place of this one."""
    part: Literal["building", "contact"] = "building"
    optional: bool = False
    """Asked only if the owner opens it."""
    counted: bool = False
    """It is one of those that the owner sees numbered."""
    stand_in: str | None = None
    """Its answer if the tariff leaves it out."""
    subject: str = ""
    """What its number is about, if a sentence can answer it: load, line, fuel, area or cost."""

    def holds(self, answers: Answers, answer: str) -> bool:
        if self.read is None:
            known = (
                self.values(answers) if self.values else [c.value for c in self.choices(answers)]
            )
            if answer not in known:
                return False
        return self.fits(answers, answer)

    def shown(self, answers: Answers, answer: str) -> str:
        labels = {choice.value: choice.label for choice in self.choices(answers)}
        if answer in labels and (self.read is None or answer == SKIPPED):
            return labels[answer]
        return self.show(answers, answer) if answer else "–"


def text(message: str) -> Callable[[Answers], str]:
    """A fixed title or prompt; the catalogues pick it up here."""
    return lambda answers: answers.tr(message)


def fixed(words: str) -> Callable[[Answers], str]:
    """One that is in the reader's language already."""
    return lambda _: words
