"""The questions of the main path, and those for commercial buildings.

Their texts and limits are in the table of fields. This adds what depends on other answers.
"""

from dataclasses import replace
from decimal import Decimal
from functools import partial

from bot.dialogue import numbers, words
from bot.dialogue.answers import OPTION, profile
from bot.dialogue.question import Answers, Choice, Measure, Question, text
from bot.dialogue.questions.declared import measure_of, plain_question
from bot.dialogue.words import words_for
from bot.documents import description
from bot.documents.wording import unfitting_heat
from bot.records import profile as fields
from locales.translator import translatable
from tariffs.heat_load import USUAL_KW, likely_heat
from tariffs.pricing import depends_on
from tariffs.problems import Problem

# Beyond this, the owner is asked once whether the figure is right.
_LONGEST_USUAL_METRES = 200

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


def _reset_by_kind(answers: Answers, kind: str) -> tuple[str, ...]:
    """A yearly heat that counts again is asked for anew if it no longer fits the load."""
    resets = _loads_unusual_for(answers, kind)
    kw = answers.number("load") or answers.number("own_load")
    if kind == "commercial" and unfitting_heat(_given_heat(answers), kw):
        return (*resets, fields.HEAT.question_id)
    return resets


KIND = replace(plain_question(fields.KIND), resets=_reset_by_kind)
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


def load_measure_beside(answers: Answers, kwh: Decimal | None) -> Measure:
    """Return the measure of a load that is asked about if it does not fit this yearly heat."""
    return replace(load_measure(answers), conflict=partial(unfitting_heat, kwh))


def _given_heat(answers: Answers) -> Decimal | None:
    """Return the yearly heat that the form holds, although it is asked for after the load."""
    answer = answers.given.get(fields.HEAT.question_id)
    return fields.HEAT.type.from_answer(answer) if answer else None


def _is_commercial(answers: Answers) -> bool:
    return answers["kind"] == "commercial"


def heat_of_new_inquiry(answers: Answers) -> Decimal | None:
    """Return the stated yearly heat. Only that of a commercial building counts."""
    return _given_heat(answers) if _is_commercial(answers) else None


LOAD = numbers.measured(
    replace(plain_question(fields.LOAD), subject="load"),
    lambda answers: load_measure_beside(answers, _given_heat(answers)),
)
"""The load of a filed inquiry, which can have a yearly heat whatever its type of building."""
LOAD_OF_NEW_INQUIRY = numbers.measured(
    LOAD, lambda answers: load_measure_beside(answers, heat_of_new_inquiry(answers))
)

_LINE_MEASURE = replace(
    measure_of(fields.LINE.type),
    usual=lambda metres, unit: metres <= _LONGEST_USUAL_METRES,
    meaning=translatable("{value} from the street to the building, measured once?"),
)
LINE = numbers.measured(
    replace(plain_question(fields.LINE), subject="line"), lambda answers: _LINE_MEASURE
)


def _heat_measure(answers: Answers) -> Measure:
    kw = profile(answers).kw
    return replace(
        measure_of(fields.HEAT.type),
        conflict=lambda kwh: unfitting_heat(kwh, kw),
        likely=lambda kwh: likely_heat(kwh, kw) if kw else None,
        meaning=IN_A_YEAR,
    )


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
