"""Numbers that are written out, in four languages and in Swiss German."""

import re
from functools import cache

from text_to_num import alpha2digit

from locales.translator import LANGUAGES
from locales.vocabulary import entries_by_tag

_LONGEST_WORD = 60
# A smaller number stays a word if it stands alone, since "ein" and "un" are articles too.
_SMALLEST_LONE_NUMBER = 2
_DIALECT_TAG = "numbers.dialect."

_AND_A_HALF = re.compile(
    r"""(?P<whole>\w+?)
        (?:und)? e(?:in)?halbi?    # "zweieinhalb", "zweiehalbi"
        (?P<thousand>tausend)?     # "zweieinhalbtausend"
    """,
    re.VERBOSE,
)
# Swiss German joins ones and tens with "e" or "ne" in place of "und": "föifezwänzg".
_DIALECT_JOINT = re.compile(
    r"""(?<=[a-zü]{3}) (?<!sieb)   # after the ones; the e in "sieben" is part of that word
        n?e
        (?=zwanzig|dreissig|[a-zü]{3,5}zig)
    """,
    re.VERBOSE,
)
# The last letter of "zwölfi" and "füfzähni".
_DIALECT_ENDING = re.compile(r"(?<=zwölf)i$|(?<=zehn)i$")
# A digit with an ending, as in "2." or "2ème".
_ORDINAL = re.compile(r"\d(?![\d ]|[.,]\d|$)")


@cache
def _standard_spellings() -> dict[str, str]:
    """The standard German for each part of a dialect number: "zwei" for "zwöi".

    The standard parts stand for themselves, so that nothing is replaced inside them.
    """
    spellings = {
        tag.removeprefix(_DIALECT_TAG): entries[0]
        for tag, entries in entries_by_tag().items()
        if tag.startswith(_DIALECT_TAG)
    }
    return spellings | {standard: standard for standard in spellings.values()}


@cache
def _part_pattern() -> re.Pattern[str]:
    longest_first = sorted(_standard_spellings(), key=len, reverse=True)
    return re.compile("|".join(longest_first))


def _standard_german(word: str) -> str:
    """Respell a Swiss German number: "föifezwänzg" becomes "fünfundzwanzig"."""
    spellings = _standard_spellings()
    word = _part_pattern().sub(lambda part: spellings[part[0]], word)
    word = _DIALECT_JOINT.sub("und", word)
    # The joint takes the last n of "neun" with it, and none belongs after "zehn".
    word = word.replace("neuund", "neunund").replace("zehnund", "zehn")
    if half := _AND_A_HALF.fullmatch(word):
        if half["thousand"]:
            return f"{half['whole']}tausendfünfhundert"
        return f"{half['whole']} komma fünf"
    return _DIALECT_ENDING.sub("", word)


def _converted(text: str, language: str) -> str | None:
    """The text with digits, or None if it has no number in that language or has an ordinal."""
    converted: str = alpha2digit(text, language, _SMALLEST_LONE_NUMBER)
    if converted == text or _ORDINAL.search(converted):
        return None
    return converted


def in_digits(words: list[str]) -> str | None:
    """The words with their numbers in digits, or None if there is no number among them.

    ["vingt", "cinq"] gives "25". The first language that finds a number counts, and Swiss German
    is tried last.
    """
    if any(len(word) > _LONGEST_WORD for word in words):
        return None
    text = " ".join(words)
    for language in LANGUAGES:
        if converted := _converted(text, language):
            return converted
    return _converted(" ".join(map(_standard_german, words)), "de")
