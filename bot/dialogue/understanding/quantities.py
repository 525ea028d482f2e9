"""The numbers in a message. One is sure only if every other word is known to be harmless.

A number's subject is what it is about: load, line, fuel, area or cost.
"""

from collections import defaultdict
from decimal import Decimal

from bot.dialogue.state import Statement
from bot.dialogue.understanding.choices import Named
from bot.dialogue.understanding.sentence import (
    USED,
    Sentence,
    choices_in,
    mark_used,
    names_choice_of,
)
from locales.reading import MINUS, SUBJECTS, YEARLY_SUBJECTS, harmless_beside
from locales.tokens import Token

_QUESTION_BY_SUBJECT = {
    "load": "load",
    "line": "line",
    "fuel": "quantity",
    "area": "area",
    "cost": "fuel_cost",
}
# The questions about an existing customer's load, with the words that are harmless at each.
_CONTRACT_QUESTIONS = {"from_kw": "harmless.present", "to_kw": "harmless.wanted"}
_PLACE_TAGS = ("context.building", "context.street", "context.end")

_MONTHS_A_YEAR = 12
# What a figure is likely to be multiplied by beside words such as "im Monat" or "hin und zurück".
_FACTOR_BY_TAG = {
    "likely.2": Decimal(2),
    "likely.3": Decimal(3),
    "likely.4": Decimal(4),
    "likely.12": Decimal(_MONTHS_A_YEAR),
    "likely.52": Decimal(52),
    "likely.half": Decimal("0.5"),
}
_SIGN_BY_TAG = {"likely.more": 1, "likely.less": -1}
# Fuel is priced by so many litres or kilograms.
_PRICED_AMOUNTS = frozenset([1, 100, 1000])
_COUNT_LIMIT = 100
_TOO_LARGE_TO_MULTIPLY = 10**9
_MOST_ALTERNATIVES = 2


def find(sentence: Sentence, named: Named) -> dict[str, list[Token]]:
    """Find the numbers that answer a question, by subject, and mark them as used."""
    candidates = defaultdict(list)
    for number in sentence.numbers:
        if number.values and not number.has(USED) and not _set_aside(sentence, number, named):
            candidates[_subject(sentence, number)].append(number)
    found = {}
    for subject, numbers in candidates.items():
        if subject in _QUESTION_BY_SUBJECT and (answers := _without_counts(sentence, numbers)):
            found[subject] = answers
            mark_used(*answers)
    return found


def _set_aside(sentence: Sentence, number: Token, named: Named) -> bool:
    """Whether the number answers nothing: a negative one, a postcode, or a count of flats.

    If it cannot change the meaning of an answer either, it is marked as used.
    """
    before = sentence.before(number)
    after = sentence.after(number)
    is_negative = before.text in MINUS
    if number.unit:
        return is_negative
    if is_negative and after.has("context.degrees"):  # "bei -8 Grad", the design temperature
        mark_used(before, number, after)
        return True
    if len(number.text) == len("5304") and names_choice_of(after, "network"):  # "5304 Endingen"
        mark_used(number)
        return True
    if after.has("likely.part"):  # "8 Wohnungen"
        # The count is harmless only if there is no figure that could be meant for each flat.
        is_only_figure = all(other is number or other.has(USED) for other in sentence.numbers)
        if is_only_figure and "multi-family" in named.get("kind", ()):
            mark_used(number, after)
        return True
    return is_negative


def _subject(sentence: Sentence, number: Token) -> str:
    """What the number is about: by its unit, else by a word in its clause, else by the question.

    The subject is empty if none of these tells.
    """
    if number.unit:
        return SUBJECTS.get(number.unit, "")
    cued_subjects = {
        tag.removeprefix("cue.")
        for token in sentence.clause(number)
        for tag in token.tags
        if tag.startswith("cue.")
    }
    if not cued_subjects or sentence.open_subject in cued_subjects:
        return sentence.open_subject
    return cued_subjects.pop() if len(cued_subjects) == 1 else ""


def _without_counts(sentence: Sentence, numbers: list[Token]) -> list[Token]:
    """Those of one subject's numbers that can be its answer.

    A bare number beside one with a unit is a count, as in "6 mal 5 kW". Of several bare numbers,
    none is taken.
    """
    if sentence.open_id in _CONTRACT_QUESTIONS and _is_change(sentence, numbers):
        return numbers
    if len(numbers) == 1:
        return numbers
    return [number for number in numbers if number.unit]


def _is_change(sentence: Sentence, numbers: list[Token]) -> bool:
    """Whether the numbers are those of "von 20 auf 25 kW"."""
    if len(numbers) != 2:
        return False
    old, new = numbers
    return sentence.before(old).has("context.from") and sentence.before(new).has("context.to")


def harmless_tags(sentence: Sentence, subject: str) -> set[str]:
    """The tags of the words that may stand beside a figure of that subject in this message."""
    tags = set(harmless_beside(subject))
    if sentence.open_id in _CONTRACT_QUESTIONS:
        tags.add(_CONTRACT_QUESTIONS[sentence.open_id])
    if subject == "line":
        tags |= {*_PLACE_TAGS, "context.long"}
    if subject in YEARLY_SUBJECTS and "context.yearly" in sentence.tags:
        tags.add("context.bought")  # What is bought each year is what is used in a year.
    return tags


