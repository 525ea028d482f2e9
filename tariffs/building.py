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

_HOURS_A_YEAR = 8_760
MAX_KW = Decimal(20_000)
MAX_LINE = Decimal(2_000)
MAX_KWH = MAX_KW * _HOURS_A_YEAR
MAX_WATER = Decimal(20_000_000)
MAX_OPTION = Decimal(100_000_000)

FLAGS = frozenset({"new", "existing", "hot_water", "single_family", "multi_family", "commercial"})
"""What a condition can ask about a building."""

QUESTIONS = {
    "kind": {"single_family", "multi_family", "commercial"},
    "age": {"new", "existing"},
    "hot_water": {"hot_water"},
    "line": {"line"},
}
"""The questions that a tariff can leave out, each with the names that it then cannot use."""

UNASKED: dict[str, Any] = {"kind": "multi-family", "new": False, "hot_water": True}
"""What stands in for an answer that was not asked for. It is never shown."""

INPUTS = {
    "kw": ("Leistung", "kW"),
    "dimensioned_kw": ("Dimensionierte Leistung", "kW"),
    "line": ("Leitungslänge", "m"),
    "stated_kwh": ("Angegebene Jahreswärme", "kWh"),
    "water": ("Angegebene Wassermenge", "m³"),
}
"""The label and the unit of each of a building's numbers. Labels are German, like tariff text."""


def within(what: Phrase | str, value: Decimal, most: Decimal, unit: str, *, zero: bool) -> Decimal:
    """The value as a Decimal. Raises a Problem that states the limits if it is outside them.

    `zero` says whether 0 is allowed.
    """
    number = value if type(value) is Decimal else _as_decimal(value)
    if number.is_finite() and number <= most:
        if number >= SMALLEST or (zero and number == 0):
            return number
        if number > 0:
            raise out_of_range()
    if zero:
        raise Problem("{what} must be from 0 to {most} {unit}.", what=what, most=most, unit=unit)
    raise Problem(
        "{what} must be above 0 and at most {most} {unit}.", what=what, most=most, unit=unit
    )


def _as_decimal(value: object) -> Decimal:
    """A script may pass an int, a float or text."""
    try:
        return Decimal(str(value))
    except InvalidOperation:
        return read_number(value)


@dataclass(frozen=True, slots=True)
class _Limit:
    what: Phrase
    most: Decimal
    unit: str
    may_be_zero: bool = False


_LIMITS = {
    "kw": _Limit(Phrase("The load"), MAX_KW, "kW"),
    "dimensioned_kw": _Limit(Phrase("The dimensioned load"), MAX_KW, "kW"),
    "line": _Limit(Phrase("The length of the line"), MAX_LINE, "m", may_be_zero=True),
    "kwh": _Limit(Phrase("The yearly heat"), MAX_KWH, "kWh"),
    "water": _Limit(Phrase("The water volume"), MAX_WATER, "m³"),
}


def checked(name: str, value: Decimal) -> Decimal:
    """The value for one of a building's fields. Raises a Problem if it is outside the limits."""
    limit = _LIMITS[name]
    return within(limit.what, value, limit.most, limit.unit, zero=limit.may_be_zero)


def read_answer(value: Decimal | str) -> Decimal | str:
    """An answer to a tariff's own question: the name of a choice, or a number."""
    with suppress(InvalidOperation):
        if isinstance(value, str) and not value[:1].isalpha():
            return Decimal(value)
    return value


@dataclass(frozen=True, slots=True, kw_only=True)
class Building:
    """A building to price. Making one raises a Problem if a figure is outside its limits.

    `line` is in metres, and `kwh` and `water` (m³) are per year. None means not known.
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
            value = getattr(self, name)
            if value is not None or name == "kw":
                number = checked(name, value)
                if number is not value:
                    object.__setattr__(self, name, number)
        if self.options:
            # Stored JSON has its numbers as text.
            options = {name: read_answer(answer) for name, answer in self.options.items()}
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


NEW_HOUSE = Building(
    kind="single-family", new=True, hot_water=True, kw=Decimal(6), line=Decimal(15)
)
EXISTING_HOUSE = Building(
    kind="single-family", new=False, hot_water=True, kw=Decimal(12), line=Decimal(18)
)
BLOCK_OF_FLATS = Building(
    kind="multi-family", new=False, hot_water=True, kw=Decimal(50), line=Decimal(40)
)
TYPICAL_HOUSES = (NEW_HOUSE, EXISTING_HOUSE, BLOCK_OF_FLATS)
