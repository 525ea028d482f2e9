"""The questions of the main path, and those for commercial buildings.

Their texts and limits are in the table of fields. This adds what depends on other answers.
"""

from dataclasses import replace
from decimal import Decimal

from bot.dialogue import numbers, words
from bot.dialogue.answers import OPTION, profile
from bot.dialogue.question import Answers, Choice, Measure, Question, text
from bot.dialogue.questions.declared import measure_of, plain_question
from bot.dialogue.words import words_for
from bot.documents import description
from bot.records import profile as fields
from locales.translator import translatable
from tariffs.heat_load import USUAL_KW
from tariffs.pricing import depends_on
from tariffs.problems import Problem

# Beyond these, the owner is asked once whether the figure is right.
_LONGEST_USUAL_METRES = 200
_FEWEST_USUAL_HOURS = 300
_HOURS_OF_A_YEAR = 8760

IN_A_YEAR = translatable("{value} in one year?")


def _networks(answers: Answers) -> list[Choice]:
    name_of = answers.catalogue.name
    return [Choice(network, name_of(network), words=network) for network in answers.networks]


def _answered_options(answers: Answers, network: str) -> tuple[str, ...]:
    """Another network has another tariff, with questions of its own."""
    return tuple(question_id for question_id in answers.given if question_id.startswith(OPTION))


NETWORK = Question(
    id="network",
    title=text("Network"),
    prompt=text("In which district-heating network is the building?"),
    choices=_networks,
    values=lambda answers: answers.networks,
    resets=_answered_options,
)


def _loads_unusual_for(answers: Answers, kind: str) -> tuple[str, ...]:
    """A load is asked for again if it does not suit the type that the building now has."""
    low, high = USUAL_KW[kind]
    loads = {question_id: answers.number(question_id) for question_id in ("load", "own_load")}
    return tuple(question_id for question_id, kw in loads.items() if kw and not low <= kw <= high)


KIND = replace(plain_question(fields.KIND), resets=_loads_unusual_for)
AGE = plain_question(fields.AGE)


def _hot_water_choices(answers: Answers) -> list[Choice]:
    """A plain yes or no answers this question, too."""
    yes_words = words_for("hot_water", "yes", words.YES, "@say.hot_water")
    no_words = words_for("hot_water", "no", words.NO)
    return [
        Choice("yes", answers.tr(description.SUPPLIES[True]), yes_words),
        Choice("no", answers.tr(description.SUPPLIES[False]), no_words),
    ]


HOT_WATER = replace(plain_question(fields.HOT_WATER), choices=_hot_water_choices)


def _load_measure(kind: str) -> Measure:
    low, high = USUAL_KW[kind]
    return replace(
        measure_of(fields.LOAD.type),
        usual=lambda kw, unit: low <= kw <= high,
        meaning=translatable(
            "{value} for the whole building?\nI need what it requires on a very cold day, "
            "not what an old boiler can do."
        ),
    )


_LOAD_MEASURES = {kind: _load_measure(kind) for kind in USUAL_KW}


def load_measure(answers: Answers) -> Measure:
    """Where the building's type is not known, the widest range of loads counts as usual."""
    return _LOAD_MEASURES[answers.get("kind", "commercial")]


LOAD = numbers.measured(replace(plain_question(fields.LOAD), subject="load"), load_measure)

_LINE_MEASURE = replace(
    measure_of(fields.LINE.type),
    usual=lambda metres, unit: metres <= _LONGEST_USUAL_METRES,
    meaning=translatable("{value} from the street to the building, measured once?"),
)
LINE = numbers.measured(
    replace(plain_question(fields.LINE), subject="line"), lambda answers: _LINE_MEASURE
)


def _is_commercial(answers: Answers) -> bool:
    return answers["kind"] == "commercial"


def _heat_measure(answers: Answers) -> Measure:
    kw = profile(answers).kw

    def suits_the_load(kwh: Decimal, unit: str) -> bool:
        return kw is None or _FEWEST_USUAL_HOURS <= kwh / kw <= _HOURS_OF_A_YEAR

    return replace(measure_of(fields.HEAT.type), usual=suits_the_load, meaning=IN_A_YEAR)


HEAT = numbers.measured(
    replace(plain_question(fields.HEAT), subject="fuel", applies=_is_commercial), _heat_measure
)


def _price_depends_on_water(answers: Answers) -> bool:
    if not _is_commercial(answers):
        return False
    building = profile(answers).building()
    try:
        return building is not None and depends_on(answers.tariff, building, "water")
    except Problem:
        return False  # the estimate will report it


WATER = replace(plain_question(fields.WATER), applies=_price_depends_on_water)
