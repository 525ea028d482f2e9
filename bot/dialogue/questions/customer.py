"""The short forms: a change of capacity, termination, and a question to the staff."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from datetime import date
from decimal import Decimal

from bot.dialogue import numbers
from bot.dialogue.question import Answers, Doubt, Hint, Measure, Question, text
from bot.dialogue.questions import contact as contact_questions
from bot.dialogue.questions.building import NETWORK, load_measure
from bot.documents.estimate_text import capacity_screen, termination_text
from bot.messaging.markup import as_plain, lines
from bot.messaging.messages import Screen
from locales.reading import read_past_period
from locales.translator import Translator, translatable
from tariffs.customers import capacity_change, earliest_end
from tariffs.problems import Problem
from tariffs.schema import TariffFile


def _days(answer: str) -> tuple[date, date]:
    """An answer is a day, or the first and last day of a month or year with a slash between."""
    first, _, last = answer.partition("/")
    return date.fromisoformat(first), date.fromisoformat(last or first)


def _show_connected(answers: Answers, answer: str) -> str:
    first, last = _days(answer)
    if first == last:
        return answers.tr.day(first)
    return answers.tr.month(first) if first.month == last.month else str(first.year)


def _read_connected(answers: Answers, typed: str) -> str | Hint | Doubt:
    """A month or year will do if none of its days gives another result."""
    tr, period = answers.tr, read_past_period(typed, answers.today)
    if period is None:
        return Hint(tr("I need one date, like 1.10.2021. A month and year often do."))
    if period.first > answers.today:
        return Hint(tr("That date lies in the future."))
    if _result(answers, period.first) != _result(answers, min(period.last, answers.today)):
        return Hint(tr("Here the exact day matters. Please give it like 1.10.2021."))
    answer = "/".join(dict.fromkeys(day.isoformat() for day in (period.first, period.last)))
    ask = tr(
        "Did the connection go into service then: {value}?", value=_show_connected(answers, answer)
    )
    return answer if period.certain else Doubt(ask, [answer])


def _loads(meaning: str) -> Callable[[Answers], Measure]:
    return lambda answers: replace(load_measure(answers), meaning=meaning)


def _date_matters(answers: Answers) -> bool:
    spec = answers.tariff.spec
    if "to_kw" not in answers:
        return spec.termination is not None
    lower = (answers.number("to_kw") or 0) < (answers.number("from_kw") or 0)
    return lower and bool(spec.capacity_change and spec.capacity_change.refund_years)


_CONNECTED = Question(
    id="connected",
    title=text("Connected since"),
    prompt=text("When did your connection go into service?"),
    hint=text("For example: 1.10.2021"),
    read=_read_connected,
    show=_show_connected,
    applies=_date_matters,
)
CAPACITY = (
    NETWORK,
    Question(
        id="from_kw",
        title=text("Present load"),
        prompt=text("Which load is in your contract today, in kW?"),
        **numbers.taking(_loads(translatable("Your contract has {value} today?"))),
        subject="load",
    ),
    Question(
        id="to_kw",
        title=text("New load"),
        prompt=text("Which load would you like instead, in kW?"),
        **numbers.taking(_loads(translatable("{value} in all, from now on?"))),
        subject="load",
    ),
    _CONNECTED,
    *contact_questions.QUESTIONS,
)
TERMINATION = (NETWORK, _CONNECTED, *contact_questions.QUESTIONS)
QUESTION = (
    NETWORK,
    Question(
        id="message",
        part="contact",
        title=text("Question for the team"),
        prompt=text("What would you like to ask? Please write it in one message."),
        read=contact_questions.read_remark,
    ),
    replace(contact_questions.NAME, counted=False),
)


def matter(answers: Answers, tr: Translator) -> str:
    """What a request is about, for its summary and its card."""
    if "message" in answers:
        return answers["message"]
    answers, since = copy(answers), answers.get("connected")
    answers.tr = tr
    page = result(answers)
    first = str(page.sections[0]) if page.sections else ""
    connected = since and f"{tr('Connected since')}: {_show_connected(answers, since)}"
    return as_plain(lines(page.heading, page.text, first, connected))


def not_yet_binding(answers: Answers) -> str:
    kind = (
        "question" if "message" in answers else "capacity" if "to_kw" in answers else "termination"
    )
    return not_yet_binding_for(answers.tr, answers.tariff.spec, kind)


def not_yet_binding_for(tr: Translator, spec: TariffFile, kind: str) -> str:
    if kind == "question":
        return ""
    rule = spec.capacity_change if kind == "capacity" else spec.termination
    if rule and rule.in_writing:
        return tr(
            "The regulation demands this in writing ({source}). This message does not replace "
            "that.",
            source=rule.in_writing,
        )
    return tr(
        "This message does not change your contract. The operator will tell you what it takes."
    )


def result(answers: Answers) -> Screen:
    return _result(answers, _days(answers.get("connected", answers.today.isoformat()))[0])


def _result(answers: Answers, connected: date) -> Screen:
    tr, today, spec = answers.tr, answers.today, answers.tariff.spec
    if "to_kw" not in answers:
        end = earliest_end(spec.termination, connected, today)
        return Screen(text=termination_text(tr, spec, end, today))
    old, new = (answers.number(name) or Decimal(0) for name in ("from_kw", "to_kw"))
    try:
        costs = capacity_change(answers.catalogue, spec.network, old, new, connected, today)
    except Problem as problem:
        return Screen(text=tr.write(problem))
    return capacity_screen(tr, costs, tr.quantity(old, "kW"), tr.quantity(new, "kW"))
