"""Reading a typed number as an answer: limits, units, and asking back where in doubt."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

from bot.dialogue.answers import AS_ESTIMATED
from bot.dialogue.question import Answers, Doubt, Hint, Measure, Question
from bot.messaging.markup import lines
from locales.reading import Flaw, Reading, Unreadable, read_quantity
from locales.translator import Translator, translatable
from tariffs.problems import Problem

_MOST_DECIMALS = 4
_MOST_ROUNDABLE_DIGITS = 20  # Decimal cannot round a far longer number; the limits refuse it
_LITRES_PER_M3 = 1000


def measured(question: Question, measure: Callable[[Answers], Measure]) -> Question:
    """Return the question as one that takes a typed number."""

    def read_answer(answers: Answers, typed: str) -> str | Hint | Doubt:
        return read(answers, typed, measure(answers))

    return replace(question, measure=measure, read=read_answer, show=show)


def show(answers: Answers, answer: str) -> str:
    number, _, unit = answer.replace(AS_ESTIMATED, " kW").partition(" ")
    return answers.tr.quantity(Decimal(number), unit)


def read(answers: Answers, typed: str, measure: Measure) -> str | Hint | Doubt:
    return judge(answers, read_quantity(typed, measure.units), measure)


def judge(
    answers: Answers,
    reading: Reading | Unreadable,
    measure: Measure,
    likely: Sequence[Decimal] = (),
) -> str | Hint | Doubt:
    """Return the answer to store, why there is none, or the question back.

    `likely` has numbers that the sentence suggests instead. They are offered beside a doubtful one.
    """
    tr = answers.tr
    if isinstance(reading, Unreadable):
        return _hint(tr, reading, measure)
    if reading.unit == "m³" and measure.units == ("l",):
        litres = tuple(value * _LITRES_PER_M3 for value in reading.values)
        reading = Reading(litres, "l", reading.certain)
        likely = [value * _LITRES_PER_M3 for value in likely]
    if flaw := _flaw_of(reading, measure):
        return _hint(tr, flaw, measure)

    units = (reading.unit,) if reading.unit else measure.units
    possible, refusal = _within_limits(reading.values, units, measure)
    if not possible:
        return Hint(tr.write(refusal))
    suggested, _ = _within_limits(likely, units, measure)
    others = [answer for answer in suggested if answer not in possible]
    if len(possible) > 1:
        return Doubt(tr("That can mean several things. Which one shall I use?"), possible + others)
    if refusal or not reading.certain:
        return _ask_back(answers, measure, measure.meaning, possible[0], others)
    return _unless_unusual(answers, measure, possible[0])


def _flaw_of(reading: Reading, measure: Measure) -> Unreadable | None:
    if reading.unit not in (None, *measure.units):
        return Unreadable(Flaw.WRONG_UNIT, reading.unit or "")
    if any(map(_has_too_many_decimals, reading.values)):
        return Unreadable(Flaw.NOTATION)
    return None


def _has_too_many_decimals(value: Decimal) -> bool:
    return value.adjusted() < _MOST_ROUNDABLE_DIGITS and value != round(value, _MOST_DECIMALS)


def _hint(tr: Translator, unreadable: Unreadable, measure: Measure) -> Hint:
    why = _why_unreadable(tr, unreadable, measure.units)
    example = tr.quantity(Decimal(measure.example), measure.units[0])
    return Hint(f"{why} {tr('For example: {example}', example=example)}")


def _why_unreadable(tr: Translator, unreadable: Unreadable, units: tuple[str, ...]) -> str:
    match unreadable.flaw:
        case Flaw.WRONG_UNIT if unreadable.unit == "kWh" and units == ("kW",):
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


def _within_limits(
    values: Sequence[Decimal], units: Sequence[str], measure: Measure
) -> tuple[list[str], Problem | None]:
    """Return the answers that the limits allow, and why the last of the others was refused."""
    allowed = []
    refusal = None
    for value in values:
        for unit in units:
            try:
                measure.check(value, unit)
                allowed.append(f"{value.normalize():f} {unit}")
            except Problem as problem:
                refusal = problem
    return allowed, refusal


def _ask_back(
    answers: Answers, measure: Measure, question: str, answer: str, others: list[str]
) -> Doubt:
    """Ask whether the answer is meant. `question` has a gap for it, and `others` are offered."""
    tr = answers.tr
    number, _, unit = answer.partition(" ")
    value = Decimal(number)
    if not others and (likely := measure.likely(value)):
        others, _ = _within_limits([likely], [unit], measure)
    shown = show(answers, answer)
    text = lines(tr(question, value=shown), tr.write(measure.conflict(value) or ""))
    labels = [tr("Yes, {value}", value=shown)]
    labels += [tr("No, {value}", value=show(answers, other)) for other in others]
    return Doubt(text, [answer, *others], labels)


def _unless_unusual(answers: Answers, measure: Measure, answer: str) -> str | Doubt:
    number, _, unit = answer.partition(" ")
    value = Decimal(number)
    if measure.usual(value, unit) and not measure.conflict(value):
        return answer
    question = translatable("{value} is unusual for such a building. Is it right?")
    return replace(_ask_back(answers, measure, question, answer, []), first_is_as_typed=True)
