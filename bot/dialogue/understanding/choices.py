"""The choices that a message names. One is sure only if its whole clause is understood."""

from collections import defaultdict
from typing import NamedTuple

from bot.dialogue.question import SKIPPED
from bot.dialogue.state import Statement
from bot.dialogue.understanding.sentence import (
    USED,
    YES_OR_NO,
    NamedChoice,
    Sentence,
    choices_in,
    mark_used,
    names_choice_of,
)
from locales.reading import HARMLESS
from locales.tokens import Token

Named = dict[str, dict[str, list[Token]]]
"""The tokens that name a choice, by question and then by value."""

_EARLIEST_YEAR_BUILT = 1200
_YEARS_PLANNED_AHEAD = 5


class _WeakAnswer(NamedTuple):
    """A word such as "ja" or "alt", which can answer the open question and no other."""

    token: Token
    value: str


def find(sentence: Sentence) -> Named:
    """Find the choices that the message names, and mark their tokens as used."""
    named: Named = defaultdict(lambda: defaultdict(list))
    open_values = _open_values_by_tag(sentence)
    weak_answers = []
    for token in sentence.tokens:
        if meanings := _meanings(sentence, token, open_values):
            for question, value in meanings:
                named[question][value].append(token)
            mark_used(token)
        else:
            tags = [tag for tag in token.tags if tag in open_values]
            weak_answers += [_WeakAnswer(token, open_values[tag]) for tag in tags]
    # A yes or no goes first, since the other weak answers count only while there is no answer.
    weak_answers.sort(key=lambda weak: not weak.token.has(*YES_OR_NO))
    for weak in weak_answers:
        agrees = weak.value in named.get(sentence.open_id, ())
        if agrees or _answers_by_itself(sentence, weak.token, named):
            named[sentence.open_id][weak.value].append(weak.token)
            mark_used(weak.token)
    return named


def _open_values_by_tag(sentence: Sentence) -> dict[str, str]:
    """The tags that answer the open question, each with the value that it chooses."""
    if sentence.question is None:
        return {}
    values = {}
    for choice in sentence.question.choices(sentence.answers):
        for word in choice.words.split("|"):
            if word.startswith("@"):
                values[word.removeprefix("@")] = choice.value
    values.pop("say.hot_water", None)  # "Warmwasser" is a yes only if it is the whole message.
    return values


def _meanings(sentence: Sentence, token: Token, open_values: dict[str, str]) -> list[NamedChoice]:
    """The choices that a token names. If it fits the open question, it answers only that."""
    if token.values:
        age = _age_from_year(sentence, token)
        return [NamedChoice("age", age)] if age else []
    if token.has("say.dont_know") and (skipped := _figures_not_known(sentence, token)):
        return skipped
    for tag in token.tags:
        if tag in open_values and tag.startswith(("choice.", "say.dont_know")):
            return [NamedChoice(sentence.open_id, open_values[tag])]
    return choices_in(token)


def _figures_not_known(sentence: Sentence, dont_know: Token) -> list[NamedChoice]:
    """The questions that a clause such as "Die Leistung weiss ich nicht" skips."""
    cues = {
        question: token
        for token in sentence.clause(dont_know)
        for question in ("load", "line")
        if token.has(f"cue.{question}")
    }
    mark_used(*cues.values())
    return [NamedChoice(question, SKIPPED) for question in cues]


def _age_from_year(sentence: Sentence, number: Token) -> str | None:
    """Whether a building is "new" or "existing", if the number is the year in which it is built.

    This year and the last say nothing, since such a building can be either.
    """
    if number.unit or len(number.text) != len("1974") or not number.text.isdecimal():
        return None
    year = int(number.text)
    this_year = sentence.answers.today.year
    if not _EARLIEST_YEAR_BUILT <= year <= this_year + _YEARS_PLANNED_AHEAD:
        return None
    if year in (this_year - 1, this_year):
        return None
    cues = [token for token in sentence.clause(number) if token.has("cue.built")]
    if not (cues or sentence.open_id == "age" or _dates_a_building(sentence, number)):
        return None
    mark_used(*cues)
    return "new" if year > this_year else "existing"


def _dates_a_building(sentence: Sentence, number: Token) -> bool:
    """Recognise "ein Haus von 1974", unless the number could answer the open question."""
    if sentence.open_subject or not sentence.before(number).has(*HARMLESS):
        return False
    return any(
        token.has("context.building") or names_choice_of(token, "kind")
        for token in sentence.clause(number)
    )


def _answers_by_itself(sentence: Sentence, token: Token, named: Named) -> bool:
    """Whether a weak answer is meant for the open question, though no other word says the same."""
    is_answered = sentence.open_id in named
    if token.has(*YES_OR_NO):
        clause = sentence.clause(token)
        stands_alone = all(other.has(*YES_OR_NO, "harmless.courtesy") for other in clause)
        # The yes of "Ja ohne Warmwasser" counts, so that the contradiction is noticed.
        return stands_alone or (is_answered and token is sentence.tokens[0])
    is_common_word = token.has(*HARMLESS, "context.building")
    return not (is_answered or sentence.numbers or is_common_word)


def statements(sentence: Sentence, named: Named, harmless: set[str]) -> dict[str, Statement]:
    """A statement for each question that is given one value, in a clause without a negation.

    It is sure if the other words of its clause have `harmless` tags, and the message has no
    question, negation or "but" anywhere.
    """
    unused = [token for token in sentence.tokens if not token.has(USED)]
    negated_clauses = {token.clause for token in unused if token.has("context.not")}
    unclear_clauses = {
        token.clause for token in unused if not token.has(*harmless, "harmless.choice")
    }
    has_but = any(token.has("context.but") for token in unused)
    has_reservation = sentence.asks or bool(negated_clauses) or has_but

    found = {}
    for question, tokens_by_value in named.items():
        if len(tokens_by_value) > 1:
            continue
        [(value, tokens)] = tokens_by_value.items()
        clauses = {token.clause for token in tokens}
        if clauses & negated_clauses:
            continue
        if all(token.has(*YES_OR_NO) for token in tokens):
            # A bare yes says nothing of what it agrees to, so all the rest must be understood.
            is_clear = not unclear_clauses
        else:
            is_clear = clauses.isdisjoint(unclear_clauses)
        found[question] = Statement(choice=value, sure=is_clear and not has_reservation)
    return found
