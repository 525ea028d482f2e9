"""Numbers and dates as people type them. What could mean two things is never guessed."""

import calendar
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from functools import cache

from babel.dates import get_month_names

from locales.folding import folded
from locales.tokens import normalised, scan
from locales.translator import LANGUAGES

MAX_LENGTH = 120
MINUS = ("-", "minus", "moins", "meno")
HARMLESS = ("harmless.any", "harmless.courtesy")
SUBJECTS = {"kW": "load", "m": "line", "m²": "area", "CHF": "cost"}
SUBJECTS |= dict.fromkeys(("l", "kg", "Ster", "m³", "kWh"), "fuel")
"""What a number in each unit is about, which decides the words that are harmless beside it."""


class Flaw(Enum):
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


@dataclass(frozen=True)
class Reading:
    """What the text can mean. Only a `certain` one may be used without asking."""

    values: tuple[Decimal, ...]
    unit: str | None
    certain: bool


def harmless_beside(subject: str) -> tuple[str, ...]:
    per_year = ("context.yearly",) if subject in ("fuel", "cost") else ()
    return *HARMLESS, f"harmless.{subject}", f"cue.{subject}", *per_year


def odd_notation(text: str) -> bool:
    return bool(
        re.search(
            r"\d ?e[+-]?\d|\d ?e plus|\d ?\^|0x[\da-f]|\b(nan|inf|infinity)\b|∞", normalised(text)
        )
    )


def read_quantity(text: str, units: Sequence[str]) -> Reading | Unreadable:
    """One number in one of `units`, converted to it from W, MWh, tonnes and the like.

    It is certain only if every other word is known to be harmless.
    """
    if len(text) > MAX_LENGTH:
        return Unreadable(Flaw.TOO_LONG)
    if odd_notation(text):
        return Unreadable(Flaw.NOTATION)
    tokens = scan(text)
    found = [at for at, token in enumerate(tokens) if token.values is not None]
    if len(found) != 1:
        return Unreadable(Flaw.SEVERAL if found else Flaw.NO_NUMBER)
    if found[0] and tokens[found[0] - 1].text in MINUS:
        return Unreadable(Flaw.NEGATIVE)
    number = tokens.pop(found[0])
    if not number.values:
        return Unreadable(Flaw.NOTATION)
    if number.unit and number.unit not in units:
        return Unreadable(Flaw.WRONG_UNIT, number.unit)
    harmless = harmless_beside(SUBJECTS.get(units[0], "any"))
    certain = len(number.values) == 1 and all(token.has(*harmless) for token in tokens)
    return Reading(tuple(sorted(number.values)), number.unit, certain)


@dataclass(frozen=True)
class Period:
    """A day, a month or a year."""

    first: date
    last: date
    certain: bool = True


@cache
def _months() -> dict[str, str]:
    return {
        folded(name): f"month.{number}"
        for locale in (*(f"{language}_CH" for language in LANGUAGES), "de_AT")
        for width in ("wide", "abbreviated")
        for number, name in get_month_names(width, locale=locale).items()
    }


def read_month(word: str) -> int | None:
    month = _months().get(folded(word))
    return int(month.removeprefix("month.")) if month else None


def read_past_period(text: str, today: date) -> Period | None:
    """1.4.2019, 1.4.19, 2019-04-01, 1. April 2019, April 2019 or 2019; nothing of two at once."""
    spaced = re.sub(r"(?<=\d)[./-] ?(?=\d)", " : ", text[:MAX_LENGTH])
    figures, months, certain = [], [], len(text) <= MAX_LENGTH
    for token in scan(spaced, _months()):
        if month := next((tag for tag in token.tags if tag.startswith("month.")), None):
            months.append(month.removeprefix("month."))
        elif token.has("numbers.first"):
            figures.append("1")
        elif token.values is None:
            certain &= token.has(*HARMLESS, "harmless.date", "context.building")
            certain &= not token.has("context.modal")
        elif len(token.values) == 1 and token.text.isdecimal() and not token.unit:
            figures.append(token.text)
        else:
            return None
    if len(figures) > 1 and len(figures[0]) == 4:
        figures.reverse()
    if not figures or len(months) > 1:
        return None
    year, *rest = [figures.pop(), *months, *reversed(figures)]
    # Two digits are a year only after a day and a month, and then the last such year.
    if len(year) == 2 and len(rest) == 2:
        year = f"{20 if int(year) <= today.year % 100 + 1 else 19}{year}"
    try:
        return _period(int(year), *map(int, rest), certain=certain) if int(year) >= 1900 else None
    except (TypeError, ValueError, OverflowError):
        return None


def _period(
    year: int, month: int | None = None, day: int | None = None, *, certain: bool
) -> Period:
    if month is None:
        return Period(date(year, 1, 1), date(year, 12, 31), certain)
    days = (1, calendar.monthrange(year, month)[1]) if day is None else (day, day)
    return Period(date(year, month, days[0]), date(year, month, days[1]), certain)
