"""Asking for the level of an index, in whichever form needs it."""

import re
from datetime import date
from decimal import Decimal

from bot.dialogue.question import SKIPPED, Answers, Doubt, Hint, Question
from bot.documents import index_text
from bot.prices.price_commands import NewPrices
from tariffs import series
from tariffs.problems import Problem
from tariffs.series import Level
from tariffs.tariff import Tariff

_PUBLISHED = " published"
"""Follows the figure in an answer, unless that is on the tariff's own scale."""
_ANSWER = re.compile(rf"[\d.]+(?:{_PUBLISHED})?")


def index_question(question_id: str, name: str, day: date) -> Question:
    """The question for the level that the named index has on a day."""

    def tariff(answers: Answers) -> Tariff:
        return answers.catalogue.tariff(answers["network"], day)

    return Question(
        id=question_id,
        title=lambda answers: index_text.label(answers.tr, tariff(answers), name),
        prompt=lambda answers: answers.tr("Which level applies on {date}?", date=day),
        hint=lambda answers: index_text.what_to_type(answers.tr, tariff(answers), name),
        read=lambda answers, typed: _read_level(answers, tariff(answers), name, typed),
        show=lambda answers, answer: show_level(answers, tariff(answers), name, answer),
        fits=lambda answers, answer: answer == SKIPPED or _is_level(answer),
    )


def index_prices(answers: Answers, name: str, answer: str, day: date) -> NewPrices:
    """The revision that sets the index to the answered level from that day on."""
    network = answers["network"]
    tariff = answers.catalogue.tariff(network, day)
    value = index_value(tariff, name, answer)
    return NewPrices(network, day, {name: value}, index_text.stock_reason(answers.tr))


def index_value(tariff: Tariff, name: str, answer: str) -> Decimal:
    """The answered level on the scale of this tariff."""
    if name not in tariff.spec.indices:
        raise Problem("The tariff from {date} has no such index.", date=tariff.spec.valid_from)
    return _level_in(answer).value(tariff.spec.indices[name])


def _read_level(answers: Answers, tariff: Tariff, name: str, typed: str) -> str | Hint | Doubt:
    tr = answers.tr
    try:
        figure = series.read_figure(typed)
    except Problem as problem:
        return Hint(tr.write(problem))
    readings = series.readings(tariff, name, figure)
    if not readings:
        return Hint(index_text.far_off(tr, tariff, name, figure))
    if len(readings) == 1:
        return _answer_for(readings[0])
    published_first = readings[::-1]
    return Doubt(
        index_text.which_scale(tr, tariff.spec.indices[name], figure),
        [_answer_for(level) for level in published_first],
        [tr("As published"), tr("On the regulation's base")],
    )


def _is_level(answer: str) -> bool:
    """Whether a stored answer is a level. An earlier release also took a range here."""
    return bool(_ANSWER.fullmatch(answer))


def show_level(answers: Answers, tariff: Tariff, name: str, answer: str) -> str:
    return index_text.typed_level(answers.tr, tariff.spec.indices[name], _level_in(answer))


def _answer_for(level: Level) -> str:
    return f"{level.figure:f}{_PUBLISHED}" if level.is_published else f"{level.figure:f}"


def _level_in(answer: str) -> Level:
    return Level(Decimal(answer.removesuffix(_PUBLISHED)), answer.endswith(_PUBLISHED))
