"""Numbers that are written out, in four languages and in Swiss German."""

import re
from functools import cache

from text_to_num import alpha2digit

from locales.translator import LANGUAGES
from locales.vocabulary import written

_LONGEST_WORD = 60
_HALF = re.compile(r"(\w+?)(?:und)?e(?:in)?halbi?(tausend)?")
_DIALECT_JOINT = re.compile(r"(?<=[a-zü]{3})(?<!sieb)(?:n?e)(?=zwanzig|dreissig|[a-zü]{3,5}zig)")


@cache
def _dialect() -> tuple[re.Pattern[str], dict[str, str]]:
    prefix = "numbers.dialect."
    parts = {t.removeprefix(prefix): w[0] for t, w in written().items() if t.startswith(prefix)}
    parts |= {standard: standard for standard in parts.values()}
    return re.compile("|".join(sorted(parts, key=len, reverse=True))), parts


def _standard_german(word: str) -> str:
    pattern, parts = _dialect()
    word = pattern.sub(lambda found: parts[found[0]], word)
    word = _DIALECT_JOINT.sub("und", word).replace("neuund", "neunund").replace("zehnund", "zehn")
    if half := _HALF.fullmatch(word):
        return f"{half[1]}tausendfünfhundert" if half[2] else f"{half[1]} komma fünf"
    return re.sub(r"(?<=zwölf)i$|(?<=zehn)i$", "", word)


def in_digits(words: list[str]) -> str | None:
    """None if there is no number among the words. A lone "ein" or "un" is an article."""
    if any(len(word) > _LONGEST_WORD for word in words):
        return None
    text = " ".join(words)
    dialect = " ".join(map(_standard_german, words))
    for language, spelling in *((code, text) for code in LANGUAGES), ("de", dialect):
        converted: str = alpha2digit(spelling, language, 2)
        if converted != spelling and not re.search(
            r"\d(?![\d ]|[.,]\d|$)", converted
        ):  # no ordinal
            return converted
    return None
