"""Typed text reduced to what matters when it is compared."""

import re
import unicodedata

_SPELLED_UMLAUT = re.compile(r"(?<=[aou])e")
# Letters that Unicode does not take apart into a plain letter and an accent
_UNACCENTED = str.maketrans(
    dict(zip("ıłđðøħŧ", "ilddoht", strict=True)) | {"æ": "ae", "œ": "oe", "þ": "th"}
)
_INVISIBLE = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069"
    r"\ud800-\udfff\ufeff\ufffe\uffff]"
)


def visible(text: str) -> str:
    """Without control characters and direction marks."""
    text = re.sub(r"\r\n?|[\u2028\u2029]", "\n", text)
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def cleaned(text: str) -> str:
    return visible(text).strip()


def folded(text: str) -> str:
    """Lower-case words without accents or signs: Müller, Mueller and MULLER come out alike."""
    letters = unicodedata.normalize("NFKD", re.sub(r"[^\w\u0300-\u036f]|[_ℹ]", " ", text))
    plain = "".join(c for c in letters if not unicodedata.combining(c)).casefold()
    return _SPELLED_UMLAUT.sub("", " ".join(plain.translate(_UNACCENTED).split()))
