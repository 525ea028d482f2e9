"""Numbers, prices and dates as an operator writes them in a file or on the command line."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from tariffs.problems import Problem, excerpt

ZURICH = ZoneInfo("Europe/Zurich")
LARGEST = Decimal(10**12)
SMALLEST = 1 / LARGEST

_YEARS = range(1900, 2201)
_LONGEST_PRICE = 99

_GROUP_MARK = re.compile(r"(?<=\d)['’‘`´ \u00a0\u202f](?=\d{3}(?!\d))")
_DASH_FOR_NO_RAPPEN = re.compile(r"\.[-–—]+$")
_NUMBER = re.compile(r"-?\d{1,13}([.,]\d{1,12})?", re.ASCII)
_COMMA_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
_SWISS_DATE = re.compile(r"(?P<day>\d{1,2})\. ?(?P<month>\d{1,2})\. ?(?P<year>\d{4})")
_ISO_DATE = re.compile(r"(?P<year>\d{4})-(?P<month>\d{1,2})-(?P<day>\d{1,2})")
_RANGE = re.compile(r"(?:(?:von|de|da|from) )?(\d.*?)(?: (?:bis|à|a|to) | ?[-–—] ?)(\d.*)")

Basis = Literal["on offer", "at cost"]
"""How a price that has no figure will be found."""

_BASES: dict[str, Basis] = {
    "auf offerte": "on offer",
    "sur offre": "on offer",
    "su offerta": "on offer",
    "on offer": "on offer",
    "nach aufwand": "at cost",
    "en régie": "at cost",
    "a regia": "at cost",
    "at cost": "at cost",
}


class Range(NamedTuple):
    low: Decimal
    high: Decimal


Price = Decimal | Range | Basis


def lowest(price: Price | None) -> Decimal | None:
    """The price's number or the lower end of its range, or None if it has no figure."""
    if isinstance(price, Range):
        return price.low
    return price if isinstance(price, Decimal) else None


def today() -> date:
    """The date in Switzerland, whatever the server's time zone."""
    return datetime.now(ZURICH).date()


def composed(text: str) -> str:
    """The text on one line, with each accent joined to its letter, as it is typed.

    Text that is copied from a PDF or on a Mac may have "à" as two characters.
    """
    return " ".join(unicodedata.normalize("NFC", text).split())


def without_group_marks(text: str) -> str:
    return _GROUP_MARK.sub("", text)


def out_of_range() -> Problem:
    return Problem("This number is too large or too small to calculate with.")


def read_number(raw: object) -> Decimal:
    """Accepts 7.2, "7,2", "6'400" and "120.–". Refuses "6,400", which has two meanings."""
    if isinstance(raw, str):
        number = _number_in(raw)
    elif isinstance(raw, int | Decimal) and not isinstance(raw, bool):
        number = Decimal(raw)
    else:
        number = None
    if number is None:
        raise Problem("«{text}» is not a number. Write it like 7.2 or 6400.", text=excerpt(raw))
    if not number.is_finite() or number.copy_abs() > LARGEST:
        raise out_of_range()
    if number.adjusted() < SMALLEST.adjusted():
        raise out_of_range()
    return number


def _number_in(text: str) -> Decimal | None:
    text = without_group_marks(text.strip())
    text = _DASH_FOR_NO_RAPPEN.sub("", text).replace("−", "-")
    if _COMMA_THOUSANDS.fullmatch(text):
        raise Problem(
            "«{text}» can be read in two ways. Write {whole} or {fraction}.",
            text=text,
            whole=text.replace(",", ""),
            fraction=text.replace(",", ".").rstrip("0").rstrip("."),
        )
    if _NUMBER.fullmatch(text):
        return Decimal(text.replace(",", "."))
    return None


def read_basis(text: str) -> Basis | None:
    return _BASES.get(composed(text).lower())


def read_price(raw: object) -> Price:
    """A number, a range as in "1'300 bis 1'800", or the words for a price that has no figure."""
    if isinstance(raw, str) and len(raw) <= _LONGEST_PRICE:
        if basis := read_basis(raw):
            return basis
        if found := _RANGE.fullmatch(composed(raw)):
            low, high = map(read_number, found.groups())
            if low >= high:
                raise Problem("«{text}»: A range begins with its lower end.", text=raw)
            return Range(low, high)
    return read_number(raw)


def read_date(raw: object) -> date:
    """Accepts 2027-04-01 and 1.4.2027, and a date without a time of day."""
    text = str(raw).strip()
    found = _SWISS_DATE.fullmatch(text) or _ISO_DATE.fullmatch(text)
    if found and int(found["year"]) in _YEARS:
        with suppress(ValueError):
            return date(int(found["year"]), int(found["month"]), int(found["day"]))
    raise Problem(
        "«{text}» is not a date. Write it like 1.4.2027 or 2027-04-01.", text=excerpt(raw)
    )
