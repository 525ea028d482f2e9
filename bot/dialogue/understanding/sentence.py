"""A message's tokens, with the question that it may be answering."""

from collections import defaultdict
from collections.abc import Iterable

from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Question
from locales.folding import folded
from locales.tokens import Token, scan

TAKEN = "taken"
"""The tag of a token that has been understood as an answer, or as part of one."""


def take(*tokens: Token) -> None:
    for token in tokens:
        token.tags |= {TAKEN}


def choices_in(token: Token) -> list[tuple[str, str]]:
    """Each question with the value that the token names."""
    parts = (tag.split(".", 2) for tag in token.tags if tag.startswith("choice."))
    return [(question, value) for _, question, value in parts]


class Sentence:
    def __init__(self, text: str, filled: FilledForm, question: Question | None) -> None:
        self.answers, self.question = filled.answers, question
        self.open = question.id if question else ""
        name = self.answers.catalogue.name
        networks = {
            folded(w): f"choice.network.{n}" for n in self.answers.networks for w in (n, name(n))
        }
        self.tokens = scan(text, networks)
        self.numbers = [token for token in self.tokens if token.values is not None]
        self.tags = {tag for token in self.tokens for tag in token.tags}
        self.asks = "?" in text and "asking.price_of" not in self.tags
        self._places = {id(token): at for at, token in enumerate(self.tokens)}
        self._clauses: dict[int, list[Token]] = defaultdict(list)
        for token in self.tokens:
            self._clauses[token.clause].append(token)

    def clause(self, token: Token) -> list[Token]:
        return self._clauses[token.clause]

    def beside(self, token: Token, step: int) -> Token:
        """The token before (-1) or after (1) it in its clause, or an empty one."""
        at = self._places[id(token)] + step
        near = self.tokens[at] if 0 <= at < len(self.tokens) else None
        return near if near and near.clause == token.clause else Token("", -1)

    def is_all(self, known: Iterable[str]) -> bool:
        """Whether each token has one of these tags. A yes or no by itself is harmless too."""
        tags = (TAKEN, *known)
        return not self.asks and all(
            token.has(*tags) or (token.has("say.yes", "say.no") and len(self.clause(token)) == 1)
            for token in self.tokens
        )
