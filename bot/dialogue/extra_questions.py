"""What an owner can add behind the estimate: today's fuel bill, and a tariff's special cases."""

from collections.abc import Iterator
from decimal import Decimal

from bot.dialogue import numbers, words
from bot.dialogue.answers import OPTION, profile
from bot.dialogue.numbers import Measure
from bot.dialogue.question import SKIPPED, Answers, Choice, Doubt, Hint, Question, text
from bot.documents.wording import cited
from tariffs import schema
from tariffs.building import MAX_OPTION, checked, within
from tariffs.pricing import offers
from tariffs.problems import Phrase, Problem

_USUAL_FRANCS_PER_KWH = (Decimal("0.02"), Decimal("0.6"))


def _none(answers: Answers) -> list[Choice]:
    return [Choice(SKIPPED, answers.tr("Does not apply"), f"{words.NO}|{words.SKIP}")]


def _read_fuel_cost(answers: Answers, typed: str) -> str | Hint | Doubt:
    kwh = profile(answers).kwh or Decimal(1)
    low, high = _USUAL_FRANCS_PER_KWH
    measure = Measure(
        ("CHF",),
        2500,
        lambda cost, unit: within(Phrase("The amount"), cost, MAX_OPTION, unit, zero=False),
        lambda cost, _: low <= cost / kwh <= high,
    )
    return numbers.read(answers, typed, measure)


def _load(answers: Answers) -> Decimal:
    return answers.number("load") or answers.number("own_load") or Decimal(0)


def _read_reserve(answers: Answers, typed: str) -> str | Hint | Doubt:
    load = _load(answers)

    def check(kw: Decimal, _: str) -> None:
        if checked("dimensioned_kw", kw) < load:
            raise Problem("The dimensioned load must be at least the load of {kw} kW.", kw=load)

    return numbers.read(answers, typed, Measure(("kW",), int(load) + 5, check))


FUEL_COST = Question(
    id="fuel_cost",
    title=text("Fuel costs today"),
    prompt=text("What do you pay for that fuel in a year, in francs with VAT?"),
    choices=lambda a: [Choice(SKIPPED, a.tr("Skip"), words.SKIP)],
    read=_read_fuel_cost,
    show=numbers.show,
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
    read=_read_reserve,
    show=numbers.show,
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

    def read(answers: Answers, typed: str) -> str | Hint | Doubt:
        label = answers.tr.tariff_text(option.label or name)
        measure = Measure(
            (option.unit,),
            10_000 if option.unit == "CHF" else 2,
            lambda value, unit: within(label, value, MAX_OPTION, unit, zero=True),
        )
        return numbers.read(answers, typed, measure)

    def applies(answers: Answers) -> bool:
        if not option.when:
            return _load(answers) > 0
        building = profile(answers).building()
        return building is not None and offers(answers.tariff, building, name)

    return Question(
        id=OPTION + name,
        title=lambda a: a.tr.tariff_text(option.label or name),
        prompt=lambda a: cited(a.tr.tariff_text(option.question), option.source),
        choices=choices,
        read=None if option.choices else read,
        show=numbers.show,
        applies=applies,
        optional=True,
    )


def special_cases(answers: Answers) -> Iterator[Question]:
    yield RESERVE
    for name, option in answers.tariff.spec.options.items():
        yield _option(name, option)
