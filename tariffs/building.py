"""What an estimate needs to know about a building, and the limits of each figure."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from typing import Any, Literal, get_args

from tariffs.literals import SMALLEST, out_of_range, read_number
from tariffs.problems import Phrase, Problem, unknown_name

Kind = Literal["single-family", "multi-family", "commercial"]
KINDS: tuple[Kind, ...] = get_args(Kind)

MAX_KW = Decimal(20_000)
MAX_LINE = Decimal(2_000)
MAX_KWH = MAX_KW * 8_760
MAX_WATER = Decimal(20_000_000)
MAX_OPTION = Decimal(100_000_000)

FLAGS = frozenset({"new", "existing", "hot_water", "single_family", "multi_family", "commercial"})
# The questions that a tariff can leave out, each with the names that it then cannot use.
QUESTIONS = {
    "kind": {"single_family", "multi_family", "commercial"},
    "age": {"new", "existing"},
    "hot_water": {"hot_water"},
    "line": {"line"},
}
UNASKED: dict[str, Any] = {"kind": "multi-family", "new": False, "hot_water": True}
"""What stands in for an answer that was not asked for. It is never shown."""

# name in a formula: (label, unit). Labels are German, like all tariff text.
INPUTS = {
    "kw": ("Leistung", "kW"),
    "dimensioned_kw": ("Dimensionierte Leistung", "kW"),
    "line": ("Leitungslänge", "m"),
    "stated_kwh": ("Angegebene Jahreswärme", "kWh"),
    "water": ("Angegebene Wassermenge", "m³"),
}


def within(what: Phrase | str, value: Decimal, most: Decimal, unit: str, *, zero: bool) -> Decimal:
    """The value as a Decimal, or a Problem that states the limits."""
    try:
        value = Decimal(str(value))
    except InvalidOperation:
        value = read_number(value)
    if value.is_finite() and (value >= 0 if zero else value > 0) and value <= most:
        if 0 < value < SMALLEST:
            raise out_of_range()
        return value
    if zero:
        raise Problem("{what} must be from 0 to {most} {unit}.", what=what, most=most, unit=unit)
    raise Problem(
        "{what} must be above 0 and at most {most} {unit}.", what=what, most=most, unit=unit
    )


_LIMITS = {
    "kw": (Phrase("The load"), MAX_KW, "kW", False),
    "dimensioned_kw": (Phrase("The dimensioned load"), MAX_KW, "kW", False),
    "line": (Phrase("The length of the line"), MAX_LINE, "m", True),
    "kwh": (Phrase("The yearly heat"), MAX_KWH, "kWh", False),
    "water": (Phrase("The water volume"), MAX_WATER, "m³", False),
}


def checked(name: str, value: Decimal) -> Decimal:
    """The value of one of a building's fields, if it is within that field's limits."""
    what, most, unit, zero = _LIMITS[name]
    return within(what, value, most, unit, zero=zero)


def read_answer(value: Decimal | str) -> Decimal | str:
    """To a tariff's own question: the name of a choice, or a number."""
    with suppress(InvalidOperation):
        if isinstance(value, str) and not value[:1].isalpha():
            return Decimal(value)
    return value


@dataclass(frozen=True, slots=True, kw_only=True)
class Building:
    """`line` is in metres, `kwh` and `water` (m³) are per year; None means not known.

    `options` holds the answers to a tariff's own questions: numbers, or the names of choices.
    """

    kind: Kind
    new: bool
    hot_water: bool
    kw: Decimal
    line: Decimal | None = None
    kwh: Decimal | None = None
    water: Decimal | None = None
    dimensioned_kw: Decimal | None = None
    options: Mapping[str, Decimal | str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise unknown_name(self.kind, KINDS)
        for name in _LIMITS:
            if (value := getattr(self, name)) is not None or name == "kw":
                object.__setattr__(self, name, checked(name, value))
        if self.options:  # JSON has its numbers as text
            options = {name: read_answer(value) for name, value in self.options.items()}
            object.__setattr__(self, "options", options)
        if self.dimensioned_kw is not None and self.dimensioned_kw < self.kw:
            raise Problem("The dimensioned load must be at least the load of {kw} kW.", kw=self.kw)

    def figures(self) -> dict[str, Decimal | bool | None]:
        """The building under the names that formulas use."""
        return {
            "kw": self.kw,
            "dimensioned_kw": self.dimensioned_kw or self.kw,
            "line": self.line,
            "stated_kwh": self.kwh,
            "water": self.water,
            "new": bool(self.new),
            "existing": not self.new,
            "hot_water": bool(self.hot_water),
            "single_family": self.kind == "single-family",
            "multi_family": self.kind == "multi-family",
            "commercial": self.kind == "commercial",
        }


TYPICAL_HOUSES = (
    Building(kind="single-family", new=True, hot_water=True, kw=Decimal(6), line=Decimal(15)),
    Building(kind="single-family", new=False, hot_water=True, kw=Decimal(12), line=Decimal(18)),
    Building(kind="multi-family", new=False, hot_water=True, kw=Decimal(50), line=Decimal(40)),
)
