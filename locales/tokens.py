"""A typed text as numbers with their units, and words with what the vocabulary knows of them.

`scan` lists the steps. Each of the functions after it is one of them.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from locales.folding import folded
from locales.normalising import normalised
from locales.number_words import in_digits
from locales.numerals import possible_values
from locales.vocabulary import entries_by_tag, keywords, longest_phrase_lengths, tags_by_phrase

Names = Mapping[str, str]
"""Folded phrases that the caller adds to the vocabulary, each with its tag: networks or months."""

_PIECE = re.compile(
    r"""(?P<number>
            (?: (?<!\S) [.,] )?                           # the point of ".5"
            (?: [0-9]{1,3} (?:[ ][0-9]{3}(?![0-9]))+      # "24 000"
              | [0-9]+ )
            (?: ['.,] [0-9]+ )*                           # the rest of "2'400.50"
            (?: [ ]+ [1-3]/[2-4] (?![0-9]) )?             # the fraction of "12 1/2"
        )
      | (?P<word> [^\W0-9_]+ ) (?: '(?=\w) )?             # with the apostrophe of "l'anno"
      | (?P<sentence_end>
            [!?;]
          | (?<=[^\W\d]{4}) (?<!in[kc]l) \.               # not the point of "ca." or "inkl."
          | (?<=\d) \. (?=[ ]\D)                          # "Es sind 12. Danke"
        )
      | (?P<clause_end> [,()] | [ ]-(?=[ ]\D) )           # a dash, unless a number follows
      | (?P<sign> -(?=[ ]?[0-9]) | [<>≤≥/^=@∞÷≠] )
    """,
    re.VERBOSE,
)
_HALF = Decimal("0.5")
_MOST_VALUES_OF_A_RANGE = 4

# A word of this length may have one slip in it, and a long one two.
_SHORTEST_TYPO = 6
_LONGEST_TYPO = 40
_MOST_SLIPS = 2
_LONG_KEYWORD = 13
_LONG_NAME = 10


@dataclass(slots=True)
class Token:
    """A number, a sign, a word, or a known phrase of several words."""

    text: str
    """Words are folded. Numbers and signs stand as they were typed."""
    clause: int
    """The number of its clause in the text."""
    tags: frozenset[str] = frozenset()
    values: tuple[Decimal, ...] | None = None
    """All that a number can mean. It is empty for a numeral such as 1.2.3, and None for a word."""
    unit: str | None = None
    spelling: str = ""
    """A word, or a phrase's last word, before it was folded. Numbers and signs have none."""

    def has(self, *tags: str) -> bool:
        """Whether it has any of these tags."""
        return not self.tags.isdisjoint(tags)


class _Unit(NamedTuple):
    """What a unit's word stands for. "MWh" has the name kWh and the factor 1000."""

    name: str
    factor: Decimal


def scan(text: str, names: Names | None = None) -> list[Token]:
    """Cut a text into tokens: "etwa zwölf Kilowatt" gives a harmless word and the number 12 kW."""
    names = names or {}
    tokens = _cut(normalised(text))
    tokens = _join_phrases(tokens, names)
    tokens = _read_number_words(tokens, names)
    _tag_misspelt_words(tokens, names)
    tokens = _join_units(tokens)
    tokens = _join_ranges(tokens)
    for _, clause in groupby(tokens, lambda token: token.clause):
        _tag_not_knowing(list(clause))
    _tag_harmless_hedges(tokens)
    return tokens


_folded_word = lru_cache(maxsize=4096)(folded)


def _cut(text: str, clause: int = 0) -> list[Token]:
    """Cut a normalised text into numbers, words and signs. Punctuation begins a new clause."""
    tokens = []
    for piece in _PIECE.finditer(text):
        if piece["number"]:
            tokens.append(Token(piece[0], clause, values=tuple(possible_values(piece[0]))))
        elif piece["word"]:
            tokens.append(Token(_folded_word(piece["word"]), clause, spelling=piece[0]))
        elif piece["sign"]:
            tokens.append(Token(piece[0], clause))
        else:
            clause += 1
    return tokens


def _join_phrases(words: list[Token], names: Names) -> list[Token]:
    """Make one tagged token of each known phrase. "Ohne Warmwasser" wins over "ohne"."""
    longest_name = max((name.count(" ") + 1 for name in names), default=1)
    longest_phrases = longest_phrase_lengths()
    tokens = []
    start = 0
    while start < len(words):
        token = words[start]
        length = 1
        if token.spelling:
            longest = max(longest_phrases.get(token.text, 1), longest_name)
            token, length = _leading_phrase(words[start : start + longest], names)
        tokens.append(token)
        start += length
    return tokens


def _leading_phrase(words: list[Token], names: Names) -> tuple[Token, int]:
    """The longest known phrase at the start, or else the first word, and how many words it has."""
    known = tags_by_phrase()
    first = words[0]
    for length in range(len(words), 0, -1):
        last = words[length - 1]
        if last.clause != first.clause:
            continue
        phrase = " ".join([word.text for word in words[:length]])
        tags = frozenset([names[phrase]]) if phrase in names else known.get(phrase)
        if tags:
            return Token(phrase, first.clause, tags, spelling=last.spelling), length
    return first, 1


def _read_number_words(tokens: list[Token], names: Names) -> list[Token]:
    """Replace numbers that are written out, such as "hundert und zwanzig", by their digits."""
    result = []
    for (is_candidate, clause), group in groupby(tokens, _run_key):
        run = list(group)
        if is_candidate and any(map(_may_be_number_word, run)):
            digits = in_digits([token.spelling.rstrip("'") for token in run])
            if digits:
                run = _join_phrases(_cut(digits, clause), names)
        result += run
    return result


def _may_be_number_word(token: Token) -> bool:
    """Number words are not in the vocabulary, except for a few that mean something else too."""
    return not token.tags or token.spelling in entries_by_tag()["numbers.always"]


def _run_key(token: Token) -> tuple[bool, int]:
    """Whether the token can be part of a written number, and its clause."""
    if not token.spelling:
        return False, token.clause
    return _may_be_number_word(token) or token.has("numbers.joining"), token.clause


def _tag_misspelt_words(tokens: list[Token], names: Names) -> None:
    """Give an unknown word such as "Einfamilenhaus" the tags of the one word that it resembles.

    Only keywords and names are recognised so, since a slip must never make a word harmless.
    """
    for token in tokens:
        is_unknown_word = token.spelling and not token.tags
        if is_unknown_word and _SHORTEST_TYPO <= len(token.text) <= _LONGEST_TYPO:
            candidates = set(_tags_of_similar_words(token.text, names))
            if len(candidates) == 1:
                token.tags = candidates.pop()


def _tags_of_similar_words(typed: str, names: Names) -> Iterator[frozenset[str]]:
    from rapidfuzz import distance, process

    known = keywords() | {name: frozenset([tag]) for name, tag in names.items()}
    similar = process.extract(
        typed, list(known), scorer=distance.OSA.distance, score_cutoff=_MOST_SLIPS
    )
    for word, slips, _ in similar:
        is_long = len(word) >= (_LONG_NAME if word in names else _LONG_KEYWORD)
        if word[0] == typed[0] and (slips < _MOST_SLIPS or is_long):
            yield known[word]


def _join_units(tokens: list[Token]) -> list[Token]:
    """Make one token of a number, its "and a half" and its unit, which may stand before it."""
    result: list[Token] = []
    for token in tokens:
        if not result or result[-1].clause != token.clause:
            result.append(token)
            continue
        previous = result[-1]
        if _extend_number(previous, token):
            continue
        if _take_leading_unit(token, previous):
            result.pop()
        result.append(token)
    return result


def _extend_number(number: Token, following: Token) -> bool:
    """Add the following half or unit to a number, and return whether there was one."""
    if number.values is None:
        return False
    if following.has("context.half"):
        number.values = tuple(value + _HALF for value in number.values)
        return True
    return not number.unit and _take_unit(number, following)


def _take_leading_unit(number: Token, preceding: Token) -> bool:
    """Read "CHF 3000". A single letter before a number is no unit: "I'm 68"."""
    return number.values is not None and len(preceding.text) > 1 and _take_unit(number, preceding)


def _take_unit(number: Token, word: Token) -> bool:
    """Give the number the unit that the word names, and return whether it names one."""
    unit = _unit_of(word)
    if unit is None:
        return False
    number.unit = unit.name
    number.values = tuple(value * unit.factor for value in number.values or ())
    return True


def _unit_of(word: Token) -> _Unit | None:
    """Read the word's tag, which is like "unit.kWh" or "unit.1000 kWh"."""
    if word.spelling.endswith("'"):  # The l of "l'anno" is no litre.
        return None
    for tag in word.tags:
        if tag.startswith("unit."):
            factor, _, name = tag.removeprefix("unit.").rpartition(" ")
            return _Unit(name, Decimal(factor or 1))
    return None


def _join_ranges(tokens: list[Token]) -> list[Token]:
    """Make one number of a range such as "10-12 kW". It can mean either end or the middle."""
    result: list[Token] = []
    for token in tokens:
        if token.values and _ends_a_range(token, result):
            result.pop()  # the dash, or the word between the ends
            low = result.pop()
            values = sorted({*(low.values or ()), *token.values})
            if len(values) == 2:
                values.insert(1, (values[0] + values[1]) / 2)
            token.values = tuple(values[:_MOST_VALUES_OF_A_RANGE])
        result.append(token)
    return result


def _ends_a_range(high: Token, before: list[Token]) -> bool:
    if len(before) < 2:
        return False
    low, joint = before[-2:]
    if not low.values or low.unit not in (None, high.unit):
        return False
    lead_in = before[-3].tags if len(before) > 2 else frozenset()
    if joint.has("context.to"):  # "20 to 25" is a range, but "from 20 to 25" is a change.
        return joint.has("context.range") and "context.from" not in lead_in
    if joint.has("harmless.any"):  # "20 and 25" is a sum, but "between 20 and 25" is a range.
        return joint.has("context.range") and "context.between" in lead_in
    return joint.text == "-" or joint.has("context.range")


def _tag_not_knowing(clause: list[Token]) -> None:
    """Recognise "Das weiss ich leider nicht", where "know" and "not" can stand anywhere."""
    words = [
        token for token in clause if token.has("context.know", "context.not", "context.unsure")
    ]
    if not any(word.has("context.know") for word in words):
        return
    is_negated = any(word.has("context.not") for word in words)
    has_number = any(token.values is not None for token in clause)
    if is_negated and not has_number:
        for word in words:
            word.tags = frozenset(["say.dont_know"])


def _tag_harmless_hedges(tokens: list[Token]) -> None:
    """A hedge is harmless just before a number: "knapp 12 kW", but not "12 kW sind knapp"."""
    for token, following in pairwise(tokens):
        if following.values and token.has("context.hedge"):
            token.tags |= {"harmless.any"}
