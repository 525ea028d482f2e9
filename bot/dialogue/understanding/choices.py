"""The choices that a message names. One is sure only if its whole clause is understood."""

from collections import defaultdict

from bot.dialogue.question import SKIPPED
from bot.dialogue.state import Statement
from bot.dialogue.understanding.sentence import TAKEN, Sentence, choices_in, take
from locales.reading import HARMLESS
from locales.tokens import Token

Named = dict[str, dict[str, list[Token]]]
"""By question and value, the tokens that name it."""

_OLDEST_HOUSE = 1200
_YES_NO = ("say.yes", "say.no")


def _own_tags(sentence: Sentence) -> dict[str, str]:
    """The tags that answer the open question, each with its value."""
    choices = sentence.question.choices(sentence.answers) if sentence.question else ()
    tags = {w[1:]: c.value for c in choices for w in c.words.split("|") if w.startswith("@")}
    tags.pop("say.hot_water", None)  # that word counts only by itself
    return tags


def _age(sentence: Sentence, number: Token) -> str | None:
    """From a year of building. This year and the last can mean either."""
    year, clause = sentence.answers.today.year, sentence.clause(number)
    if number.unit or len(number.text) != 4 or not number.text.isdecimal():
        return None
    if not _OLDEST_HOUSE <= int(number.text) <= year + 5 or year - int(number.text) in (0, 1):
        return None
    cues = [token for token in clause if token.has("cue.built")]
    of_building = any(t.has("context.building") or "kind" in dict(choices_in(t)) for t in clause)
    wants_number = sentence.question and sentence.question.subject
    joined = sentence.beside(number, -1).has(*HARMLESS)  # "ein Haus von 1974"
    if not (cues or sentence.open == "age" or (of_building and joined and not wants_number)):
        return None
    take(*cues)
    return "new" if int(number.text) > year else "existing"


def _meanings(sentence: Sentence, token: Token, own: dict[str, str]) -> list[tuple[str, str]]:
    if token.values:
        return [("age", age)] if (age := _age(sentence, token)) else []
    if token.has("say.dont_know"):
        cues = {q: t for t in sentence.clause(token) for q in ("load", "line") if t.has(f"cue.{q}")}
        take(*cues.values())
        if cues:
            return [(question, SKIPPED) for question in cues]
    direct = [tag for tag in token.tags if tag in own and tag.startswith(("choice.", "say.dont"))]
    return [(sentence.open, own[direct[0]])] if direct else choices_in(token)


def find(sentence: Sentence) -> Named:
    named: Named = defaultdict(lambda: defaultdict(list))
    own, weak = _own_tags(sentence), []
    for token in sentence.tokens:
        meanings = _meanings(sentence, token, own)
        for question, value in meanings:
            named[question][value].append(token)
            take(token)
        weak += [(token, own[tag]) for tag in token.tags if tag in own and not meanings]
    # Words such as "ja" and "alt" answer the open question only.
    for token, value in sorted(weak, key=lambda pair: not pair[0].has(*_YES_NO)):
        if token.has(*_YES_NO):
            counts = all(t.has(*_YES_NO, "harmless.courtesy") for t in sentence.clause(token))
            counts |= token is sentence.tokens[0] and sentence.open in named
        else:
            common = token.has(*HARMLESS, "context.building")
            counts = not (sentence.open in named or sentence.numbers or common)
        if counts or value in named.get(sentence.open, ()):
            named[sentence.open][value].append(token)
            take(token)
    return named


def statements(sentence: Sentence, named: Named, known: set[str]) -> dict[str, Statement]:
    """`known` are the tags that are harmless in this message."""
    known = known | {TAKEN, "harmless.choice"}
    loose = [token for token in sentence.tokens if not token.has(TAKEN)]
    negated = {token.clause for token in loose if token.has("context.not")}
    qualified = sentence.asks or bool(negated) or any(t.has("context.but") for t in loose)
    unclear = {token.clause for token in loose if not token.has(*known)}
    found = {}
    for question, values in named.items():
        (value, tokens), *rivals = values.items()
        clauses = {token.clause for token in tokens}
        # A bare yes says nothing of what it agrees to, so all the rest must be understood.
        bare = all(token.has(*_YES_NO) for token in tokens)
        if not (rivals or clauses & negated):
            sure = not (qualified or (unclear if bare else unclear & clauses))
            found[question] = Statement(choice=value, sure=sure)
    return found
