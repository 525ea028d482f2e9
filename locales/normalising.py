"""The first step of reading a text: one spelling for each sign and unit, in lower case."""

import re
import unicodedata

_PLAIN_MARKS = str.maketrans(
    dict.fromkeys("’‘`´ʼ′", "'") | dict.fromkeys("−–—‐‑", "-") | {"⁄": "/", "\n": " ; "}
)
_FRACTION_SIGN = re.compile(r"[¼-¾⅐-⅞]")
_SUPERSCRIPT_AFTER_DIGIT = re.compile(r"(?<=\d)[²³¹⁰⁴-⁹]")

# Patterns with their replacements, which are applied in this order. Signs become German words,
# since the vocabulary knows only words.
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        # The number of the standard "SIA 384/2" is no figure.
        (r"sia ?384([./]\d+)?", " sia "),
        # Neither is the digit in "m2", "m^2" and "m3".
        (r"(?<![a-z])m\^?2(?!\d)", " qm "),
        (r"(?<![a-z])m\^?3(?!\d)", " cbm "),
        # "kW h" and "kW/h" mean kWh.
        (r"(?<![a-z])([km]w) ?/? ?h\b", r"\1h"),
        # The dash in "3000.-" stands for no Rappen.
        (r"(?<=\d)[.,]-+(?! ?\d)", " "),
        # Signs for "about" and smileys say nothing.
        (r"\+/?-|±|~|≈|[:;]-?[)d](?!\w)", " "),
        (r"€", " eur "),
        (r"%", " prozent "),
        (r"° ?c?", " grad "),
        (r"[×*]", " x "),
        (r"\+", " plus "),
        (r"&", " und "),
        # A slash divides the clauses of "EFH / 12 kW", but means "per" in "2400 l / Jahr".
        (r" / (?!(?:jahr|a|an|anno|year|monat|mois|mese|month)\b)", " ; "),
        (r"/(?= ?[^\W\d])", " pro "),
        # A fraction by itself gets a whole part: "1/2" is read like the "12 1/2" of "12½".
        (r"(^|[^\d ] ?)([1-3]/[2-4])(?![\d/])", r"\1 0 \2"),
    )
]


def normalised(text: str) -> str:
    """The text on one line, ready to be cut into tokens: "120 M²" becomes "120 qm"."""
    text = text.strip().translate(_PLAIN_MARKS)
    # Unicode's own normal form would make 121/2 of 12½, and 102 of 10².
    text = _FRACTION_SIGN.sub(r" \g<0>", text)
    text = _SUPERSCRIPT_AFTER_DIGIT.sub(r"^\g<0>", text)
    text = unicodedata.normalize("NFKC", text).translate(_PLAIN_MARKS)
    text = " ".join(text.casefold().split())
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text
