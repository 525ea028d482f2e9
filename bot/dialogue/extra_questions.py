"""What an owner can add behind the estimate: today's fuel bill, and a tariff's special cases."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from bot.dialogue import numbers, words
from bot.dialogue.answers import OPTION, profile
from bot.dialogue.building_questions import IN_A_YEAR
from bot.dialogue.question import SKIPPED, Answers, Choice, Measure, Question, text
from bot.documents.wording import cited
from tariffs import schema
from tariffs.building import MAX_OPTION, checked, within
from tariffs.pricing import offers
from tariffs.problems import Phrase, Problem

_USUAL_FRANCS_PER_KWH = (Decimal("0.02"), Decimal("0.6"))


def _none(answers: Answers) -> list[Choice]:
    return [Choice(SKIPPED, answers.tr("Does not apply"), f"{words.NO}|{words.SKIP}")]


def _fuel_cost_measure(answers: Answers) -> Measure:
    kwh = profile(answers).kwh or Decimal(1)
    low, high = _USUAL_FRANCS_PER_KWH
    return Measure(
        ("CHF",),
        2500,
        lambda cost, unit: within(Phrase("The amount"), cost, MAX_OPTION, unit, zero=False),
        lambda cost, _: low <= cost / kwh <= high,
        IN_A_YEAR,
    )


def _load(answers: Answers) -> Decimal:
    return answers.number("load") or answers.number("own_load") or Decimal(0)


def _reserve_measure(answers: Answers) -> Measure:
    load = _load(answers)

    def check(kw: Decimal, _: str) -> None:
        if checked("dimensioned_kw", kw) < load:
            raise Problem("The dimensioned load must be at least the load of {kw} kW.", kw=load)

    return Measure(("kW",), int(load) + 5, check)


FUEL_COST = Question(
    id="fuel_cost",
    title=text("Fuel costs today"),
    prompt=text("What do you pay for that fuel in a year, in francs with VAT?"),
    choices=lambda a: [Choice(SKIPPED, a.tr("Skip"), words.SKIP)],
    **numbers.taking(_fuel_cost_measure),
    subject="cost",
    applies=lambda a: "made_hot_water" in a and _load(a) > 0,
    optional=True,
)
RESERVE = Question(
    id="reserve",
    title=text("Load with reserve"),
    prompt=text(
        "Shall the connection be built for a higher load, say for an extension? For how many kW "
        "in all?"
    ),
    choices=_none,
    **numbers.taking(_reserve_measure),
    applies=lambda a: _load(a) > 0 and a.tariff.uses("dimensioned_kw"),
    fits=lambda a, answer: not answer or Decimal(answer.partition(" ")[0]) >= _load(a),
    optional=True,
)


def _option(name: str, option: schema.Option) -> Question:
    def choices(answers: Answers) -> list[Choice]:
        own = [
            Choice(f"{c.value:f}", answers.tr.tariff_text(c.label), f"{c.value:f}")
            for c in option.choices
        ]
        return own + _none(answers)

    def measure(answers: Answers) -> Measure:
        label = answers.tr.tariff_text(option.label or name)
        return Measure(
            (option.unit,),
            10_000 if option.unit == "CHF" else 2,
            lambda value, unit: within(label, value, MAX_OPTION, unit, zero=True),
        )

    def applies(answers: Answers) -> bool:
        if not option.when:
            return _load(answers) > 0
        building = profile(answers).building()
        return building is not None and offers(answers.tariff, building, name)

    takes: dict[str, Any] = {"show": numbers.show} if option.choices else numbers.taking(measure)
    return Question(
        id=OPTION + name,
        title=lambda a: a.tr.tariff_text(option.label or name),
        prompt=lambda a: cited(a.tr.tariff_text(option.question), option.source),
        choices=choices,
        **takes,
        applies=applies,
        optional=True,
    )


def special_cases(answers: Answers) -> Iterator[Question]:
    yield RESERVE
    for name, option in answers.tariff.spec.options.items():
        yield _option(name, option)
