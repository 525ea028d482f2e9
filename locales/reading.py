"""Numbers and dates as people type them. What could mean two things is never guessed."""

import calendar
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from functools import cache

from babel.dates import get_month_names

from locales.folding import folded
from locales.normalising import normalised
from locales.tokens import Token, scan
from locales.translator import LANGUAGES

MAX_LENGTH = 120
MINUS = ("-", "minus", "moins", "meno")
HARMLESS = ("harmless.any", "harmless.courtesy")
"""The tags of words that change the meaning of no answer."""
SUBJECTS = {
    "kW": "load",
    "m": "line",
    "m²": "area",
    "CHF": "cost",
    "l": "fuel",
    "kg": "fuel",
    "Ster": "fuel",
    "m³": "fuel",
    "kWh": "fuel",
}
"""What a number in each unit is about, which decides the words that are harmless beside it."""
YEARLY_SUBJECTS = ("fuel", "cost")
"""The subjects whose figures are those of one year."""

_ODD_NOTATION = re.compile(
    r"""\d [ ]? e [+-]? \d          # 1e3
      | \d [ ]? e [ ] plus          # 1e+3, once it is normalised
      | \d [ ]? \^                  # 10^3
      | 0x [\da-f]                  # 0x1f
      | \b (nan|inf|infinity) \b
      | ∞
    """,
    re.VERBOSE,
)
# What stands between the numbers of 1.4.2019, 1/4/2019 or 2019-04-01.
_DATE_SEPARATOR = re.compile(r"(?<=\d)[./-] ?(?=\d)")
_MONTH_TAG = "month."
_EARLIEST_YEAR = 1900
_FARTHEST_YEARS = 30


class Flaw(Enum):
    """Why a text cannot be read as one number."""

    NO_NUMBER = auto()
    SEVERAL = auto()
    NOTATION = auto()
    NEGATIVE = auto()
    WRONG_UNIT = auto()
    TOO_LONG = auto()


@dataclass(frozen=True)
class Unreadable:
    flaw: Flaw
    unit: str = ""
    """The unit that was typed, if that is the flaw."""


@dataclass(frozen=True)
class Reading:
    """What the text can mean. Only a `certain` one may be used without asking."""

    values: tuple[Decimal, ...]
    unit: str | None
    certain: bool


def harmless_beside(subject: str) -> tuple[str, ...]:
    """The tags of words that leave a figure as it is: "pro Jahr" does for fuel, not for a load."""
    tags = (*HARMLESS, f"harmless.{subject}", f"cue.{subject}")
    if subject in YEARLY_SUBJECTS:
        return (*tags, "context.yearly")
    return tags


def odd_notation(text: str) -> bool:
    """Whether the text has a number as programs write them, whose digits would be misread."""
    return bool(_ODD_NOTATION.search(normalised(text)))


def read_quantity(text: str, units: Sequence[str]) -> Reading | Unreadable:
    """Read one number in one of `units`, converting it from W, MWh, tonnes and the like.

    The reading is certain only if every other word is known to be harmless: "etwa 12 kW" is
    certain, and "12 kW pro Wohnung" is not.
    """
    if len(text) > MAX_LENGTH:
        return Unreadable(Flaw.TOO_LONG)
    if odd_notation(text):
        return Unreadable(Flaw.NOTATION)
    tokens = scan(text)
    positions = [index for index, token in enumerate(tokens) if token.values is not None]
    if not positions:
        return Unreadable(Flaw.NO_NUMBER)
    if len(positions) > 1:
        return Unreadable(Flaw.SEVERAL)
    position = positions[0]
    if position > 0 and tokens[position - 1].text in MINUS:
        return Unreadable(Flaw.NEGATIVE)
    number = tokens.pop(position)
    if not number.values:
        return Unreadable(Flaw.NOTATION)
    if number.unit and number.unit not in units:
        return Unreadable(Flaw.WRONG_UNIT, number.unit)
    harmless = harmless_beside(SUBJECTS.get(units[0], "any"))
    certain = len(number.values) == 1 and all(token.has(*harmless) for token in tokens)
    return Reading(tuple(sorted(number.values)), number.unit, certain)


@dataclass(frozen=True)
class Period:
    """A day, a month or a year. Only a `certain` one may be used without asking."""

    first: date
    last: date
    certain: bool = True


