"""What the declaration of a field consists of. The table of fields is in `profile.py`."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from functools import cached_property
from typing import Any, Generic, TypeVar

from locales.translator import Translator
from tariffs.problems import Problem, unknown_name

Value = TypeVar("Value")


class ValueType(ABC, Generic[Value]):
    """How the values of a field are checked, stored and written. None of them gets None."""

    @abstractmethod
    def checked(self, value: Value, today: date) -> Value:
        """Return the value, or raise a Problem that states the limits."""

    @abstractmethod
    def to_answer(self, value: Value) -> str:
        """Return the text that a form stores for the value."""

    @abstractmethod
    def from_answer(self, answer: str) -> Value:
        """Return the value of a text that a form has stored."""

    @abstractmethod
    def shown(self, tr: Translator, value: Value) -> str:
        """Return the value as people read it."""

    def to_cell(self, tr: Translator, value: Value) -> str | Decimal:
        """Return the value for a cell of a workbook or a CSV file."""
        return self.shown(tr, value)

    def to_json(self, value: Value) -> object:
        return value


@dataclass(frozen=True)
class Alternative:
    """One of the values that a field with fixed choices can have."""

    value: str | bool
    answer: str
    """What a form stores for it. The vocabulary has its words under this name, too."""
    label: str


@dataclass(frozen=True)
class OneOf(ValueType[str | bool]):
    """A fixed list of choices."""

    alternatives: tuple[Alternative, ...]

    @cached_property
    def labels(self) -> dict[str | bool, str]:
        """The untranslated label of each value."""
        return {one.value: one.label for one in self.alternatives}

    @cached_property
    def by_answer(self) -> dict[str, Alternative]:
        return {one.answer: one for one in self.alternatives}

    def checked(self, value: str | bool, today: date) -> str | bool:
        if value not in self.labels:
            raise unknown_name(str(value), self.by_answer)
        return value

    def to_answer(self, value: str | bool) -> str:
        return next(one.answer for one in self.alternatives if one.value == value)

    def from_answer(self, answer: str) -> str | bool:
        return self.by_answer[answer].value

    def shown(self, tr: Translator, value: str | bool) -> str:
        return tr(self.labels[value])


@dataclass(frozen=True, kw_only=True)
class Quantity(ValueType[Decimal]):
    """A number with a unit. A form stores it as "12.5 kW"."""

    unit: str
    limits: Callable[[Decimal], Decimal]
    """Returns the number, or raises a Problem if it is beyond the limits."""
    example: int

    def checked(self, value: Decimal, today: date) -> Decimal:
        return self.limits(value)

    def to_answer(self, value: Decimal) -> str:
        return f"{value.normalize():f} {self.unit}"

    def from_answer(self, answer: str) -> Decimal:
        return Decimal(answer.partition(" ")[0])

    def shown(self, tr: Translator, value: Decimal) -> str:
        return tr.quantity(value, self.unit, places=1)

    def to_cell(self, tr: Translator, value: Decimal) -> Decimal:
        return value

    def to_json(self, value: Decimal) -> str:
        return f"{value.normalize():f}"


class Parsed(ValueType[Value]):
    """The base of any other type. Forms, flags and lists all leave the reading of text to it.

    Its values may be somebody's own words, so they are deleted with a case's personal data.
    """

    @abstractmethod
    def parse(self, text: str, today: date) -> Value:
        """Return the checked value that the text plainly means, or raise a Problem."""


class Ambiguous(Problem):
    """A text may mean one of these values. A form asks back, and flags and lists refuse it."""

    def __init__(self, problem: Problem, candidates: list[Any]) -> None:
        super().__init__(problem.template, **problem.arguments)
        self.candidates = candidates


class Asked(Enum):
    """Where the form asks for a field."""

    NUMBERED = auto()
    """It is one of the numbered questions that lead to the estimate."""
    BEFORE_ESTIMATE = auto()
    """It follows those without a number, usually for some buildings only."""
    AT_ESTIMATE = auto()
    """It is optional, and is opened from the estimate."""
    AT_SUMMARY = auto()
    """It is optional, and has a button at the summary."""


@dataclass(frozen=True)
class Column:
    """A field's column in the export. A list of buildings is read by the same heading."""

    heading: str
    width: int


Type_co = TypeVar("Type_co", bound=ValueType[Any], covariant=True)


@dataclass(frozen=True, kw_only=True, eq=False)
class Field(Generic[Type_co]):
    """One thing that is known about a building or wished for it. Its texts are untranslated."""

    key: str
    """Its attribute of Profile and its name in JSON. It is stored, so it never changes."""
    type: Type_co
    label: str

    question_id: str
    """Half-filled forms and the buttons on people's screens hold it, so it never changes."""
    asked: Asked
    prompt: str
    hint: str = ""
    explanation: str = ""
    side_question_ids: tuple[str, ...] = ()
    """The hand-written questions that find the value for an owner who does not know it."""
    drop_out_step: str = ""
    """The step under which staff see the forms that stopped here, if that is not the label."""

    flag: str
    """A choice between True and False has two flags with a slash between them."""
    flag_help: str = ""
    column: Column | None = None
    correctable: bool = True
    """Whether staff can correct it once the inquiry is filed."""

    @property
    def question_ids(self) -> tuple[str, ...]:
        return (self.question_id, *self.side_question_ids)

    @property
    def is_optional(self) -> bool:
        """Whether the form asks for it only if the owner opens its question."""
        return self.asked in (Asked.AT_ESTIMATE, Asked.AT_SUMMARY)


AnyField = Field[ValueType[Any]]
