"""Kinds of question that only staff are asked: an amount, and a day to come."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from typing import TypedDict

from bot.dialogue import numbers
from bot.dialogue.question import Answers, Doubt, Hint, Measure, Reader
from locales.reading import read_day
from tariffs.building import MAX_OPTION, within
from tariffs.money import francs
from tariffs.periods import add_months
from tariffs.problems import Phrase, Problem

_EXAMPLE_MONTHS = 3
_HIGHEST_USUAL_FRANCS = 150_000
_LONGEST_AMOUNT = 100  # characters
# Any other word may change what the figure means: "inkl. MWST", "pro Meter", "Rabatt".
_BARE_AMOUNT = re.compile(
    r"(?:CHF|Fr\.?)? ?(?P<minus>[-−–]|minus)? ?(?:CHF|Fr\.?)? ?(?P<figure>\d[\d'’ .,]*[-–—]*)"
    r" ?(?:CHF|Fr\.?|Franken|francs?|franchi)?"
    r"(?: (?:netto?|(?:ohne|exkl\.?) MWST\.?|hors TVA|senza IVA))?",
    re.IGNORECASE,
)
_SPAN = re.compile(r"(?P<count>\d{1,3}) ?(?:(?P<days>tag|day|jour|giorn)|monat|month|mois|mes)\w*")


def checked_amount(amount: Decimal) -> Decimal:
    """Return the amount with two decimals, or raise a Problem. It may be negative."""
    within(Phrase("The amount"), abs(amount), MAX_OPTION, "CHF", zero=True)
    if amount != francs(amount):
        raise Problem("An amount has two decimals at most.")
    return francs(amount)


_AMOUNT = Measure(
    units=("CHF",),
    example=3900,
    check=lambda amount, unit: checked_amount(amount),
    usual=lambda amount, unit: amount <= _HIGHEST_USUAL_FRANCS,
)


def bare_amount(typed: str) -> tuple[bool, str]:
    """Return whether the amount has a minus, and its figure. Further words raise a Problem."""
    found = _BARE_AMOUNT.fullmatch(" ".join(typed.split())[:_LONGEST_AMOUNT])
    if not found:
        raise Problem(
            "Please give only the amount: in all, in francs, without VAT. For example: 3900"
        )
    return bool(found["minus"]), found["figure"].strip()


def read_amount(answers: Answers, typed: str, *, negative: bool = False) -> str | Hint | Doubt:
    """Read an amount. It is a deduction if it has a minus, or if `negative` says so anyway."""
    try:
        minus, figure = bare_amount(typed)
    except Problem as problem:
        return Hint(answers.tr.write(problem))
    sign = "-" if minus or negative else ""
    outcome = numbers.read(answers, figure, _AMOUNT)
    if isinstance(outcome, Doubt):
        return Doubt(outcome.text, [sign + value for value in outcome.values])
    return outcome if isinstance(outcome, Hint) else sign + outcome


def amount_answer(amount: Decimal) -> str:
    """Return an amount as a form holds it."""
    return f"{amount.normalize():f} CHF"


def amount_in(answer: str) -> Decimal:
    return Decimal(answer.removesuffix(" CHF"))


class DayArguments(TypedDict):
    """The arguments that make a Question take a day."""

    read: Reader
    show: Callable[[Answers, str], str]


def taking_a_day(
    check: Callable[[date, date], object], *, may_be_past: bool = False
) -> DayArguments:
    """Let a question take a date, or "60 Tage". `check` gets that day and today, and may refuse.

    Where the day `may_be_past`, "1.1." can be the last such day or the next, so that is asked.
    """

    def judged(answers: Answers, day: date) -> str | Hint:
        try:
            check(day, answers.today)
        except Problem as problem:
            return Hint(answers.tr.write(problem))
        return day.isoformat()

    def read(answers: Answers, typed: str) -> str | Hint | Doubt:
        day = day_in(typed, answers.today)
        if day is None:
            example = add_months(answers.today, _EXAMPLE_MONTHS)
            return Hint(answers.tr("I need one day, like {example}.", example=example))
        past = read_day(typed, answers.today, looks_back=True) if may_be_past else None
        verdicts = [judged(answers, one) for one in sorted({past or day, day})]
        allowed = [verdict for verdict in verdicts if isinstance(verdict, str)]
        if len(allowed) > 1:
            return Doubt(answers.tr("Which year do you mean?"), allowed)
        return allowed[0] if allowed else verdicts[0]

    return DayArguments(read=read, show=_show_day)


def day_in(typed: str, today: date) -> date | None:
    if span := _SPAN.fullmatch(typed.lower()):
        count = int(span["count"])
        return today + timedelta(days=count) if span["days"] else add_months(today, count)
    return read_day(typed, today)


def _show_day(answers: Answers, answer: str) -> str:
    return answers.tr.day(date.fromisoformat(answer))
