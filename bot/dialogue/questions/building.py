"""The standard questions of the main path, and those for commercial buildings."""

from decimal import Decimal

from bot.dialogue import numbers, words
from bot.dialogue.answers import OPTION, profile
from bot.dialogue.question import SKIPPED, Answers, Choice, Measure, Question, text
from bot.dialogue.words import words_for
from bot.documents import description
from locales.translator import translatable
from tariffs.building import UNASKED, checked
from tariffs.heat_load import USUAL_KW
from tariffs.pricing import depends_on
from tariffs.problems import Problem

# Beyond these, the owner is asked once whether the figure is right.
_USUAL_METRES = 200
_USUAL_HOURS = (300, 8760)

IN_A_YEAR = translatable("{value} in one year?")


def load_measure(answers: Answers) -> Measure:
    low, high = USUAL_KW[answers.get("kind", "commercial")]
    return Measure(
        ("kW",),
        12,
        lambda kw, _: checked("kw", kw),
        lambda kw, _: low <= kw <= high,
        translatable(
            "{value} for the whole building?\nI need what it requires on a very cold day, "
            "not what an old boiler can do."
        ),
    )


def _loads_unusual_for(answers: Answers, kind: str) -> tuple[str, ...]:
    low, high = USUAL_KW[kind]
    loads = {name: answers.number(name) for name in ("load", "own_load")}
    return tuple(name for name, kw in loads.items() if kw and not low <= kw <= high)


def _line_measure(answers: Answers) -> Measure:
    return Measure(
        ("m",),
        18,
        lambda m, _: checked("line", m),
        lambda m, _: m <= _USUAL_METRES,
        translatable("{value} from the street to the building, measured once?"),
    )


def _heat_measure(answers: Answers) -> Measure:
    kw = profile(answers).kw

    def usual(kwh: Decimal, _: str) -> bool:
        return kw is None or _USUAL_HOURS[0] <= kwh / kw <= _USUAL_HOURS[1]

    return Measure(("kWh",), 80_000, lambda kwh, _: checked("kwh", kwh), usual, IN_A_YEAR)


def _water_measure(answers: Answers) -> Measure:
    return Measure(("m³",), 8000, lambda m3, _: checked("water", m3))


def _needs_water(answers: Answers) -> bool:
    if answers["kind"] != "commercial" or not (building := profile(answers).building()):
        return False
    try:
        return depends_on(answers.tariff, building, "water")
    except Problem:
        return False  # the estimate will report it


def dont_know(answers: Answers) -> list[Choice]:
    return [Choice(SKIPPED, answers.tr("I don't know"), words.DONT_KNOW)]


def _skip(answers: Answers) -> list[Choice]:
    return [Choice(SKIPPED, answers.tr("Skip"), words.SKIP)]


NETWORK = Question(
    id="network",
    title=text("Network"),
    prompt=text("In which district-heating network is the building?"),
    choices=lambda a: [Choice(n, a.catalogue.name(n), n) for n in a.networks],
    values=lambda a: a.networks,
    resets=lambda a, _: tuple(key for key in a.given if key.startswith(OPTION)),
)
KIND = Question(
    id="kind",
    counted=True,
    stand_in=UNASKED["kind"],
    title=text("Building type"),
    prompt=text("What kind of building is it?"),
    choices=lambda a: [
        Choice(kind, a.tr(label), words_for("kind", kind))
        for kind, label in description.KINDS.items()
    ],
    values=lambda a: description.KINDS,
    resets=_loads_unusual_for,
)
AGE = Question(
    id="age",
    counted=True,
    stand_in="existing",
    values=lambda a: ("new", "existing"),
    title=text("New or existing"),
    prompt=text("Is the building being built, or does it stand already?"),
    choices=lambda a: [
        Choice("new", a.tr(description.AGES[True]), words_for("age", "new")),
        Choice(
            "existing",
            a.tr(description.AGES[False]),
            words_for("age", "existing"),
        ),
    ],
)
HOT_WATER = Question(
    id="hot_water",
    counted=True,
    stand_in="yes",
    values=lambda a: ("yes", "no"),
    title=text("Hot water"),
    prompt=text("Shall district heating also heat the water for kitchen and bath?"),
    choices=lambda a: [
        Choice(
            "yes",
            a.tr(description.SUPPLIES[True]),
            words_for("hot_water", "yes", words.YES, "@say.hot_water"),
        ),
        Choice(
            "no",
            a.tr(description.SUPPLIES[False]),
            words_for("hot_water", "no", words.NO),
        ),
    ],
    explanation=translatable(
        "If your heating also makes your hot water today, it usually stays that way. If you keep "
        "an electric or heat-pump boiler, you need district heating for the rooms only."
    ),
)
LOAD = Question(
    id="load",
    counted=True,
    title=text("Load"),
    prompt=text("What is the heat load per SIA 384, in kW?"),
    hint=text("Type the number, for example: 12"),
    choices=dont_know,
    **numbers.taking(load_measure),
    subject="load",
    explanation=translatable(
        "The load is the heating power that the building needs on a very cold day. A planner or "
        "installer calculates it per the standard SIA 384; it is often in the building's papers "
        "or an offer for a heating system. The figure on an old boiler tends to be too high."
    ),
)
LINE_EXPLANATION = translatable(
    "What counts is the length of the trench from the main pipe, usually in the street, to where "
    "the line enters the building. Measure it once, not there and back. A long step is about one "
    "metre."
)
LINE = Question(
    id="line",
    counted=True,
    stand_in=SKIPPED,
    title=text("Line"),
    prompt=text(
        "How long will the house connection line be, from the street to the building, in metres?"
    ),
    hint=text("Type the number, for example: 18"),
    choices=dont_know,
    **numbers.taking(_line_measure),
    subject="line",
    explanation=LINE_EXPLANATION,
)
HEAT = Question(
    id="kwh",
    title=text("Yearly heat"),
    prompt=text("How much heat does the building need in a year, in kWh?"),
    choices=_skip,
    **numbers.taking(_heat_measure),
    subject="fuel",
    applies=lambda a: a["kind"] == "commercial",
    explanation=translatable(
        "The figure is in the SIA calculation of the building's heat demand. If you skip it, I "
        "assume the full-load hours of a dwelling."
    ),
)
WATER = Question(
    id="water",
    title=text("Water volume"),
    prompt=text("How much district-heating water will flow through in a year, in m³?"),
    choices=_skip,
    **numbers.taking(_water_measure),
    applies=_needs_water,
    explanation=translatable(
        "For large customers, the base costs depend on the volume of water: the more your "
        "installation cools it, the less is needed. Your planner knows the figure. If you skip "
        "it, I assume a usual one."
    ),
)
