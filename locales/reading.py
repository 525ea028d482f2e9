"""Numbers and dates as people type them. What could mean two things is never guessed."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from functools import cache
from itertools import pairwise

from babel.dates import get_month_names

from locales.folding import folded
from locales.translator import LANGUAGES
from locales.vocabulary import FILLERS, PER, QUALIFIERS, UNITS

MAX_LENGTH = 120
_MAX_WORDS = 14


class Flaw(Enum):
    NO_NUMBER = auto()
    SEVERAL = auto()
    NOTATION = auto()
    NEGATIVE = auto()
    WRONG_UNIT = auto()
    TOO_LONG = auto()


@dataclass(frozen=True)
class Unreadable:
    flaw: Flaw
    unit: str = ""


@dataclass(frozen=True)
class Reading:
    """What the text can mean. Only a `certain` one may be used without asking."""

    values: tuple[Decimal, ...]
    unit: str | None
    certain: bool


_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"sia\s*384([./]\d+)?", " "),
        (r"(?<![a-z])m\^?2(?!\d)|m[eè]tres? carr[ée]s?|metri quadr\w+|square met\w+", " qm "),
        (r"(?<![a-z])m\^?3(?!\d)|m[eè]tres? cubes?|metri cubi|cubic met\w+", " cbm "),
        (r"(?<![a-z])([km]w)\s*/?\s*h\b", r"\1h"),
        (r"kilowatt[ -](stunden?|hours?|heures?)", "kwh"),
        (r"(?<=\d)[.,]-+(?!\s*\d)", " "),
        (r"\+/?-|±|~|≈", " "),
        (r"€", " eur "),
        (r"%", " prozent "),
    )
]
_MARKS = str.maketrans(dict.fromkeys("’‘`´ʼ′", "'") | dict.fromkeys("−–—‐‑", "-") | {"⁄": "/"})
_NUMBER = re.compile(
    r"(?:(?<!\S)[.,])?\d+(?:['.,]\d+| \d{3}(?!\d))*(?: +[1-3]/[2-4](?!\d))?", re.ASCII
)
_GROUPED = re.compile(r"(\d+|[1-9]\d{0,2}(?:[' ]\d{3})+)(?:[.,](\d+))?")
_FOREIGN = re.compile(r"([1-9]\d{0,2}([.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_BETWEEN = re.compile(r"\s*[a-z]*\s*(-|bis|und|oder|à|a|et|ou|e|o|to|and|or)\s*")


def _normalised(text: str) -> str:
    text = re.sub(r"[¼-¾⅐-⅞]", r" \g<0>", text.translate(_MARKS))
    text = re.sub(r"(?<=\d)[²³¹⁰⁴-⁹]", r"^\g<0>", text)
    text = " ".join(unicodedata.normalize("NFKC", text).translate(_MARKS).casefold().split())
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return re.sub(r"(^|[^\d ] ?)([1-3]/[2-4])(?!\d)", r"\1 0 \2", text)


def _meanings(token: str) -> list[Decimal]:
    if fraction := re.fullmatch(r"([\d']+) +(\d)/(\d)", token):
        part = Decimal(fraction[2]) / Decimal(fraction[3])
        wholes = _meanings(fraction[1]) if part < 1 else []
        return [whole + round(part, 2).normalize() for whole in wholes]
    token = "0" + token if token[0] in ".," else token
    meanings = []
    if plain := _GROUPED.fullmatch(token):
        meanings.append(Decimal(re.sub(r"\D", "", plain[1]) + "." + (plain[2] or "")))
    if foreign := _FOREIGN.fullmatch(token):
        meanings.append(Decimal(re.sub(r"\D", "", foreign[1]) + "." + (foreign[3] or "")))
    return meanings


def _changes_meaning(leading: list[str], trailing: list[str]) -> bool:
    """Unknown words may lead up to a number ("the plumber said"), but not follow or divide it."""
    divided = any(a in PER and b not in FILLERS for a, b in pairwise([*leading, ""]))
    multiplied = any(w.endswith(("mal", "fach", "lich")) and w not in FILLERS for w in leading)
    return divided or multiplied or any(word not in FILLERS for word in trailing)


def read_quantity(text: str, units: Sequence[str]) -> Reading | Unreadable:
    """One number in one of `units`, converted to it from W, MWh, tonnes and the like."""
    if len(text) > MAX_LENGTH:
        return Unreadable(Flaw.TOO_LONG)
    text = _normalised(text)
    if re.search(r"\d ?e[+-]?\d|\d ?\^|0x[\da-f]|\b(nan|inf|infinity)\b|∞", text):
        return Unreadable(Flaw.NOTATION)
    found = list(_NUMBER.finditer(text))
    if not found:
        return Unreadable(Flaw.NO_NUMBER)
    if len(found) > 2 or (
        len(found) == 2 and not _BETWEEN.fullmatch(text[found[0].end() : found[1].start()])
    ):
        return Unreadable(Flaw.SEVERAL)
    before, after = text[: found[0].start()], text[found[-1].end() :]
    if re.search(r"(-|minus|moins|meno)\s*$", before):
        return Unreadable(Flaw.NEGATIVE)
    meanings = [_meanings(match[0]) for match in found]
    if not all(meanings):
        return Unreadable(Flaw.NOTATION)
    values = sorted({value for some in meanings for value in some})
    if len(found) == 2 and len(values) == 2:
        values.insert(1, (values[0] + values[1]) / 2)

    leading, trailing = folded(before).split(), folded(after).split()
    named = None
    if trailing and trailing[0] in UNITS:
        named = trailing.pop(0)
    elif leading and leading[-1] in UNITS and len(leading[-1]) > 1:
        named = leading.pop()
    unit, factor = UNITS[named] if named else (None, Decimal(1))
    if unit and unit not in units:
        return Unreadable(Flaw.WRONG_UNIT, unit)
    words = leading + trailing
    strange = [word for word in words if word not in FILLERS]
    certain = (
        len(values) == 1
        and len(words) <= _MAX_WORDS
        and not re.search(r"[<>≤≥*×+]|/(?! ?(a|j|jahr|an|anno|year)\b)", before + after)
        and not any(word in QUALIFIERS or word in UNITS for word in strange)
        and not _changes_meaning(leading, trailing)
        and (unit is not None or not strange)
    )
    return Reading(tuple(value * factor for value in values), unit, certain)


@cache
def _months() -> dict[str, int]:
    return {
        folded(name): number
        for language in LANGUAGES
        for width in ("wide", "abbreviated")
        for number, name in get_month_names(width, locale=f"{language}_CH").items()
    }


def read_past_date(text: str, today: date) -> date | None:
    """1.4.2019, 1.4.19, 2019-04-01 or 1. April 2019. Two digits mean the last such year."""
    parts = re.findall(r"\d+|[a-z]+", folded(text[:MAX_LENGTH]), re.ASCII)
    parts = [part for part in parts if part.isdigit() or part in _months()]
    if len(parts) == 3 and (len(parts[0]) == 4 and parts[0].isdigit()):
        parts.reverse()
    elif len(parts) == 3 and parts[0] in _months():
        parts[:2] = parts[1], parts[0]
    try:
        day, month, year = (_months().get(part) or int(part) for part in parts)
        if len(parts[2]) == 2:
            year += 2000 if year <= today.year % 100 + 1 else 1900
        return date(year, month, day) if year >= 1900 else None
    except (ValueError, OverflowError):
        return None
