"""Reading the history of inquiries."""

from dataclasses import dataclass, fields
from typing import Literal

from storage.database import Connection, row, rows

EntryKind = Literal["status", "note", "to_owner", "from_owner", "event"]
"""An "event" is whatever else happens to an inquiry, such as a correction or an offer."""


@dataclass(frozen=True, slots=True)
class Row:
    at: float
    kind: EntryKind
    actor: str
    text: str
    details: str | None = None
    origin: str | None = None
    album: str | None = None


COLUMNS = ", ".join(field.name for field in fields(Row))


async def of_inquiry(db: Connection, inquiry_id: int) -> dict[int, Row]:
    """An inquiry's rows by their ids, oldest first."""
    sql = f"SELECT id, {COLUMNS} FROM history WHERE inquiry_id = ? ORDER BY id"
    return {entry_id: Row(*values) for entry_id, *values in await rows(db, sql, inquiry_id)}


async def find_origin(db: Connection, origin: str) -> tuple[int, int] | None:
    """The ids of the inquiry and of the newest row that came from that chat message."""
    sql = "SELECT inquiry_id, id FROM history WHERE origin = ? ORDER BY id DESC"
    found = await row(db, sql, origin)
    return (found["inquiry_id"], found["id"]) if found else None
