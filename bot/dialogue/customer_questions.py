"""The two short forms for existing customers: a change of capacity, and termination."""

from datetime import date
from decimal import Decimal

from bot.chat.messages import Screen
from bot.dialogue import numbers
from bot.dialogue.building_questions import NETWORK, read_load
from bot.dialogue.question import Answers, Hint, Question, text
from bot.documents.estimate_text import capacity_screen, termination_text
from locales.reading import read_past_date
from tariffs.customers import capacity_change, earliest_end
from tariffs.problems import Problem


def _read_connected(answers: Answers, typed: str) -> str | Hint:
    day = read_past_date(typed, answers.today)
    if day is None:
        return Hint(answers.tr("I need a date with day, month and year, like 1.10.2021."))
    if day > answers.today:
        return Hint(answers.tr("That date lies in the future."))
    return day.isoformat()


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
    show=lambda a, answer: a.tr.day(date.fromisoformat(answer)),
    applies=_date_matters,
)
CAPACITY = (
    NETWORK,
    Question(
        id="from_kw",
        title=text("Present load"),
        prompt=text("Which load is in your contract today, in kW?"),
        read=read_load,
        show=numbers.show,
    ),
    Question(
        id="to_kw",
        title=text("New load"),
        prompt=text("Which load would you like instead, in kW?"),
        read=read_load,
        show=numbers.show,
    ),
    _CONNECTED,
)
TERMINATION = (NETWORK, _CONNECTED)


def result(answers: Answers) -> Screen:
    tr, today, spec = answers.tr, answers.today, answers.tariff.spec
    connected = date.fromisoformat(answers.get("connected", today.isoformat()))
    if "to_kw" not in answers:
        end = earliest_end(spec.termination, connected, today)
        return Screen(text=termination_text(tr, spec, end, today))
    old, new = (answers.number(name) or Decimal(0) for name in ("from_kw", "to_kw"))
    try:
        costs = capacity_change(answers.catalogue, spec.network, old, new, connected, today)
    except Problem as problem:
        return Screen(text=tr.write(problem))
    return capacity_screen(tr, costs, tr.quantity(old, "kW"), tr.quantity(new, "kW"))
