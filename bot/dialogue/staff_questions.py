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


def checked_amount(amount: Decimal) -> Decimal:
    within(Phrase("The amount"), abs(amount), MAX_OPTION, "CHF", zero=True)
    if amount != francs(amount):
        raise Problem("An amount has two decimals at most.")
    return francs(amount)


_AMOUNT = numbers.taking(
    lambda _: Measure(("CHF",), 3900, lambda amount, _: checked_amount(amount))
)


def read_amount(answers: Answers, typed: str, *, negative: bool = False) -> str | Hint | Doubt:
    """With a minus before it, or if it is `negative` anyway, it is a deduction."""
    rest, minus = re.subn(r"^(\D*?)[-−–] ?(?=[^-−–]*\d)", r"\1", typed, count=1)
    sign, outcome = "-" * bool(minus or negative), _AMOUNT["read"](answers, rest)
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
