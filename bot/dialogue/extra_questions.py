"""What an owner can add behind the estimate: today's fuel bill, and a tariff's special cases."""

from collections.abc import Iterator
from decimal import Decimal

from bot.dialogue import numbers, words
from bot.dialogue.answers import OPTION, profile
from bot.dialogue.numbers import Measure
from bot.dialogue.question import SKIPPED, Choice, Doubt, Hint, Question, Scene, text
from bot.documents.wording import cited
from tariffs import schema
from tariffs.building import MAX_OPTION, checked, within
from tariffs.pricing import offers
from tariffs.problems import Phrase, Problem

_USUAL_FRANCS_PER_KWH = (Decimal("0.02"), Decimal("0.6"))


def _none(scene: Scene) -> list[Choice]:
    return [Choice(SKIPPED, scene.tr("Does not apply"), f"{words.NO}|{words.SKIP}")]


def _has_load(scene: Scene) -> bool:
    return bool(scene.answers["load"] or scene.answers.get("own_load"))


def _read_fuel_cost(scene: Scene, typed: str) -> str | Hint | Doubt:
    kwh = profile(scene).kwh or Decimal(1)
    low, high = _USUAL_FRANCS_PER_KWH
    measure = Measure(
        ("CHF",),
        2500,
        lambda cost, unit: within(Phrase("The amount"), cost, MAX_OPTION, unit, zero=False),
        lambda cost, _: low <= cost / kwh <= high,
    )
    return numbers.read(scene, typed, measure)


def _load(scene: Scene) -> Decimal:
    return scene.number("load") or scene.number("own_load") or Decimal(0)


def _read_reserve(scene: Scene, typed: str) -> str | Hint | Doubt:
    load = _load(scene)

    def check(kw: Decimal, _: str) -> None:
        if checked("dimensioned_kw", kw) < load:
            raise Problem("The dimensioned load must be at least the load of {kw} kW.", kw=load)

    return numbers.read(scene, typed, Measure(("kW",), int(load) + 5, check))


FUEL_COST = Question(
    id="fuel_cost",
    title=text("Fuel costs today"),
    prompt=text("What do you pay for that fuel in a year, in francs with VAT?"),
    choices=lambda s: [Choice(SKIPPED, s.tr("Skip"), words.SKIP)],
    read=_read_fuel_cost,
    show=numbers.show,
    applies=lambda s: "made_hot_water" in s.answers and _has_load(s),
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
    applies=lambda s: _has_load(s) and s.tariff.uses("dimensioned_kw"),
    fits=lambda s, answer: not answer or Decimal(answer.partition(" ")[0]) >= _load(s),
    optional=True,
)


def _option(name: str, option: schema.Option) -> Question:
    def choices(scene: Scene) -> list[Choice]:
        own = [
            Choice(f"{c.value:f}", scene.tr.tariff_text(c.label), f"{c.value:f}")
            for c in option.choices
        ]
        return own + _none(scene)

    def read(scene: Scene, typed: str) -> str | Hint | Doubt:
        label = scene.tr.tariff_text(option.label or name)
        measure = Measure(
            (option.unit,),
            10_000 if option.unit == "CHF" else 2,
            lambda value, unit: within(label, value, MAX_OPTION, unit, zero=True),
        )
        return numbers.read(scene, typed, measure)

    def applies(scene: Scene) -> bool:
        if not _has_load(scene) or not option.when:
            return _has_load(scene)
        building = profile(scene).building()
        return building is not None and offers(scene.tariff, building, name)

    return Question(
        id=OPTION + name,
        title=lambda s: s.tr.tariff_text(option.label or name),
        prompt=lambda s: cited(s.tr.tariff_text(option.question), option.source),
        choices=choices,
        read=None if option.choices else read,
        show=numbers.show,
        applies=applies,
        optional=True,
    )


def special_cases(scene: Scene) -> Iterator[Question]:
    yield RESERVE
    for name, option in scene.tariff.spec.options.items():
        yield _option(name, option)
