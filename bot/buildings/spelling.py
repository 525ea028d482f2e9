"""An address as someone types it, taken apart in each way that could be meant."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from locales.folding import folded

_NUMBER = re.compile(r"(\d+(?:\.\d+)?(?:(?! [rv]\.) ?(?:bis|ter|[a-z])(?![\w'’.]\w|\w))?)")
_SHORT = {
    "rte": "route", "ch": "chemin", "chem": "chemin", "av": "avenu", "ave": "avenu", "r": "ru",
    "imp": "impasse", "bd": "boulevard", "v": "via", "sankt": "st", "saint": "st", "place": "platz",
    "pl": "platz",
}  # fmt: skip
_FILLERS = frozenset([
    "de", "du", "des", "la", "le", "les", "l", "d", "di", "del", "della", "der", "die", "das",
    "nr", "no", "n", "in", "im", "am", "an", "auf", "a", "schweiz", "suisse",
])  # fmt: skip


def street_words(text: str) -> list[str]:
    text = re.sub(r"(?<=\w{3})g\.", "gasse ", re.sub(r"(?<=\w{3})pl\.", "platz ", text))
    words = re.sub(r"str(?:ass?|ase)?\b", "strasse", folded(text)).split()
    return [_SHORT.get(word, word) for word in words if word not in _FILLERS]


def number_key(number: str) -> str:
    return number.casefold().replace(" ", "")


@dataclass(frozen=True)
class Guess:
    words: list[str]
    """Of the street."""
    number: str
    where: frozenset[str]
    """The postcode and the words of the town, as far as they are named."""
    is_sure: bool


def guesses(text: str, towns: Collection[str], postcodes: Collection[str]) -> Iterator[Guess]:
    """`towns` has the words of their names. A street can have a number or a town in its own."""
    from rapidfuzz import distance, process

    pieces = _NUMBER.split(re.sub(r"\bch-(?=\d{4})", "", text.casefold()))
    numbers = [n for n in range(1, len(pieces), 2) if not re.fullmatch(r"\d{4}", pieces[n])]
    codes = {piece for piece in pieces[1::2] if re.fullmatch(r"\d{4}", piece)}
    known = codes.intersection(postcodes)
    for at in numbers[:3] or [-1]:
        words = street_words(
            " ".join(p for n, p in enumerate(pieces) if n != at and p not in codes)
        )
        number = number_key(pieces[at]) if numbers else ""
        yield Guess(words, number, frozenset(known), known == codes)
        for size in range(1, min(len(words), 4)):
            for town, street in (words[-size:], words[:-size]), (words[:size], words[size:]):
                if all(word in towns for word in town):
                    yield Guess(street, number, frozenset([*known, *town]), known == codes)
                elif size == 1 and process.extractOne(
                    town[0], towns, scorer=distance.OSA.distance, score_cutoff=len(town[0]) // 4
                ):
                    yield Guess(street, number, frozenset(known), False)


def amid_other_words(text: str) -> Iterator[Guess]:
    """The few words before a number, as in «Ich wohne an der Dorfstrasse 5, 2. Stock»."""
    pieces = _NUMBER.split(text.casefold())
    for before, number in zip(pieces[:6:2], pieces[1:6:2], strict=False):
        words = street_words(before)
        yield from (Guess(words[-n:], number_key(number), frozenset(), False) for n in (3, 2, 1))
