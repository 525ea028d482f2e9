"""An address as someone types it, taken apart in each way that could be meant."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from locales.folding import folded

# A house number or a postcode. Splitting a text by it gives words and numbers in turn.
_NUMBER = re.compile(
    r"""( \d+ (?:\.\d+)?                # 5, or 30.1
          (?: (?![ ][rv]\.)             # the letter of "5 r. du Lac" begins a street
              [ ]? (?:bis|ter|[a-z])    # 5a, 5 a or 5 bis
              (?![\w'’.]\w|\w)          # and so does that of "5 l'Orée" or "5 Dorfweg"
          )?
        )""",
    re.VERBOSE,
)
_POSTCODE = re.compile(r"\d{4}")
_COUNTRY_CODE = re.compile(r"\bch-(?=\d{4})")
_SHORT_GASSE = re.compile(r"(?<=\w{3})g\.")  # "Kirchg."
_SHORT_PLATZ = re.compile(r"(?<=\w{3})pl\.")  # "Dorfpl."
_SHORT_STRASSE = re.compile(r"str(?:ass?|ase)?\b")  # "Dorfstr", "Dorfstrass" or "Dorfstrase"
# The values are folded like the words that they replace, so "avenue" and "rue" lack their e.
_STANDARD_WORDS = {
    "av": "avenu",
    "ave": "avenu",
    "bd": "boulevard",
    "ch": "chemin",
    "chem": "chemin",
    "imp": "impasse",
    "pl": "platz",
    "place": "platz",
    "r": "ru",
    "rte": "route",
    "saint": "st",
    "sankt": "st",
    "v": "via",
}
_FILLERS = frozenset([
    "de", "du", "des", "la", "le", "les", "l", "d", "di", "del", "della", "der", "die", "das",
    "nr", "no", "n", "in", "im", "am", "an", "auf", "a", "schweiz", "suisse",
])  # fmt: skip
_MOST_NUMBERS = 3
_MOST_WORDS_OF_A_NAME = 3
_LETTERS_PER_SLIP = 4


def street_words(text: str) -> list[str]:
    """The words by which a street or town is compared: "Im Oberg." gives ["obergasse"]."""
    text = _SHORT_PLATZ.sub("platz ", text)
    text = _SHORT_GASSE.sub("gasse ", text)
    words = _SHORT_STRASSE.sub("strasse", folded(text)).split()
    return [_STANDARD_WORDS.get(word, word) for word in words if word not in _FILLERS]


def street_keys(words: list[str]) -> list[str]:
    """The keys under which a street is found, whatever the spaces and the order of its words."""
    return ["".join(words), "".join(sorted(words))]


def number_key(number: str) -> str:
    """A house number as it is compared: "7 A" gives "7a"."""
    return number.casefold().replace(" ", "")


@dataclass(frozen=True)
class Guess:
    """One way to read a typed address."""

    street: list[str]
    """The words of the street's name."""
    number: str
    locality: frozenset[str]
    """The postcode and the words of the town, as far as they are named."""
    is_sure: bool
    """No part of the text had to be ignored or corrected for it."""


def guesses(text: str, town_words: Collection[str], postcodes: Collection[str]) -> Iterator[Guess]:
    """Each way to read the text as an address in one of these towns.

    There can be several, because a street can have a number or a town in its own name.
    """
    pieces = _NUMBER.split(_COUNTRY_CODE.sub("", text.casefold()))
    typed_postcodes = {piece for piece in pieces[1::2] if _POSTCODE.fullmatch(piece)}
    known_postcodes = frozenset(typed_postcodes.intersection(postcodes))
    is_sure = known_postcodes == typed_postcodes
    pieces_without_postcodes = {
        position: piece for position, piece in enumerate(pieces) if piece not in typed_postcodes
    }
    for number, rest in _house_numbers(pieces_without_postcodes):
        guess = Guess(street_words(rest), number_key(number), known_postcodes, is_sure)
        yield guess
        yield from _with_town_split_off(guess, town_words)


def _house_numbers(pieces: dict[int, str]) -> Iterator[tuple[str, str]]:
    """Each number that may be the house's, with the rest of the text. It is empty if none is typed.

    `pieces` are by their position in the split text, where the numbers have the odd ones.
    """
    positions = [position for position in pieces if position % 2 == 1]
    if not positions:
        yield "", " ".join(pieces.values())
    for position in positions[:_MOST_NUMBERS]:
        rest = [piece for other, piece in pieces.items() if other != position]
        yield pieces[position], " ".join(rest)


def _with_town_split_off(guess: Guess, town_words: Collection[str]) -> Iterator[Guess]:
    """The guesses in which the last or the first words are the town and not the street."""
    words = guess.street
    for size in range(1, min(len(words), _MOST_WORDS_OF_A_NAME + 1)):
        town_last = (words[-size:], words[:-size])
        town_first = (words[:size], words[size:])
        for town, street in (town_last, town_first):
            if all(word in town_words for word in town):
                yield replace(guess, street=street, locality=guess.locality.union(town))
            elif size == 1 and _resembles_any(town[0], town_words):
                yield replace(guess, street=street, is_sure=False)


def _resembles_any(word: str, known: Collection[str]) -> bool:
    from rapidfuzz import distance, process

    most_slips = len(word) // _LETTERS_PER_SLIP
    nearest = process.extractOne(word, known, scorer=distance.OSA.distance, score_cutoff=most_slips)
    return nearest is not None


def amid_other_words(text: str) -> Iterator[Guess]:
    """Guess from the few words before a number: "Ich wohne an der Dorfstrasse 5, 2. Stock"."""
    pieces = _NUMBER.split(text.casefold())
    numbers = pieces[1::2][:_MOST_NUMBERS]
    for before, number in zip(pieces[::2], numbers, strict=False):
        words = street_words(before)
        for size in range(_MOST_WORDS_OF_A_NAME, 0, -1):
            yield Guess(words[-size:], number_key(number), frozenset(), is_sure=False)
