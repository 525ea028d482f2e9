"""The way to a load for an owner who does not know it."""

from decimal import Decimal

from bot.dialogue import numbers, words
from bot.dialogue.answers import AS_ESTIMATED, estimated_load, floor_of, fuel, fuel_use
from bot.dialogue.question import SKIPPED, Answers, Choice, Measure, Question, text
from bot.dialogue.questions.building import IN_A_YEAR, load_measure
from bot.dialogue.words import words_for
from bot.documents import description
from bot.messaging.markup import bold, paragraphs
from locales.translator import translatable
from tariffs import heat_load
from tariffs.building import within
from tariffs.money import rounded
from tariffs.problems import Phrase

_MOST_KWH = Decimal(40_000_000)
_MOST_AREA = Decimal(100_000)
# Beyond these, the owner is asked once whether the figure is right.
_USUAL_KWH = {"single-family": (3_000, 120_000), "multi-family": (8_000, 3_000_000)}
_USUAL_AREA = {"single-family": (40, 600), "multi-family": (100, 20_000)}
_EXAMPLES = {"l": 2400, "kWh": 20_000, "kg": 5000, "Ster": 15}
_FUELS = ("oil", "gas", "pellets", "electricity")


def _unknown(answers: Answers) -> bool:
    return answers["load"] == SKIPPED


def _bases(answers: Answers) -> list[Choice]:
    tr = answers.tr
    choices = []
    if answers["age"] == "existing":
        choices = [Choice(f, tr(description.FUELS[f]), words_for("basis", f)) for f in _FUELS]
        choices.insert(3, Choice("logs", tr("Logs"), words_for("basis", "logs")))
    return [
        *choices,
        Choice("area", tr("By floor area"), words_for("basis", "area")),
        Choice("none", tr("Go on without a load"), words.DONT_KNOW),
    ]


def _basis_prompt(answers: Answers) -> str:
    if answers["age"] == "new":
        return answers.tr("No problem. I can estimate the load from the heated floor area.")
    return answers.tr(
        "No problem, I will estimate the load. That works best from what you use in a year. "
        "What do you heat with today?"
    )


def _units(answers: Answers) -> dict[str, Decimal]:
    return heat_load.FUELS[fuel(answers) or ""].kwh_per_unit


def _quantity_prompt(answers: Answers) -> str:
    units = list(_units(answers))
    return answers.tr(
        "{fuel}: How much do you use in a year, in {unit}?",
        fuel=answers.tr(description.FUELS[fuel(answers) or ""]),
        unit=" / ".join(
            answers.tr("litres") if u == "l" else answers.tr.tariff_text(u) for u in units
        ),
    )


def _quantity_hint(answers: Answers) -> str:
    unit = next(iter(_units(answers)))
    example = answers.tr.quantity(Decimal(_EXAMPLES[unit]), unit)
    return answers.tr("For example: {example}", example=example)


def _quantity_measure(answers: Answers) -> Measure:
    content = _units(answers)
    low, high = _USUAL_KWH[answers["kind"]]

    def check(quantity: Decimal, unit: str) -> None:
        most = rounded(_MOST_KWH / content[unit], Decimal(1000))
        within(Phrase("The yearly use"), quantity, most, unit, zero=False)

    units = tuple(content)
    return Measure(
        units, _EXAMPLES[units[0]], check, lambda q, u: low <= q * content[u] <= high, IN_A_YEAR
    )


def _area_measure(answers: Answers) -> Measure:
    low, high = _USUAL_AREA[answers["kind"]]
    return Measure(
        ("m²",),
        180,
        lambda area, unit: within(Phrase("The floor area"), area, _MOST_AREA, unit, zero=False),
        lambda area, _: low <= area <= high,
        translatable("{value} of heated floor, all storeys together?"),
    )


def _standards(answers: Answers) -> list[Choice]:
    new = answers["age"] == "new"
    return [
        Choice(standard, answers.tr(label), words_for("standard", standard))
        for standard, label in description.STANDARDS.items()
        if not (new and standard in ("poor", "good"))
    ]


def _usable(answers: Answers) -> Decimal | None:
    load = estimated_load(answers)
    return load.kw if load and load.kw <= heat_load.RELIABLE_UP_TO_KW else None


def _how_found(answers: Answers) -> str:
    tr, load, use = answers.tr, estimated_load(answers), fuel_use(answers)
    if isinstance(load, heat_load.FuelLoad) and use:
        return tr(
            "{use} × {content} kWh × {efficiency} % efficiency make {kwh} kWh of heat a year. "
            "Divided by {hours} hours of heating, that gives the load.",
            use=tr.quantity(use.quantity, use.unit),
            content=tr.number(heat_load.FUELS[use.fuel].kwh_per_unit[use.unit]),
            efficiency=tr.number(heat_load.FUELS[use.fuel].efficiency * 100),
            kwh=tr.number(load.kwh, 0),
            hours=tr.number(load.hours),
        )
    assert isinstance(load, heat_load.AreaLoad)
    return tr(
        "That is {area} × {watts} W/m². Such buildings need from {low} to {high} kW.",
        area=tr.quantity(floor_of(answers)[0], "m²"),
        watts=tr.number(load.watts_per_m2),
        low=tr.number(load.lowest),
        high=tr.number(load.highest),
    )


