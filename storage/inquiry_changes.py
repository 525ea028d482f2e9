"""Changing inquiries. Only `bot.inquiries` may call these."""

from collections.abc import Mapping
from dataclasses import astuple

from storage.database import Connection, fresh_id, marks, rows, scalar
from storage.inquiries import Entry
from storage.offers import SentOffer


async def next_number(db: Connection, series: str) -> int:
    sql = "INSERT INTO counters VALUES (?, 1) ON CONFLICT DO UPDATE SET last = last + 1"
    return int(await scalar(db, f"{sql} RETURNING last", series))


async def add(
    db: Connection, columns: Mapping[str, object], estimate: str | None, now: float, actor: str
) -> int:
    inquiry_id = await fresh_id(db, "inquiries", now)
    values = [inquiry_id, now, now, now, *columns.values()]
    names = ", ".join(("id", "created_at", "status_at", "consent_at", *columns))
    await rows(db, f"INSERT INTO inquiries ({names}) VALUES ({marks(values)})", *values)
    if estimate:
        await rows(db, "INSERT INTO estimates VALUES (?, ?)", inquiry_id, estimate)
    await record(db, inquiry_id, Entry(now, "status", actor, "new"))
    return inquiry_id


async def set_status(
    db: Connection, inquiry_id: int, status: str, *, is_open: bool, actor: str, now: float
) -> None:
    """The first of the staff to move an inquiry becomes its clerk."""
    sql = (
        "UPDATE inquiries SET status = ?, open = ?, status_at = ?,"
        " clerk = coalesce(nullif(clerk, ''), ?) WHERE id = ?"
    )
    await rows(db, sql, status, is_open, now, actor, inquiry_id)
    await record(db, inquiry_id, Entry(now, "status", actor, status))


async def set_talked(db: Connection, inquiry_id: int, now: float) -> None:
    await rows(db, "UPDATE inquiries SET talked_at = ? WHERE id = ?", now, inquiry_id)


async def add_attachment(db: Connection, inquiry_id: int, attachment: str) -> None:
    sql = (
        "UPDATE inquiries SET attachments = json_insert(attachments, '$[#]', json(?)) WHERE id = ?"
    )
    await rows(db, sql, attachment, inquiry_id)


async def set_announced(db: Connection, inquiry_id: int, announced: bool) -> None:
    await rows(db, "UPDATE inquiries SET announced = ? WHERE id = ?", announced, inquiry_id)


async def record(db: Connection, inquiry_id: int, entry: Entry) -> int:
    sql = "INSERT INTO history VALUES (NULL, ?, ?, ?, ?, ?, ?, ?) RETURNING id"
    return int(await scalar(db, sql, inquiry_id, *astuple(entry)))


async def set_keys(db: Connection, inquiry_id: int, search: str, address_key: str) -> None:
    sql = "UPDATE inquiries SET search = ?, address_key = ? WHERE id = ?"
    await rows(db, sql, search, address_key, inquiry_id)


async def sent_of_album(db: Connection, inquiry_id: int, album: str) -> list[int]:
    sql = "SELECT id FROM history WHERE inquiry_id = ? AND album = ? AND kind = 'to_owner'"
    return [entry_id for (entry_id,) in await rows(db, sql, inquiry_id, album)]


async def make_note(db: Connection, entry_id: int) -> None:
    await rows(db, "UPDATE history SET kind = 'note' WHERE id = ?", entry_id)


async def correct(
    db: Connection, inquiry_id: int, columns: Mapping[str, object], estimate: str | None
) -> None:
    """The first correction sets aside what the owner saw."""
    await rows(
        db,
        "UPDATE inquiries SET original_answers = answers, original_estimate = (SELECT estimate FROM"
        " estimates WHERE inquiry_id = id) WHERE id = ? AND original_answers IS NULL",
        inquiry_id,
    )
    changes = ", ".join(f"{name} = ?" for name in columns)
    await rows(db, f"UPDATE inquiries SET {changes} WHERE id = ?", *columns.values(), inquiry_id)
    if estimate:
        await rows(db, "INSERT OR REPLACE INTO estimates VALUES (?, ?)", inquiry_id, estimate)


async def add_offer(db: Connection, offer: SentOffer, pdf: bytes) -> None:
    names = ", ".join(SentOffer.__slots__)
    values = *astuple(offer), pdf
    await rows(db, f"INSERT INTO offers ({names}, pdf) VALUES ({marks(values)})", *values)


async def answer_offer(db: Connection, offer: SentOffer, answer: str, now: float) -> None:
    sql = "UPDATE offers SET answer = ?, answered_at = ? WHERE inquiry_id = ? AND number = ?"
    await rows(db, sql, answer, now, offer.inquiry_id, offer.number)


async def end_offers(db: Connection, inquiry_id: int) -> None:
    await rows(db, "UPDATE offers SET ended = 1 WHERE inquiry_id = ?", inquiry_id)


async def set_reminded(db: Connection, inquiry_id: int, now: float, *, of_offer: bool) -> None:
    await rows(db, "UPDATE inquiries SET reminded_at = ? WHERE id = ?", now, inquiry_id)
    if of_offer:
        await rows(db, "UPDATE offers SET reminded = 1 WHERE inquiry_id = ?", inquiry_id)
