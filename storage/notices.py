"""Notices of changes and announcements, from draft to report."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

from storage.database import Connection, placeholders, row, rows, scalar

State = Literal["draft", "approved", "sending", "done", "discarded"]
Tally = Literal["recipients", "delivered", "blocked", "failed", "waiting"]


@dataclass(frozen=True, slots=True)
class Notice:
    id: int
    network: str
    valid_from: str | None
    """The day of the change that it tells of. An announcement has none."""
    fingerprint: str | None
    """Which change of that day it tells of."""
    text: str
    """The text of an announcement."""
    state: State
    previewed: str
    """The stamp of the last preview that the staff were shown."""
    decided_by: str
    cursor: int | None
    """The id of the last chat whose letter has been written."""
    recipients: int
    delivered: int
    blocked: int
    failed: int
    created_at: float
    waiting: int
    """How many letters lie only on their recipient's private page."""

    @property
    def drafted(self) -> int:
        """When it was drafted, in milliseconds."""
        return int(self.created_at * 1000)

    @property
    def is_announcement(self) -> bool:
        return self.valid_from is None

    @property
    def has_reached_anyone(self) -> bool:
        return bool(self.delivered or self.waiting)


async def add_change(
    db: Connection, network: str, valid_from: str, fingerprint: str, now: float
) -> bool:
    """Draft the notice of a change. Returns False if it has one already, which stays as it is."""
    sql = (
        "INSERT INTO notices (network, valid_from, fingerprint, created_at, state)"
        " SELECT ?1, ?2, ?3, ?4, 'draft' WHERE NOT EXISTS (SELECT 1 FROM notices"
        " WHERE network = ?1 AND valid_from = ?2 AND fingerprint = ?3) RETURNING 1"
    )
    return bool(await rows(db, sql, network, valid_from, fingerprint, now))


async def add_announcement(db: Connection, network: str, text: str, now: float) -> Notice:
    sql = (
        "INSERT INTO notices (network, text, created_at, state) VALUES (?, ?, ?, 'draft')"
        " RETURNING *"
    )
    return Notice(*await row(db, sql, network, text, now))


async def get(db: Connection, notice_id: int) -> Notice | None:
    found = await row(db, "SELECT * FROM notices WHERE id = ?", notice_id)
    return Notice(*found) if found else None


async def in_state(db: Connection, *states: State) -> list[Notice]:
    sql = f"SELECT * FROM notices WHERE state IN ({placeholders(states)}) ORDER BY id"
    return [Notice(*found) for found in await rows(db, sql, *states)]


async def decide(db: Connection, notice_id: int, state: State, by: str) -> None:
    await rows(
        db, "UPDATE notices SET state = ?, decided_by = ? WHERE id = ?", state, by, notice_id
    )


async def advance(db: Connection, notice_id: int, old: State, new: State) -> bool:
    """Move a notice on. Returns False if it is not in the old state."""
    sql = "UPDATE notices SET state = ? WHERE id = ? AND state = ? RETURNING 1"
    return bool(await rows(db, sql, new, notice_id, old))


async def set_previewed(db: Connection, notice_id: int, stamp: str) -> None:
    await rows(db, "UPDATE notices SET previewed = ? WHERE id = ?", stamp, notice_id)


async def preview_again(db: Connection, network: str) -> None:
    """Have the network's drafts shown again, for a staff chat that has not seen them."""
    await rows(db, "UPDATE notices SET previewed = '' WHERE network = ?", network)


async def replace_earlier(db: Connection, notice: Notice) -> None:
    """Mark the other notices of its day as replaced, so that what they said can be news again."""
    sql = "UPDATE notices SET fingerprint = 'replaced-' || id WHERE network = ? AND valid_from = ?"
    await rows(db, f"{sql} AND id != ?", notice.network, notice.valid_from, notice.id)


async def add_told(db: Connection, notice: Notice, chats: Collection[str]) -> None:
    """Record that these chats have been told of a change on the notice's day."""
    values = [(chat, notice.network, notice.valid_from) for chat in chats]
    await db.executemany("INSERT OR IGNORE INTO told VALUES (?, ?, ?)", values)


async def told(
    db: Connection, network: str, valid_from: str | None, chats: Sequence[str]
) -> set[str]:
    """Those of the chats that have been told of a change on that day."""
    sql = f"SELECT chat FROM told WHERE chat IN ({placeholders(chats)}) AND network = ?"
    found = await rows(db, f"{sql} AND valid_from = ?", *chats, network, valid_from)
    return {chat for (chat,) in found}


async def set_cursor(db: Connection, notice_id: int, cursor: int) -> None:
    await rows(db, "UPDATE notices SET cursor = ? WHERE id = ?", cursor, notice_id)


async def tally(db: Connection, notice_id: int, column: Tally, count: int = 1) -> None:
    await rows(db, f"UPDATE notices SET {column} = {column} + ? WHERE id = ?", count, notice_id)


async def is_drained(db: Connection, notice_id: int) -> bool:
    """Whether none of the notice's letters is left in the outbox."""
    return not await scalar(db, "SELECT 1 FROM outbox WHERE notice_id = ? LIMIT 1", notice_id)


async def drop_unsent(db: Connection, notice_id: int) -> None:
    await rows(db, "DELETE FROM outbox WHERE notice_id = ?", notice_id)


async def remove(db: Connection, notice_id: int) -> None:
    await rows(db, "DELETE FROM notices WHERE id = ?", notice_id)