def _own_load_prompt(answers: Answers) -> str:
    tr = answers.tr
    if kw := _usable(answers):
        return paragraphs(
            bold(tr("I estimate the load at {kw}.", kw=tr.quantity(kw, "kW"))),
            _how_found(answers),
            tr("This is a rule of thumb. Shall I use it? You can also type another figure in kW."),
        )
    return tr(
        "For commercial buildings, and above about {kw} kW, no rule of thumb is good enough: "
        "please ask a heating planner. You can send an inquiry without a load, or type a figure "
        "of your own in kW.",
        kw=heat_load.RELIABLE_UP_TO_KW,
    )


def _own_load_choices(answers: Answers) -> list[Choice]:
    if kw := _usable(answers):
        label = answers.tr("Yes, use {kw}", kw=answers.tr.quantity(kw, "kW"))
        return [Choice(f"{kw}{AS_ESTIMATED}", label, f"@say.accept|{words.YES}|{words.CONTINUE}")]
    return [Choice(SKIPPED, answers.tr("Go on without a load"), f"{words.CONTINUE}|{words.SKIP}")]


def _own_load_fits(answers: Answers, answer: str) -> bool:
    typed = answer.endswith(" kW")
    return typed or answer == _own_load_choices(answers)[0].value


QUESTIONS = (
    Question(
        id="basis",
        title=text("Basis of the load"),
        prompt=_basis_prompt,
        choices=_bases,
        applies=lambda a: _unknown(a) and a["kind"] != "commercial",
        resets=lambda a, _: ("quantity", "fuel_cost", "own_load"),
        explanation=translatable(
            "Your yearly use shows how much heat the building really needs. If you do not know "
            "it, or if you heat with a heat pump, choose the floor area."
        ),
    ),
    Question(
        id="wood",
        title=text("Kind of wood"),
        prompt=text("Which wood do you mostly burn?"),
        choices=lambda a: [
            Choice("softwood", a.tr("Softwood (fir, spruce)"), words_for("wood", "softwood")),
            Choice("hardwood", a.tr("Hardwood (beech, oak)"), words_for("wood", "hardwood")),
        ],
        applies=lambda a: a.get("basis") == "logs",
    ),
    Question(
        id="quantity",
        title=text("Yearly use"),
        prompt=_quantity_prompt,
        hint=_quantity_hint,
        **numbers.taking(_quantity_measure),
        subject="fuel",
        applies=lambda a: fuel(a) is not None,
        resets=lambda a, _: ("own_load",),
        explanation=translatable(
            "You find it on your bills or delivery notes. The average of the last few years is "
            "best. For electricity, count only what the heating uses."
        ),
    ),
    Question(
        id="made_hot_water",
        title=text("Hot water today"),
        prompt=text("Does that amount also heat your water today?"),
        choices=lambda a: [
            Choice("yes", a.tr("Yes"), f"@choice.hot_water.yes|{words.YES}"),
            Choice("no", a.tr("No"), f"@choice.hot_water.no|{words.NO}"),
        ],
        applies=lambda a: "quantity" in a,
        explanation=translatable(
            "If your heating also runs in summer, it makes the hot water. If a separate electric "
            "boiler does that, answer no."
        ),
    ),
    Question(
        id="area",
        title=text("Floor area"),
        prompt=text("How large is the heated floor area, in m²?"),
        hint=text("For example: 180"),
        **numbers.taking(_area_measure),
        subject="area",
        applies=lambda a: a.get("basis") == "area",
        resets=lambda a, _: ("own_load",),
        explanation=translatable(
            "Add up all the heated floors. An unheated cellar, attic or garage does not count."
        ),
    ),
    Question(
        id="standard",
        title=text("Insulation"),
        prompt=text("How well is the building insulated?"),
        choices=_standards,
        applies=lambda a: "area" in a,
        explanation=translatable(
            "An older building whose walls, roof and windows were never renewed counts as poorly "
            "insulated, a renovated one as well insulated. Choose Minergie only if it has the "
            "label."
        ),
    ),
    Question(
        id="own_load",
        title=text("Estimated load"),
        prompt=_own_load_prompt,
        choices=_own_load_choices,
        **numbers.taking(load_measure),
        subject="load",
        applies=lambda a: _unknown(a) and a.get("basis") != "none",
        fits=_own_load_fits,
    ),
)
