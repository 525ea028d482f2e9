"""Typed text reduced to what matters when it is stored or compared."""

import re
import unicodedata

_LINE_BREAK = re.compile(r"\r\n?|[\u2028\u2029]")
_INVISIBLE = re.compile(
    "["
    r"\x00-\x08\x0b-\x1f\x7f-\x9f"  # control characters, but not tab and line feed
    r"\u00ad\u200b\u2060\ufeff"  # the soft hyphen, and spaces without width
    r"\u200e\u200f\u202a-\u202e\u2066-\u2069"  # marks for the direction of writing
    r"\ud800-\udfff\ufffe\uffff"  # code points that are no characters
    "]"
)
# Anything but letters, digits and their accents. Unicode counts the emoji ℹ as a letter.
_SIGN = re.compile(r"[^\w\u0300-\u036f]|[_ℹ]")
# The e of an umlaut that is spelt out, as in "Mueller".
_SPELLED_UMLAUT = re.compile(r"(?<=[aou])e")
# Letters that Unicode does not take apart into a plain letter and an accent.
_UNACCENTED = str.maketrans(
    dict(zip("ıłđðøħŧ", "ilddoht", strict=True)) | {"æ": "ae", "œ": "oe", "þ": "th"}
)


def visible(text: str) -> str:
    """The text without control characters and direction marks, and with plain line breaks."""
    text = _LINE_BREAK.sub("\n", text)
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def cleaned(text: str) -> str:
    """The visible text without the space around it. Typed text is stored in this form."""
    return visible(text).strip()


def folded(text: str) -> str:
    """Lower-case words without accents or signs: Müller, Mueller and MULLER come out alike."""
    decomposed = unicodedata.normalize("NFKD", _SIGN.sub(" ", text))
    letters = "".join(char for char in decomposed if not unicodedata.combining(char))
    words = letters.casefold().translate(_UNACCENTED).split()
    return _SPELLED_UMLAUT.sub("", " ".join(words))