@dataclass
class _DateParts:
    """What a text has of a date, in the order in which it was typed."""

    certain: bool
    numbers: list[str] = field(default_factory=list)
    named_months: list[str] = field(default_factory=list)
    """The numbers of the months that are written out."""


@cache
def _month_tags() -> dict[str, str]:
    """A tag such as "month.4" for each name of a month. Austria adds "Jänner"."""
    locales = [f"{language}_CH" for language in LANGUAGES] + ["de_AT"]
    return {
        folded(name): f"{_MONTH_TAG}{number}"
        for locale in locales
        for width in ("wide", "abbreviated")
        for number, name in get_month_names(width, locale=locale).items()
    }


def read_month(word: str) -> int | None:
    """The number of the month that the word names in any language, if it names one."""
    tag = _month_tags().get(folded(word))
    return int(tag.removeprefix(_MONTH_TAG)) if tag else None


def read_past_period(text: str, today: date) -> Period | None:
    """Read 1.4.2019, 1.4.19, 2019-04-01, 1. April 2019, April 2019 or 2019.

    Returns None for a text without a date, or with more than one.
    """
    parts = _date_parts(text)
    if parts is None or not parts.numbers or len(parts.named_months) > 1:
        return None
    numbers = parts.numbers
    begins_with_year = len(numbers[0]) == len("2019")
    year, *smaller = numbers if begins_with_year else reversed(numbers)
    month_and_day = parts.named_months + smaller
    if len(month_and_day) > 2:
        return None
    # Two digits are a year only after a day and a month: "4.19" could be anything.
    if len(year) == len("19") and len(month_and_day) == 2:
        year = _with_century(year, today)
    try:
        if int(year) < _EARLIEST_YEAR:
            return None
        return _period(int(year), *map(int, month_and_day), certain=parts.certain)
    except (ValueError, OverflowError):  # The calendar has no such day.
        return None


def read_day(text: str, today: date, *, looks_back: bool = False) -> date | None:
    """Read one day: 4.1.2027, 4.1.27, or without its year 4.1. or 4. Januar.

    Without its year it is the next such day, or with `looks_back` the last. Today is both.
    """
    # Seen from far ahead, a year of two digits such as 29 is read as one that is yet to come.
    if day := _single_day(text, date(today.year + _FARTHEST_YEARS, 1, 1)):
        return day
    for year in today.year, today.year + (-1 if looks_back else 1):
        day = _single_day(f"{text.rstrip('. ')}. {year}", today)
        if day and (day <= today if looks_back else day >= today):
            return day
    return None


def _single_day(text: str, today: date) -> date | None:
    period = read_past_period(text, today)
    return period.first if period and period.first == period.last else None


def _date_parts(text: str) -> _DateParts | None:
    """Collect the numbers and months, or return None if a number cannot be part of a date."""
    separated = _DATE_SEPARATOR.sub(" : ", text[:MAX_LENGTH])
    parts = _DateParts(certain=len(text) <= MAX_LENGTH)
    for token in scan(separated, _month_tags()):
        if month := next((tag for tag in token.tags if tag.startswith(_MONTH_TAG)), None):
            parts.named_months.append(month.removeprefix(_MONTH_TAG))
        elif token.has("numbers.first"):
            parts.numbers.append("1")
        elif token.values is None:
            parts.certain = parts.certain and _is_harmless_beside_date(token)
        elif len(token.values) == 1 and token.text.isdecimal() and not token.unit:
            parts.numbers.append(token.text)
        else:
            return None
    return parts


def _is_harmless_beside_date(word: Token) -> bool:
    """A word such as "should" is harmless elsewhere, but here it may mean that nothing happened."""
    if word.has("context.modal"):
        return False
    return word.has(*HARMLESS, "harmless.date", "context.building")


def _with_century(short_year: str, today: date) -> str:
    """The latest year with these last two digits, up to next year."""
    century = "20" if int(short_year) <= today.year % 100 + 1 else "19"
    return century + short_year


def _period(
    year: int, month: int | None = None, day: int | None = None, *, certain: bool
) -> Period:
    if month is None:
        return Period(date(year, 1, 1), date(year, 12, 31), certain)
    if day is None:
        _, last_day = calendar.monthrange(year, month)
        return Period(date(year, month, 1), date(year, month, last_day), certain)
    return Period(date(year, month, day), date(year, month, day), certain)
