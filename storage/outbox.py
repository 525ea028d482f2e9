"""What is still to be sent. Each queue has one lane per chat, and a lane keeps its order."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from storage.database import Connection, marks, rows, scalar

Queue = Literal["live", "bulk", "mail", "terminal"]


@dataclass(frozen=True, slots=True)
class Item:
    id: int
    queue: Queue
    chat_id: int
    payload: str
    inquiry_id: int | None
    notice_id: int | None
    attempts: int
    not_before: float
    failure: str | None
    created_at: float


async def add(
    db: Connection,
    queue: Queue,
    chat_id: int,
    payload: str,
    inquiry_id: int | None,
    notice_id: int | None,
    now: float,
) -> None:
    sql = (
        "INSERT INTO outbox (queue, chat_id, payload, inquiry_id, notice_id, created_at)"
        " VALUES (?, ?, ?, ?, ?, ?)"
    )
    await rows(db, sql, queue, chat_id, payload, inquiry_id, notice_id, now)


async def heads(db: Connection, queue: Queue, now: float, limit: int) -> list[Item]:
    """The first item of each lane, if it is due. A long lane costs no more than a short one."""
    found = await rows(
        db,
        """WITH RECURSIVE lanes (chat_id) AS (
            SELECT min(chat_id) FROM outbox WHERE queue = ?1 AND failure IS NULL
            UNION ALL
            SELECT (SELECT min(chat_id) FROM outbox
                    WHERE queue = ?1 AND failure IS NULL AND chat_id > lanes.chat_id)
            FROM lanes WHERE chat_id IS NOT NULL)
        SELECT head.* FROM lanes CROSS JOIN outbox head ON head.id = (
            SELECT min(id) FROM outbox
            WHERE queue = ?1 AND failure IS NULL AND chat_id = lanes.chat_id)
        WHERE not_before <= ?2 LIMIT ?3""",
        queue,
        now,
        limit,
    )
    return [Item(*item) for item in found]


async def waiting_for(db: Connection, chat_id: int, *queues: Queue) -> list[Item]:
    sql = (
        f"SELECT * FROM outbox WHERE queue IN ({marks(queues)}) AND chat_id = ?"
        " AND failure IS NULL ORDER BY id"
    )
    return [Item(*item) for item in await rows(db, sql, *queues, chat_id)]


async def count_waiting(db: Connection, chat_id: int, payload: str | None = None) -> int:
    """The live items for a chat, or those of them with this very payload."""
    sql = (
        "SELECT count(*) FROM outbox WHERE queue = 'live' AND chat_id = ? AND failure IS NULL"
        " AND payload = coalesce(?, payload)"
    )
    return int(await scalar(db, sql, chat_id, payload))


async def remove(db: Connection, ids: Sequence[int]) -> None:
    await rows(db, f"DELETE FROM outbox WHERE id IN ({marks(ids)})", *ids)


async def postpone(db: Connection, item_id: int, not_before: float) -> None:
    sql = "UPDATE outbox SET attempts = attempts + 1, not_before = ? WHERE id = ?"
    await rows(db, sql, not_before, item_id)


async def hurry(db: Connection, queue: Queue) -> None:
    await rows(db, "UPDATE outbox SET not_before = 0 WHERE queue = ? AND failure IS NULL", queue)


async def set_aside(db: Connection, item_id: int, failure: str) -> None:
    await rows(db, "UPDATE outbox SET failure = ?, notice_id = NULL WHERE id = ?", failure, item_id)


async def aside(db: Connection) -> list[Item]:
    return [Item(*item) for item in await rows(db, "SELECT * FROM outbox WHERE failure NOTNULL")]


async def retry_aside(db: Connection) -> int:
    sql = "UPDATE outbox SET failure = NULL, attempts = 0, not_before = 0 WHERE failure NOTNULL"
    return len(await rows(db, f"{sql} RETURNING id"))


async def oldest(db: Connection, queue: Queue) -> float | None:
    sql = "SELECT min(created_at) FROM outbox WHERE queue = ? AND failure IS NULL"
    created_at: float | None = await scalar(db, sql, queue)
    return created_at
