"""Typed text reduced to what matters when it is compared."""

import re
import unicodedata

_SPELLED_UMLAUT = re.compile(r"(?<=[aou])e")
_INVISIBLE = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069"
    r"\ud800-\udfff\ufeff\ufffe\uffff]"
)


def cleaned(text: str) -> str:
    """Without control characters, direction marks and the space around it."""
    text = re.sub(r"\r\n?|[\u2028\u2029]", "\n", text)
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()


def folded(text: str) -> str:
    """Lower-case words without accents or signs: Müller, Mueller and MULLER come out alike."""
    letters = unicodedata.normalize("NFKD", re.sub(r"[^\w\u0300-\u036f]|[_ℹ]", " ", text))
    plain = "".join(c for c in letters if not unicodedata.combining(c)).casefold()
    return _SPELLED_UMLAUT.sub("", " ".join(plain.split()))
