"""Beyond the standard questions: today's heating bill, a reserve, and a tariff's own."""

from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from math import ceil
from typing import Any

from bot.dialogue import numbers, words
from bot.dialogue.answers import OPTION, profile
from bot.dialogue.question import SKIPPED, Answers, Choice, Measure, Question, text
from bot.dialogue.questions.building import IN_A_YEAR, dont_know
from bot.documents.wording import cited
from tariffs import schema
from tariffs.building import MAX_OPTION, checked, read_answer, within
from tariffs.pricing import offers
from tariffs.problems import Phrase, Problem
from tariffs.tariff import Tariff

_USUAL_FRANCS_PER_KWH = (Decimal("0.02"), Decimal("0.6"))
_USUAL_HOURS = 2000


def _none(answers: Answers) -> list[Choice]:
    return [Choice(SKIPPED, answers.tr("Does not apply"), f"{words.NO}|{words.SKIP}")]


def _fuel_cost_measure(answers: Answers) -> Measure:
    kwh = profile(answers).kwh or _load(answers) * _USUAL_HOURS or Decimal(1)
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


def _cost_prompt(answers: Answers) -> str:
    if "made_hot_water" in answers:
        return answers.tr("What do you pay for that fuel in a year, in francs with VAT?")
    return answers.tr(
        "What do you pay for heating today (oil, gas, wood or electricity), in francs a year?"
    )


FUEL_COST = Question(
    id="fuel_cost",
    title=text("Fuel costs today"),
    prompt=_cost_prompt,
    choices=lambda a: [Choice(SKIPPED, a.tr("Skip"), words.SKIP)],
    **numbers.taking(_fuel_cost_measure),
    subject="cost",
    applies=lambda a: a["age"] == "existing" and _load(a) > 0,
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
            Choice(value := c.name or f"{c.value:f}", answers.tr.tariff_text(c.label), value)
            for c in option.choices
        ]
        return own + (dont_know if option.ask else _none)(answers)

    def measure(answers: Answers) -> Measure:
        label = answers.tr.tariff_text(option.label or name)
        usual = 10_000 if option.unit == "CHF" else 2
        example = option.default if isinstance(option.default, Decimal) else usual
        return Measure(
            (option.unit,),
            int(min(max(example, ceil(option.min)), option.max)),
            lambda value, _: option.checked(label, value),
        )

    def hint(answers: Answers) -> str:
        if option.default is None:
            return ""
        choice, tr = option.choice(option.default), answers.tr
        shown = (
            tr.tariff_text(choice.label)
            if choice
            else numbers.show(answers, f"{option.default} {option.unit}")
        )
        return tr("If you do not know, I assume: {answer}", answer=shown)

    def applies(answers: Answers) -> bool:
        if not option.when:
            return _load(answers) > 0
        building = profile(answers).building()
        return building is not None and offers(answers.tariff, building, name)

    def fits(answers: Answers, answer: str) -> bool:
        """A new version of the tariff may have other limits."""
        with suppress(Problem):
            return not answer or option.checked(name, read_answer(answer.split()[0])) is not None
        return False

    takes: dict[str, Any] = {} if option.choices else numbers.taking(measure)
    return Question(
        id=OPTION + name,
        title=lambda a: a.tr.tariff_text(option.label or name),
        prompt=lambda a: cited(a.tr.tariff_text(option.question), option.source),
        hint=hint,
        choices=choices,
        **takes,
        applies=applies,
        fits=fits,
        optional=not option.ask,
        counted=option.ask and not option.when,
    )


@lru_cache(maxsize=32)
def of_tariff(tariff: Tariff) -> list[Question]:
    return [_option(name, option) for name, option in tariff.spec.options.items()]
