"""Reading a typed number as an answer: limits, units, and asking back where in doubt."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from bot.dialogue.answers import AS_ESTIMATED
from bot.dialogue.question import Answers, Doubt, Hint, Measure
from locales.reading import Flaw, Reading, Unreadable, read_quantity
from locales.translator import Translator
from tariffs.problems import Problem

_MOST_DECIMALS = 4


def taking(measure: Callable[[Answers], Measure]) -> dict[str, Any]:
    """The fields of a question that takes such a number."""
    return {"measure": measure, "show": show, "read": lambda a, typed: _read(a, typed, measure(a))}


def show(answers: Answers, answer: str) -> str:
    number, _, unit = answer.replace(AS_ESTIMATED, " kW").partition(" ")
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
    return tr("I find no number in that.")


def _read(answers: Answers, typed: str, measure: Measure) -> str | Hint | Doubt:
    return judge(answers, read_quantity(typed, measure.units), measure)


def _within(
    values: Sequence[Decimal], units: Sequence[str], measure: Measure
) -> tuple[list[str], Problem | None]:
    found, refusal = [], None
    for value in values:
        for unit in units:
            try:
                measure.check(value, unit)
                found.append(f"{value.normalize():f} {unit}")
            except Problem as problem:
                refusal = problem
    return found, refusal


def judge(
    answers: Answers,
    reading: Reading | Unreadable,
    measure: Measure,
    likely: Sequence[Decimal] = (),
) -> str | Hint | Doubt:
    tr = answers.tr
    if isinstance(reading, Reading):
        if (reading.unit, measure.units) == ("m³", ("l",)):
            reading = Reading(tuple(v * 1000 for v in reading.values), "l", reading.certain)
            likely = [value * 1000 for value in likely]
        if reading.unit not in (None, *measure.units):
            reading = Unreadable(Flaw.WRONG_UNIT, reading.unit or "")
        elif any(v.adjusted() < 20 and v != round(v, _MOST_DECIMALS) for v in reading.values):
            reading = Unreadable(Flaw.NOTATION)
    if isinstance(reading, Unreadable):
        example = tr.quantity(Decimal(measure.example), measure.units[0])
        hint = _hint(tr, reading, measure.units)
        return Hint(f"{hint} {tr('For example: {example}', example=example)}")
    units = (reading.unit,) if reading.unit else measure.units
    found, refusal = _within(reading.values, units, measure)
    others = [answer for answer in _within(likely, units, measure)[0] if answer not in found]
    if not found:
        return Hint(tr.write(refusal))
    if len(found) > 1:
        return Doubt(tr("That can mean several things. Which one shall I use?"), found + others)
    shown, (number, _, unit) = show(answers, found[0]), found[0].partition(" ")
    if refusal or not reading.certain:
        labels = [tr("No, {value}", value=show(answers, other)) for other in others]
        labels.insert(0, tr("Yes, {value}", value=shown))
        return Doubt(tr(measure.meaning, value=shown), found + others, labels)
    if not measure.usual(Decimal(number), unit):
        return Doubt(tr("{value} is unusual for such a building. Is it right?", value=shown), found)
    return found[0]
