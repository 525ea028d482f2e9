"""The numbers in a message. One is sure only if every other word is known to be harmless."""

from collections import defaultdict
from decimal import Decimal

from bot.dialogue.state import Statement
from bot.dialogue.understanding.choices import Named
from bot.dialogue.understanding.sentence import TAKEN, Sentence, choices_in, take
from locales.reading import HARMLESS, MINUS, SUBJECTS, harmless_beside
from locales.tokens import Token

_QUESTIONS = {
    "load": "load",
    "line": "line",
    "fuel": "quantity",
    "area": "area",
    "cost": "fuel_cost",
}
_FACTORS = {f"likely.{n}": Decimal(n) for n in (2, 3, 4, 12, 52)} | {"likely.half": Decimal("0.5")}
_PLACES = ("context.building", "context.street", "context.end")
_CONTRACT = {"from_kw": "harmless.present", "to_kw": "harmless.wanted"}


def _subject(sentence: Sentence, number: Token) -> str | None:
    """By its unit, else by a word in its clause, else by the open question."""
    if number.unit:
        return SUBJECTS.get(number.unit)
    cues = {tag[4:] for t in sentence.clause(number) for tag in t.tags if tag.startswith("cue.")}
    asked = sentence.question.subject if sentence.question else None
    if not cues or asked in cues:
        return asked
    return cues.pop() if len(cues) == 1 else None


def _is_aside(sentence: Sentence, number: Token, named: Named) -> bool:
    """A design temperature, a postcode or a count answers nothing. The harmless ones are taken."""
    before, after = sentence.beside(number, -1), sentence.beside(number, 1)
    if number.unit:
        return before.text in MINUS
    if after.has("context.degrees") and before.text in MINUS:
        take(before, number, after)
    elif len(number.text) == 4 and "network" in dict(choices_in(after)):
        take(number)
    elif after.has("likely.part"):
        alone = all(other is number or other.has(TAKEN) for other in sentence.numbers)
        if alone and "multi-family" in named.get("kind", ()):  # no figure could be for each of them
            take(number, after)
    else:
        return before.text in MINUS
    return True


def _is_change(sentence: Sentence, numbers: list[Token]) -> bool:
    """From 20 to 25 kW."""
    leads = [sentence.beside(number, -1) for number in numbers]
    return len(leads) == 2 and leads[0].has("context.from") and leads[1].has("context.to")


def find(sentence: Sentence, named: Named) -> dict[str, list[Token]]:
    """By subject."""
    candidates = defaultdict(list)
    for number in sentence.numbers:
        if number.values and not number.has(TAKEN) and not _is_aside(sentence, number, named):
            candidates[_subject(sentence, number) or ""].append(number)
    found: dict[str, list[Token]] = {}
    for subject, numbers in candidates.items():
        if not (sentence.open in _CONTRACT and _is_change(sentence, numbers)):
            # A bare number beside one with a unit is a count; of several bare ones none is taken.
            numbers = [number for number in numbers if number.unit] or numbers[: len(numbers) == 1]
        if numbers and subject in _QUESTIONS:
            take(*(found.setdefault(subject, numbers)))
    return found


def harmless(sentence: Sentence, subject: str) -> set[str]:
    tags = {*harmless_beside(subject), _CONTRACT.get(sentence.open, HARMLESS[0])}
    if subject == "line":
        tags |= {*_PLACES, "context.long"}
    if subject in ("fuel", "cost") and "context.yearly" in sentence.tags:
        tags.add("context.bought")
    return tags


def _is_suspect(sentence: Sentence, subject: str, number: Token, named: Named) -> bool:
    """Harmless words can still say something else together."""
    clause, before = sentence.clause(number), sentence.beside(number, -1)
    if not number.unit and (before.has(*_PLACES) or choices_in(before)) and subject != "fuel":
        return True  # a house number
    if subject == "load":
        return "basis" in named  # the rating of today's boiler
    if subject == "line" and "cue.line" not in sentence.tags:  # the size of house or street
        place = any(token.has(*_PLACES) or choices_in(token) for token in clause)
        way = any(token.has("harmless.line", "context.street") for token in clause)
        listed = any(token.unit and token is not number for token in clause)  # "EFH 12 kW 15 m"
        return place and ("context.long" in sentence.tags or not (way or listed))
    if subject in ("fuel", "cost") and "context.yearly" not in sentence.tags:  # a price per unit
        amounts = {token.values[0] for token in clause if token.values and token.unit != "CHF"}
        return any(token.unit == "CHF" for token in clause) and bool(amounts & {1, 100, 1000})
    return False


def _likely(sentence: Sentence, subject: str, numbers: list[Token]) -> list[Decimal]:
    """Six times five, a month times twelve, or a sum."""
    value, *others = (n.values[0] for n in numbers if n.values and n.unit == numbers[0].unit)
    factors = [factor for tag, factor in _FACTORS.items() if tag in sentence.tags]
    for count in sentence.numbers:
        if count.values and not count.has(TAKEN) and not count.unit and 1 < count.values[0] < 100:
            counted = sentence.beside(count, 1)
            if counted.has("likely.years", "likely.12"):
                factors = [(1 if counted.has("likely.years") else 12) / count.values[0]]
            elif "likely.part" in sentence.tags:
                factors.append(count.values[0])
            elif subject == "line":
                others.append(count.values[0])
    if others:
        return [sum(others, value), *others[:2]]
    return [round(value * factor, 1) for factor in dict.fromkeys(factors[:2]) if value < 10**9]


def _contract(sentence: Sentence, numbers: list[Token], known: set[str]) -> dict[str, Statement]:
    """An existing customer's load: to 25 kW, by 5 kW, or from 20 to 25 kW."""
    new, present = numbers[-1], sentence.answers.number("from_kw")
    values = list(new.values or ())
    if sentence.beside(new, -1).has("context.to") and (
        len(numbers) > 1 or sentence.open == "to_kw"
    ):
        known = known | {"context.to", "likely.more", "likely.less", "harmless.wanted"}
    sure = sentence.is_all(known)
    if _is_change(sentence, numbers):
        old = Statement(values=list(numbers[0].values or ()), unit=new.unit, sure=sure)
        return {"from_kw": old, "to_kw": Statement(values=values, unit=new.unit, sure=sure)}
    signs = [
        sign for tag, sign in (("likely.more", 1), ("likely.less", -1)) if tag in sentence.tags
    ]
    likely = (
        [present + sign * values[0] for sign in signs or (1, -1)] if present and not sure else []
    )
    sure = sure and len(numbers) == 1
    return {sentence.open: Statement(values=values, unit=new.unit, sure=sure, likely=likely)}


def statements(
    sentence: Sentence, by_subject: dict[str, list[Token]], named: Named, known: set[str]
) -> dict[str, Statement]:
    found, plain = dict[str, Statement](), sentence.is_all(known)
    for subject, numbers in by_subject.items():
        if subject == "load" and sentence.open in _CONTRACT:
            found |= _contract(sentence, numbers, known)
            continue
        first, is_open = numbers[0], sentence.question and sentence.question.subject == subject
        sure = plain and len(numbers) == 1 and not _is_suspect(sentence, subject, first, named)
        found[sentence.open if is_open else _QUESTIONS[subject]] = Statement(
            values=list(first.values or ()),
            unit=first.unit,
            sure=sure,
            likely=[] if sure else _likely(sentence, subject, numbers),
        )
    return found
