"""A message's tokens, with the question that it may be answering."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Answers, Question
from locales.folding import folded
from locales.tokens import Names, Token, scan

USED = "used"
"""The tag of a token that has been understood as an answer, or as part of one."""
YES_OR_NO = ("say.yes", "say.no")


class NamedChoice(NamedTuple):
    """The answer that a word gives. "EFH" gives the question "kind" the value "single-family"."""

    question: str
    value: str


def mark_used(*tokens: Token) -> None:
    for token in tokens:
        token.tags |= {USED}


def choices_in(token: Token) -> list[NamedChoice]:
    """The choices that a token names by its tags, which are like "choice.kind.commercial"."""
    parts = [tag.split(".", 2) for tag in token.tags if tag.startswith("choice.")]
    return [NamedChoice(question, value) for _, question, value in parts]


def names_choice_of(token: Token, question: str) -> bool:
    return any(choice.question == question for choice in choices_in(token))


def _network_names(answers: Answers) -> Names:
    """The id and the name of each network, tagged as that choice."""
    return {
        folded(name): f"choice.network.{network}"
        for network in answers.networks
        for name in (network, answers.catalogue.name(network))
    }


class Sentence:
    """A whole message, however many sentences it has. `question` is the one that is open."""

    def __init__(self, text: str, filled: FilledForm, question: Question | None) -> None:
        self.answers = filled.answers
        self.question = question
        self.open_id = question.id if question else ""
        self.open_subject = question.subject if question else ""
        """What the number that the open question takes is about, if it takes one."""
        self.tokens = scan(text, _network_names(self.answers))
        self.numbers = [token for token in self.tokens if token.values is not None]
        self.tags = {tag for token in self.tokens for tag in token.tags}
        self.asks = "?" in text and "asking.price_of" not in self.tags
        """It asks rather than states. "Was kostet ein EFH?" still states the kind of building."""
        self._positions = {id(token): position for position, token in enumerate(self.tokens)}
        self._clauses: dict[int, list[Token]] = defaultdict(list)
        for token in self.tokens:
            self._clauses[token.clause].append(token)

    def clause(self, token: Token) -> list[Token]:
        """All tokens of the clause in which this one stands."""
        return self._clauses[token.clause]

    def before(self, token: Token) -> Token:
        """The token before this one, or an empty token at the start of a clause."""
        return self._neighbour(token, -1)

    def after(self, token: Token) -> Token:
        """The token after this one, or an empty token at the end of a clause."""
        return self._neighbour(token, 1)

    def _neighbour(self, token: Token, offset: int) -> Token:
        position = self._positions[id(token)] + offset
        if 0 <= position < len(self.tokens) and self.tokens[position].clause == token.clause:
            return self.tokens[position]
        return Token("", token.clause)

    def is_understood(self, harmless: Iterable[str]) -> bool:
        """Whether it asks nothing, and each token is used or has one of the harmless tags.

        A yes or no that is a clause by itself is harmless too: "Ja, 12 kW".
        """
        if self.asks:
            return False
        tags = (USED, *harmless)
        return all(token.has(*tags) or self._is_lone_yes_or_no(token) for token in self.tokens)

    def _is_lone_yes_or_no(self, token: Token) -> bool:
        return token.has(*YES_OR_NO) and len(self.clause(token)) == 1
