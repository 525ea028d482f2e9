"""Notices of changes and announcements, from draft to report."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

from storage.database import Connection, marks, row, rows, scalar

State = Literal["draft", "approved", "sending", "done", "discarded"]
Tally = Literal["recipients", "delivered", "blocked", "failed", "waiting"]


@dataclass(frozen=True, slots=True)
class Notice:
    id: int
    network: str
    valid_from: str | None
    fingerprint: str | None
    text: str
    state: State
    previewed: str
    decided_by: str
    cursor: int | None
    recipients: int
    delivered: int
    blocked: int
    failed: int
    created_at: float
    waiting: int

    @property
    def drafted(self) -> int:
        return int(self.created_at * 1000)


async def add(
    db: Connection,
    network: str,
    now: float,
    *,
    change: tuple[str, str] | None = None,
    text: str = "",
) -> None:
    """A draft. `change` is its date and fingerprint. One that is known already stays as it is."""
    sql = (
        "INSERT INTO notices (network, state, created_at, valid_from, fingerprint, text)"
        " SELECT ?1, ?2, ?3, ?4, ?5, ?6 WHERE NOT EXISTS (SELECT 1 FROM notices"
        " WHERE network = ?1 AND valid_from = ?4 AND fingerprint = ?5)"
    )
    await rows(db, sql, network, "draft", now, *(change or (None, None)), text)


async def get(db: Connection, notice_id: int) -> Notice | None:
    found = await row(db, "SELECT * FROM notices WHERE id = ?", notice_id)
    return Notice(*found) if found else None


async def in_state(db: Connection, *states: State) -> list[Notice]:
    sql = f"SELECT * FROM notices WHERE state IN ({marks(states)}) ORDER BY id"
    return [Notice(*found) for found in await rows(db, sql, *states)]


async def advance(db: Connection, notice_id: int, old: State, new: State, by: str = "") -> bool:
    """False if somebody else was quicker."""
    sql = (
        "UPDATE notices SET state = ?, decided_by = coalesce(nullif(?, ''), decided_by)"
        " WHERE id = ? AND state = ? RETURNING 1"
    )
    return bool(await rows(db, sql, new, by, notice_id, old))


async def set_previewed(db: Connection, notice_id: int, checksum: str) -> None:
    await rows(db, "UPDATE notices SET previewed = ? WHERE id = ?", checksum, notice_id)


async def preview_again(db: Connection, network: str) -> None:
    await rows(db, "UPDATE notices SET previewed = '' WHERE network = ?", network)


async def replace_earlier(db: Connection, notice: Notice) -> None:
    """Earlier notices of the same day no longer stand, so what they said can become news again."""
    sql = "UPDATE notices SET fingerprint = 'replaced-' || id WHERE network = ? AND valid_from = ?"
    await rows(db, f"{sql} AND id != ?", notice.network, notice.valid_from, notice.id)


async def add_told(db: Connection, notice: Notice, chats: Collection[str]) -> None:
    values = [(chat, notice.network, notice.valid_from) for chat in chats]
    await db.executemany("INSERT OR IGNORE INTO told VALUES (?, ?, ?)", values)


async def told(db: Connection, notice: Notice, chats: Sequence[str]) -> set[str]:
    """Those of the chats that have been told of a change on the notice's day."""
    sql = f"SELECT chat FROM told WHERE chat IN ({marks(chats)}) AND network = ?"
    found = await rows(db, f"{sql} AND valid_from = ?", *chats, notice.network, notice.valid_from)
    return {chat for (chat,) in found}


async def set_cursor(db: Connection, notice_id: int, cursor: int) -> None:
    await rows(db, "UPDATE notices SET cursor = ? WHERE id = ?", cursor, notice_id)


async def tally(db: Connection, notice_id: int, column: Tally, count: int = 1) -> None:
    await rows(db, f"UPDATE notices SET {column} = {column} + ? WHERE id = ?", count, notice_id)


async def is_drained(db: Connection, notice_id: int) -> bool:
    return not await scalar(db, "SELECT 1 FROM outbox WHERE notice_id = ? LIMIT 1", notice_id)


async def drop_unsent(db: Connection, notice_id: int) -> None:
    await rows(db, "DELETE FROM outbox WHERE notice_id = ?", notice_id)


async def remove(db: Connection, notice_id: int) -> None:
    await rows(db, "DELETE FROM notices WHERE id = ?", notice_id)
