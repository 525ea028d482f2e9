"""Reading a typed number as an answer: limits, units, and asking back where in doubt."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from bot.dialogue.question import Answers, Doubt, Hint
from locales.reading import Flaw, Unreadable, read_quantity
from locales.translator import Translator
from tariffs.problems import Problem

_MOST_DECIMALS = 4


@dataclass(frozen=True)
class Measure:
    """What a question takes. Answers are stored as "12.5 kW"."""

    units: tuple[str, ...]
    example: int
    check: Callable[[Decimal, str], object]
    """Raises a Problem if a value in that unit is beyond the limits."""
    usual: Callable[[Decimal, str], bool] = lambda value, unit: True


def show(answers: Answers, answer: str) -> str:
    number, _, unit = answer.partition(" ")
    return answers.tr.quantity(Decimal(number), unit)


def _hint(tr: Translator, unreadable: Unreadable, units: tuple[str, ...]) -> str:
    match unreadable.flaw:
        case Flaw.WRONG_UNIT if (unreadable.unit, units) == ("kWh", ("kW",)):
            return tr("kWh is the heat used in a year. Here I need the load, in kW.")
        case Flaw.WRONG_UNIT:
            wanted = " / ".join(map(tr.tariff_text, units))
            return tr(
                "That is in {given}; here I need {wanted}.", given=unreadable.unit, wanted=wanted
            )
        case Flaw.NEGATIVE:
            return tr("The number cannot be negative.")
        case Flaw.SEVERAL:
            return tr("I see several numbers there. Please send only one.")
        case Flaw.NOTATION:
            return tr("I cannot read that as an ordinary number.")
        case Flaw.TOO_LONG:
            return tr("That is too long for a number.")
    return tr("I find no number in that. Please write it in digits.")


def read(answers: Answers, typed: str, measure: Measure) -> str | Hint | Doubt:
    tr = answers.tr
    reading = read_quantity(typed, measure.units)
    if not isinstance(reading, Unreadable) and any(
        value.adjusted() < 20 and value != round(value, _MOST_DECIMALS) for value in reading.values
    ):
        reading = Unreadable(Flaw.NOTATION)
    if isinstance(reading, Unreadable):
        example = tr.quantity(Decimal(measure.example), measure.units[0])
        hint = _hint(tr, reading, measure.units)
        return Hint(f"{hint} {tr('For example: {example}', example=example)}")
    units = (reading.unit,) if reading.unit else measure.units
    candidates, refusal = [], None
    for value in reading.values:
        for unit in units:
            try:
                measure.check(value, unit)
                candidates.append((value, unit))
            except Problem as problem:
                refusal = problem
    found = [f"{value.normalize():f} {unit}" for value, unit in candidates]
    if not found:
        return Hint(tr.write(refusal))
    if len(found) > 1:
        return Doubt(tr("That can mean several things. Which one shall I use?"), found)
    shown = show(answers, found[0])
    if not measure.usual(*candidates[0]):
        return Doubt(tr("{value} is unusual for such a building. Is it right?", value=shown), found)
    if refusal or not reading.certain:
        return Doubt(tr("Do you mean {value}?", value=shown), found)
    return found[0]
