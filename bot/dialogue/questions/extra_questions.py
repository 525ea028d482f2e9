"""Beyond the standard questions: today's heating bill, a reserve, and a tariff's own."""

from dataclasses import replace
from decimal import Decimal
from functools import lru_cache, partial
from math import ceil

from bot.dialogue import numbers
from bot.dialogue.answers import OPTION, profile
from bot.dialogue.question import SKIPPED, Answers, Choice, Measure, Question
from bot.dialogue.questions.building_questions import IN_A_YEAR
from bot.dialogue.questions.declared import (
    does_not_apply,
    dont_know,
    measure_of,
    plain_question,
    skip,
)
from bot.documents.wording import cited
from bot.records import profile as fields
from tariffs import schema
from tariffs.building import read_answer
from tariffs.heat_load import USUAL_FULL_LOAD_HOURS
from tariffs.pricing import offers_option
from tariffs.problems import Problem
from tariffs.tariff import Tariff

# Beyond these, the owner is asked once whether the heating bill is right.
_LOWEST_USUAL_FRANCS_PER_KWH = Decimal("0.02")
_HIGHEST_USUAL_FRANCS_PER_KWH = Decimal("0.6")

_EXAMPLE_RESERVE_KW = 5
_EXAMPLE_FRANCS = 10_000
_EXAMPLE_OTHER_NUMBER = 2


def _load(answers: Answers) -> Decimal:
    """Return the stated or estimated load, or 0 if there is none."""
    return answers.number("load") or answers.number("own_load") or Decimal(0)


def _fuel_cost_measure(answers: Answers) -> Measure:
    kwh = profile(answers).kwh or _load(answers) * USUAL_FULL_LOAD_HOURS or Decimal(1)

    def suits_the_heat(cost: Decimal, unit: str) -> bool:
        return _LOWEST_USUAL_FRANCS_PER_KWH <= cost / kwh <= _HIGHEST_USUAL_FRANCS_PER_KWH

    return replace(measure_of(fields.HEATING_COST.type), usual=suits_the_heat, meaning=IN_A_YEAR)


def _fuel_cost_prompt(answers: Answers) -> str:
    if "made_hot_water" in answers:
        return answers.tr("What do you pay for that fuel in a year, in francs with VAT?")
    return answers.tr(fields.HEATING_COST.prompt)


FUEL_COST = numbers.measured(
    replace(
        plain_question(fields.HEATING_COST),
        prompt=_fuel_cost_prompt,
        choices=skip,
        subject="cost",
        applies=lambda answers: answers["age"] == "existing" and _load(answers) > 0,
    ),
    _fuel_cost_measure,
)


def _reserve_measure(answers: Answers) -> Measure:
    load = _load(answers)

    def check(kw: Decimal, unit: str) -> None:
        if fields.RESERVE.type.limits(kw) < load:
            raise Problem("The dimensioned load must be at least the load of {kw} kW.", kw=load)

    example = int(load) + _EXAMPLE_RESERVE_KW
    return replace(measure_of(fields.RESERVE.type), example=example, check=check)


def _reserve_covers_load(answers: Answers, answer: str) -> bool:
    return answer == SKIPPED or fields.RESERVE.type.from_answer(answer) >= _load(answers)


RESERVE = numbers.measured(
    replace(
        plain_question(fields.RESERVE),
        applies=lambda answers: _load(answers) > 0 and answers.tariff.uses("dimensioned_kw"),
        fits=_reserve_covers_load,
    ),
    _reserve_measure,
)


@lru_cache(maxsize=32)
def of_tariff(tariff: Tariff) -> list[Question]:
    """Return the questions that the tariff brings along."""
    return [_option_question(name, option) for name, option in tariff.spec.options.items()]


def _option_question(name: str, option: schema.Option) -> Question:
    question = Question(
        id=OPTION + name,
        title=lambda answers: answers.tr.tariff_text(option.label or name),
        prompt=lambda answers: cited(answers.tr.tariff_text(option.question), option.source),
        hint=partial(_option_hint, option),
        choices=partial(_option_choices, option),
        applies=partial(_option_applies, name, option),
        fits=partial(_option_fits, name, option),
        optional=not option.ask,
        counted=option.ask and not option.when,
    )
    if option.choices:
        return question
    return numbers.measured(question, partial(_option_measure, name, option))


def _option_choices(option: schema.Option, answers: Answers) -> list[Choice]:
    own = []
    for choice in option.choices:
        value = choice.name or f"{choice.value:f}"
        own.append(Choice(value, answers.tr.tariff_text(choice.label), words=value))
    way_past = dont_know if option.ask else does_not_apply
    return own + way_past(answers)


def _option_measure(name: str, option: schema.Option, answers: Answers) -> Measure:
    label = answers.tr.tariff_text(option.label or name)
    return Measure(
        units=(option.unit,),
        example=_option_example(option),
        check=lambda value, unit: option.checked(label, value),
    )


def _option_example(option: schema.Option) -> int:
    """Return a whole number within the option's limits, near its default if it has one."""
    if isinstance(option.default, Decimal):
        example = int(option.default)
    else:
        example = _EXAMPLE_FRANCS if option.unit == "CHF" else _EXAMPLE_OTHER_NUMBER
    return min(max(example, ceil(option.min)), int(option.max))


def _option_hint(option: schema.Option, answers: Answers) -> str:
    if option.default is None:
        return ""
    if choice := option.choice(option.default):
        default = answers.tr.tariff_text(choice.label)
    else:
        default = numbers.show(answers, f"{option.default} {option.unit}")
    return answers.tr("If you do not know, I assume: {answer}", answer=default)


def _option_applies(name: str, option: schema.Option, answers: Answers) -> bool:
    if not option.when:
        return _load(answers) > 0
    building = profile(answers).building()
    return building is not None and offers_option(answers.tariff, building, name)


def _option_fits(name: str, option: schema.Option, answers: Answers, answer: str) -> bool:
    """Check an earlier answer again, since a new version of the tariff may have other limits."""
    if answer == SKIPPED:
        return True
    try:
        option.checked(name, read_answer(answer.split()[0]))
    except Problem:
        return False
    return True
