"""Kinds of question that only staff are asked: an amount, and a day to come."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from bot.dialogue import numbers
from bot.dialogue.question import Answers, Doubt, Hint, Measure
from locales.reading import read_past_period
from tariffs.building import MAX_OPTION, within
from tariffs.customers import add_months
from tariffs.money import francs
from tariffs.problems import Phrase, Problem

_FARTHEST_YEARS = 30
_USUAL = 150_000


def checked_amount(amount: Decimal) -> Decimal:
    within(Phrase("The amount"), abs(amount), MAX_OPTION, "CHF", zero=True)
    if amount != francs(amount):
        raise Problem("An amount has two decimals at most.")
    return francs(amount)


_AMOUNT = numbers.taking(
    lambda _: Measure(
        ("CHF",), 3900, lambda chf, _: checked_amount(chf), lambda chf, _: chf <= _USUAL
    )
)
# Any other word may change what the figure means: "inkl. MWST", "pro Meter", "Rabatt".
_BARE = re.compile(
    r"(?:CHF|Fr\.?)? ?([-−–]|minus)? ?(?:CHF|Fr\.?)? ?(\d[\d'’ .,]*[-–—]*)"
    r" ?(?:CHF|Fr\.?|Franken|francs?|franchi)?"
    r"(?: (?:netto?|(?:ohne|exkl\.?) MWST\.?|hors TVA|senza IVA))?",
    re.IGNORECASE,
)


def bare_amount(typed: str) -> tuple[bool, str]:
    """Whether it has a minus, and its figure."""
    if not (found := _BARE.fullmatch(" ".join(typed.split())[:100])):
        raise Problem(
            "Please give only the amount: in all, in francs, without VAT. For example: 3900"
        )
    return bool(found[1]), found[2].strip()


def read_amount(answers: Answers, typed: str, *, negative: bool = False) -> str | Hint | Doubt:
    """With a minus before it, or if it is `negative` anyway, it is a deduction."""
    try:
        minus, figure = bare_amount(typed)
    except Problem as problem:
        return Hint(answers.tr.write(problem))
    sign, outcome = "-" * (minus or negative), _AMOUNT["read"](answers, figure)
    if isinstance(outcome, Doubt):
        return Doubt(outcome.text, [sign + value for value in outcome.values])
    return outcome if isinstance(outcome, Hint) else f"{sign}{outcome}"


def taking_a_day(check: Callable[[date, date], object]) -> dict[str, Any]:
    """The fields of a question that takes a date, or "60 Tage". `check` also gets today."""

    def read(answers: Answers, typed: str) -> str | Hint:
        tr, today = answers.tr, answers.today
        period = read_past_period(typed, add_months(today, 12 * _FARTHEST_YEARS))
        day = period.first if period and period.first == period.last else None
        if span := re.fullmatch(
            r"(\d{1,3}) ?(tag|day|jour|giorn|monat|month|mois|mes)\w*", typed.lower()
        ):
            in_days = span[2] in ("tag", "day", "jour", "giorn")
            day = (
                today + timedelta(days=int(span[1])) if in_days else add_months(today, int(span[1]))
            )
        if day is None:
            return Hint(tr("I need one day, like {example}.", example=add_months(today, 3)))
        try:
            check(day, today)
        except Problem as problem:
            return Hint(tr.write(problem))
        return day.isoformat()

    return {"read": read, "show": lambda a, answer: a.tr.day(date.fromisoformat(answer))}
