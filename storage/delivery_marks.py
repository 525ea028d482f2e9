"""What is noted on an inquiry about who has been told of it."""

from storage.database import Connection, rows


async def set_announced(db: Connection, inquiry_id: int, announced: bool) -> None:
    """An inquiry that is not announced is posted to the next staff chat that can take it."""
    await rows(db, "UPDATE inquiries SET announced = ? WHERE id = ?", announced, inquiry_id)


async def set_talked(db: Connection, inquiry_id: int, now: float) -> None:
    """Note when staff and owner last wrote to each other."""
    await rows(db, "UPDATE inquiries SET talked_at = ? WHERE id = ?", now, inquiry_id)


async def set_reminded(db: Connection, inquiry_id: int, now: float) -> None:
    await rows(db, "UPDATE inquiries SET reminded_at = ? WHERE id = ?", now, inquiry_id)


async def set_offers_reminded(db: Connection, inquiry_id: int) -> None:
    await rows(db, "UPDATE offers SET reminded = 1 WHERE inquiry_id = ?", inquiry_id)


async def set_expiry_shown(db: Connection, inquiry_id: int) -> None:
    await rows(db, "UPDATE offers SET expiry_shown = 1 WHERE inquiry_id = ?", inquiry_id)