def statements(
    sentence: Sentence, by_subject: dict[str, list[Token]], named: Named, harmless: set[str]
) -> dict[str, Statement]:
    """A statement for each subject, by the question that it answers.

    It is sure if it has one number, and all other words of the message have `harmless` tags.
    """
    is_understood = sentence.is_understood(harmless)
    found: dict[str, Statement] = {}
    for subject, numbers in by_subject.items():
        if subject == "load" and sentence.open_id in _CONTRACT_QUESTIONS:
            found |= _contract_statements(sentence, numbers, harmless)
            continue
        first = numbers[0]
        sure = (
            is_understood
            and len(numbers) == 1
            and not _may_mean_something_else(sentence, subject, first, named)
        )
        is_open = subject == sentence.open_subject
        question = sentence.open_id if is_open else _QUESTION_BY_SUBJECT[subject]
        found[question] = Statement(
            values=_values(first),
            unit=first.unit,
            sure=sure,
            likely=[] if sure else _likely_values(sentence, subject, numbers),
        )
    return found


def _values(number: Token) -> list[Decimal]:
    return list(number.values or ())


def _may_mean_something_else(sentence: Sentence, subject: str, number: Token, named: Named) -> bool:
    """Whether words that are each harmless say together that the figure is not the answer."""
    if subject != "fuel" and _may_be_house_number(sentence, number):
        return True
    if subject == "load":
        return "basis" in named  # "Ölheizung 20 kW" is the rating of today's boiler.
    if subject == "line":
        return _may_be_size_of_place(sentence, number)
    if subject in YEARLY_SUBJECTS:
        return _may_be_unit_price(sentence, number)
    return False


def _names_place_or_choice(token: Token) -> bool:
    return token.has(*_PLACE_TAGS) or bool(choices_in(token))


def _may_be_house_number(sentence: Sentence, number: Token) -> bool:
    """Recognise "Haus 12" and "Endingen 12"."""
    return not number.unit and _names_place_or_choice(sentence.before(number))


def _may_be_size_of_place(sentence: Sentence, number: Token) -> bool:
    """Recognise "Das Haus ist 15 m lang", but neither "15 m bis zum Haus" nor "EFH 12 kW 15 m"."""
    clause = sentence.clause(number)
    if "cue.line" in sentence.tags or not any(map(_names_place_or_choice, clause)):
        return False
    if "context.long" in sentence.tags:
        return True
    describes_a_way = any(token.has("harmless.line", "context.street") for token in clause)
    lists_figures = any(token.unit and token is not number for token in clause)
    return not (describes_a_way or lists_figures)


def _may_be_unit_price(sentence: Sentence, number: Token) -> bool:
    """Recognise "110 Franken für 100 Liter", unless the message speaks of a year."""
    if "context.yearly" in sentence.tags:
        return False
    clause = sentence.clause(number)
    has_price = any(token.unit == "CHF" for token in clause)
    amounts = {token.values[0] for token in clause if token.values and token.unit != "CHF"}
    return has_price and not amounts.isdisjoint(_PRICED_AMOUNTS)


def _likely_values(sentence: Sentence, subject: str, numbers: list[Token]) -> list[Decimal]:
    """What a doubtful figure probably comes to. The owner is offered these beside the figure.

    "12 m und 6 m" suggests the sum, "6 Wohnungen zu 5 kW" the product, and "200 l im Monat" or
    "7000 l in 3 Jahren" the figure for one year.
    """
    unit = numbers[0].unit
    value, *addends = [_values(number)[0] for number in numbers if number.unit == unit]
    factors = [factor for tag, factor in _FACTOR_BY_TAG.items() if tag in sentence.tags]
    for token in filter(_is_count, sentence.numbers):
        count = _values(token)[0]
        counted = sentence.after(token)
        if counted.has("likely.years"):
            factors = [1 / count]
        elif counted.has("likely.12"):
            factors = [_MONTHS_A_YEAR / count]
        elif "likely.part" in sentence.tags:
            factors.append(count)
        elif subject == "line":
            addends.append(count)
    if addends:
        return [sum(addends, value), *addends[:_MOST_ALTERNATIVES]]
    if value >= _TOO_LARGE_TO_MULTIPLY:
        return []
    distinct_factors = dict.fromkeys(factors[:_MOST_ALTERNATIVES])
    return [round(value * factor, 1) for factor in distinct_factors]


def _is_count(number: Token) -> bool:
    """Whether it is a small bare number that answers nothing by itself."""
    if not number.values or number.unit or number.has(USED):
        return False
    return 1 < number.values[0] < _COUNT_LIMIT


def _contract_statements(
    sentence: Sentence, numbers: list[Token], harmless: set[str]
) -> dict[str, Statement]:
    """Read an existing customer's load: "auf 25 kW", "5 kW mehr" or "von 20 auf 25 kW"."""
    new = numbers[-1]
    is_about_new_load = len(numbers) > 1 or sentence.open_id == "to_kw"
    if is_about_new_load and sentence.before(new).has("context.to"):
        # In "auf 25 kW erhöhen" the figure is the new load, and not the difference.
        harmless = harmless | {"context.to", "likely.more", "likely.less", "harmless.wanted"}
    is_understood = sentence.is_understood(harmless)
    if _is_change(sentence, numbers):
        return {
            "from_kw": Statement(values=_values(numbers[0]), unit=new.unit, sure=is_understood),
            "to_kw": Statement(values=_values(new), unit=new.unit, sure=is_understood),
        }
    statement = Statement(
        values=_values(new),
        unit=new.unit,
        sure=is_understood and len(numbers) == 1,
        likely=[] if is_understood else _changed_loads(sentence, _values(new)[0]),
    )
    return {sentence.open_id: statement}


def _changed_loads(sentence: Sentence, difference: Decimal) -> list[Decimal]:
    """The present load changed by the difference: both ways, unless a word says which."""
    present = sentence.answers.number("from_kw")
    if not present:
        return []
    named_signs = [sign for tag, sign in _SIGN_BY_TAG.items() if tag in sentence.tags]
    signs = named_signs or list(_SIGN_BY_TAG.values())
    return [present + sign * difference for sign in signs]
