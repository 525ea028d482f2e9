"""Reading the offers that were sent."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from storage.database import Connection, placeholders, rows, scalar


@dataclass(frozen=True, slots=True)
class SentOffer:
    inquiry_id: int
    number: int
    sent_at: float
    sent_by: str
    valid_until: str
    answer: Literal["accepted", "declined"] | None
    answered_at: float | None
    content: str
    ended: bool = False
    withdrawn: bool = False


@dataclass(frozen=True, slots=True)
class OfferMarks:
    """As much of an offer as tells what has become of it."""

    valid_until: str
    answer: Literal["accepted", "declined"] | None
    ended: bool
    withdrawn: bool


@dataclass(frozen=True, slots=True)
class OfferFigures:
    marks: OfferMarks
    kw: Decimal
    one_time: Decimal
    """The one-time total with VAT."""


_SELECT = f"SELECT {', '.join(SentOffer.__slots__)} FROM offers"
_MARKS = ", ".join(OfferMarks.__slots__)
_IS_NEWEST = "number = (SELECT max(number) FROM offers WHERE inquiry_id = this.inquiry_id)"


async def of_inquiries(db: Connection, inquiry_ids: list[int]) -> dict[int, list[SentOffer]]:
    """The offers of each of the inquiries, oldest first."""
    found: dict[int, list[SentOffer]] = {inquiry_id: [] for inquiry_id in inquiry_ids}
    sql = f"{_SELECT} WHERE inquiry_id IN ({placeholders(inquiry_ids)}) ORDER BY number"
    for values in await rows(db, sql, *inquiry_ids):
        offer = SentOffer(*values)
        found[offer.inquiry_id].append(offer)
    return found


async def newest_marks(db: Connection, inquiry_ids: list[int]) -> dict[int, OfferMarks]:
    """The marks of the newest offer of each of the inquiries that has one."""
    sql = (
        f"SELECT inquiry_id, {_MARKS} FROM offers this INDEXED BY offers_standing"
        f" WHERE inquiry_id IN ({placeholders(inquiry_ids)}) AND {_IS_NEWEST}"
    )
    found = await rows(db, sql, *inquiry_ids)
    return {inquiry_id: OfferMarks(*marks) for inquiry_id, *marks in found}


async def newest_figures(db: Connection, networks: Sequence[str]) -> list[OfferFigures]:
    """The figures of the newest offer of each inquiry in these networks."""
    sql = (
        "SELECT json_extract(content, '$.profile.kw'),"
        f" json_extract(content, '$.estimate.one_time.gross'), {_MARKS}"
        f" FROM offers this INDEXED BY offers_standing WHERE {_IS_NEWEST} AND EXISTS (SELECT 1"
        f" FROM inquiries WHERE id = inquiry_id AND network IN ({placeholders(networks)}))"
    )
    return [
        OfferFigures(OfferMarks(*marks), Decimal(kw), Decimal(one_time))
        for kw, one_time, *marks in await rows(db, sql, *networks)
    ]


async def pdf(db: Connection, inquiry_id: int | None, number: int) -> bytes | None:
    sql = "SELECT pdf FROM offers WHERE inquiry_id = ? AND number = ?"
    content: bytes | None = await scalar(db, sql, inquiry_id, number)
    return content


async def expiring(db: Connection, network: str, today: str, last: str) -> list[SentOffer]:
    """The unanswered offers that expire by `last`, unless staff have been reminded of them."""
    sql = (
        f"{_SELECT} this WHERE valid_until BETWEEN ? AND ? AND answer IS NULL "
        f" AND NOT (reminded OR ended) AND {_IS_NEWEST}"
        " AND EXISTS (SELECT 1 FROM inquiries WHERE id = inquiry_id AND open AND network = ?)"
    )
    return [SentOffer(*found) for found in await rows(db, sql, today, last, network)]


async def newly_expired(db: Connection, network: str, today: str) -> list[int]:
    """The ids of the inquiries whose offer has expired, and whose card does not say so yet."""
    sql = (
        "SELECT inquiry_id FROM offers this WHERE valid_until < ?"
        f" AND answer IS NULL AND NOT ended AND NOT expiry_shown AND {_IS_NEWEST}"
        " AND EXISTS (SELECT 1 FROM inquiries WHERE id = inquiry_id AND announced AND network = ?)"
    )
    return [inquiry_id for (inquiry_id,) in await rows(db, sql, today, network)]
