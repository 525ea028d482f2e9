"""Numbers and dates as an operator writes them in a file or on the command line."""

import re
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple, cast
from zoneinfo import ZoneInfo

from tariffs.problems import Problem, excerpt

ZURICH = ZoneInfo("Europe/Zurich")
LARGEST = Decimal(10**12)
SMALLEST = 1 / LARGEST

_GROUPED = re.compile(r"(?<=\d)['’‘`´ \u00a0\u202f](?=\d{3}(?!\d))")
_NUMBER = re.compile(r"-?\d{1,13}([.,]\d{1,12})?", re.ASCII)
_COMMA_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
_SWISS_DATE = re.compile(r"(\d{1,2})\. ?(\d{1,2})\. ?(\d{4})")
_ISO_DATE = re.compile(r"(\d{4})-(\d{1,2})-(\d{1,2})")
_RANGE = re.compile(r"(?:(?:von|de|da|from) )?(\d.*?)(?: (?:bis|à|a|to) | ?[-–—] ?)(\d.*)")

Basis = Literal["on offer", "at cost"]
_BASES = {
    **dict.fromkeys(("auf offerte", "sur offre", "su offerta", "on offer"), "on offer"),
    **dict.fromkeys(("nach aufwand", "en régie", "a regia", "at cost"), "at cost"),
}


class Range(NamedTuple):
    low: Decimal
    high: Decimal


Price = Decimal | Range | Basis


def today() -> date:
    return datetime.now(ZURICH).date()


def without_group_marks(text: str) -> str:
    return _GROUPED.sub("", text)


def out_of_range() -> Problem:
    return Problem("This number is too large or too small to calculate with.")


def read_number(raw: object) -> Decimal:
    """Accepts 7.2, "7,2", "6'400" and "120.–". Refuses "6,400", which has two meanings."""
    if isinstance(raw, str):
        text = re.sub(r"\.[-–—]+$", "", without_group_marks(raw.strip())).replace("−", "-")
        if _COMMA_THOUSANDS.fullmatch(text):
            raise Problem(
                "«{text}» can be read in two ways. Write {whole} or {fraction}.",
                text=text,
                whole=text.replace(",", ""),
                fraction=text.replace(",", ".").rstrip("0").rstrip("."),
            )
        if _NUMBER.fullmatch(text):
            raw = Decimal(text.replace(",", "."))
    if isinstance(raw, bool) or not isinstance(raw, int | Decimal):
        raise Problem("«{text}» is not a number. Write it like 7.2 or 6400.", text=excerpt(raw))
    number = Decimal(raw)
    if not number.is_finite() or number.copy_abs() > LARGEST or number.adjusted() < -12:
        raise out_of_range()
    return number


def read_basis(text: str) -> Basis | None:
    return cast("Basis | None", _BASES.get(" ".join(text.lower().split())))


def read_price(raw: object) -> Price:
    """A number, a range as in "1'300 bis 1'800", or the words for a price that has no figure."""
    if isinstance(raw, str) and len(raw) < 100:
        if basis := read_basis(raw):
            return basis
        if found := _RANGE.fullmatch(" ".join(raw.split())):
            low, high = map(read_number, found.groups())
            if low >= high:
                raise Problem("«{text}»: A range begins with its lower end.", text=raw)
            return Range(low, high)
    return read_number(raw)


def read_date(raw: object) -> date:
    """Accepts 2027-04-01 and 1.4.2027."""
    if isinstance(raw, date) and not isinstance(raw, datetime):
        raw = raw.isoformat()
    text = str(raw).strip()
    parts: tuple[str, ...] = ()
    if swiss := _SWISS_DATE.fullmatch(text):
        parts = swiss.groups()[::-1]
    elif iso := _ISO_DATE.fullmatch(text):
        parts = iso.groups()
    try:
        year, month, day = map(int, parts)
        if 1900 <= year <= 2200:
            return date(year, month, day)
    except ValueError:
        pass
    raise Problem(
        "«{text}» is not a date. Write it like 1.4.2027 or 2027-04-01.", text=excerpt(raw)
    )
