"""Reading the offers that were sent."""

from dataclasses import dataclass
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


_SELECT = f"SELECT {', '.join(SentOffer.__slots__)} FROM offers"


async def of_inquiries(db: Connection, inquiry_ids: list[int]) -> dict[int, list[SentOffer]]:
    """The offers of each of the inquiries, oldest first."""
    found: dict[int, list[SentOffer]] = {inquiry_id: [] for inquiry_id in inquiry_ids}
    sql = f"{_SELECT} WHERE inquiry_id IN ({placeholders(inquiry_ids)}) ORDER BY number"
    for values in await rows(db, sql, *inquiry_ids):
        offer = SentOffer(*values)
        found[offer.inquiry_id].append(offer)
    return found


async def pdf(db: Connection, inquiry_id: int | None, number: int) -> bytes | None:
    sql = "SELECT pdf FROM offers WHERE inquiry_id = ? AND number = ?"
    content: bytes | None = await scalar(db, sql, inquiry_id, number)
    return content


async def expiring(db: Connection, network: str, today: str, last: str) -> list[SentOffer]:
    """The unanswered offers that expire by `last`, unless staff have been reminded of them."""
    sql = (
        f"{_SELECT} this WHERE valid_until BETWEEN ? AND ? AND answer IS NULL "
        " AND NOT (reminded OR ended)"
        " AND number = (SELECT max(number) FROM offers WHERE inquiry_id = this.inquiry_id)"
        " AND EXISTS (SELECT 1 FROM inquiries WHERE id = inquiry_id AND open AND network = ?)"
    )
    return [SentOffer(*found) for found in await rows(db, sql, today, last, network)]
