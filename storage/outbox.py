"""What is still to be sent. Each recipient has two lanes, one for bulk; a lane keeps its order."""

from collections.abc import Sequence
from dataclasses import dataclass

from storage.database import Connection, marks, rows, scalar


@dataclass(frozen=True, slots=True)
class Item:
    id: int
    channel: str
    bulk: bool
    chat: str
    recipient: str
    payload: str
    inquiry_id: int | None
    notice_id: int | None
    created_at: float
    parts_sent: int
    attempts: int
    not_before: float
    failure: str | None
    refusal: str | None
    passable: bool


async def add(db: Connection, **columns: object) -> None:
    values = list(columns.values())
    await rows(db, f"INSERT INTO outbox ({', '.join(columns)}) VALUES ({marks(values)})", *values)


async def heads(db: Connection, channel: str, bulk: bool, now: float, limit: int) -> list[Item]:
    """The first item of each lane, if it is due. A long lane costs no more than a short one."""
    lane = "FROM outbox WHERE channel = ?1 AND bulk = ?2 AND failure IS NULL"
    sql = f"""WITH RECURSIVE lanes (recipient) AS (
            SELECT min(recipient) {lane}
            UNION ALL
            SELECT (SELECT min(recipient) {lane} AND recipient > lanes.recipient)
            FROM lanes WHERE recipient IS NOT NULL)
        SELECT head.* FROM lanes CROSS JOIN outbox head
            ON head.id = (SELECT min(id) {lane} AND recipient = lanes.recipient
                          AND NOT (passable AND not_before > ?3))
        WHERE not_before <= ?3 LIMIT ?4"""
    return [Item(*item) for item in await rows(db, sql, channel, bulk, now, limit)]


async def of_chat(db: Connection, chat: str) -> list[Item]:
    """Also those that are set aside."""
    sql = "SELECT * FROM outbox WHERE chat = ? ORDER BY id"
    return [Item(*item) for item in await rows(db, sql, chat)]


async def of_inquiry(db: Connection, inquiry_id: int) -> list[Item]:
    sql = "SELECT * FROM outbox WHERE inquiry_id = ?"
    return [Item(*item) for item in await rows(db, sql, inquiry_id)]


async def count_waiting(db: Connection, chat: str) -> int:
    sql = "SELECT count(*) FROM outbox WHERE chat = ? AND NOT bulk AND failure IS NULL"
    return int(await scalar(db, sql, chat))


async def note_part_sent(db: Connection, item_id: int) -> None:
    await rows(db, "UPDATE outbox SET parts_sent = parts_sent + 1 WHERE id = ?", item_id)


async def remove(db: Connection, ids: Sequence[int]) -> None:
    await rows(db, f"DELETE FROM outbox WHERE id IN ({marks(ids)})", *ids)


async def take(db: Connection, item_id: int) -> bool:
    """False if it has been called back meanwhile."""
    return bool(await rows(db, "DELETE FROM outbox WHERE id = ? RETURNING 1", item_id))


async def postpone(
    db: Connection, item_id: int, until: float, refusal: str | None = None, passable: bool = False
) -> None:
    sql = (
        "UPDATE outbox SET attempts = attempts + 1, not_before = ?, refusal = coalesce(?, refusal),"
        " passable = ? WHERE id = ?"
    )
    await rows(db, sql, until, refusal, passable, item_id)


async def hold(db: Connection, item_id: int, until: float) -> None:
    await rows(db, "UPDATE outbox SET not_before = max(not_before, ?) WHERE id = ?", until, item_id)


async def hurry(db: Connection, channel: str) -> None:
    await rows(db, "UPDATE outbox SET not_before = 0 WHERE channel = ?", channel)


async def hurry_refused(db: Connection, chat: str) -> None:
    await rows(db, "UPDATE outbox SET not_before = 0 WHERE chat = ? AND refusal NOTNULL", chat)


async def readdress(db: Connection, item_id: int, chat: str) -> None:
    sql = "UPDATE outbox SET chat = ?1, recipient = ?1, not_before = 0 WHERE id = ?2"
    await rows(db, sql, chat, item_id)


async def troubled(db: Connection) -> list[Item]:
    """Those that are refused for now, or set aside."""
    sql = "SELECT * FROM outbox WHERE failure NOTNULL OR refusal NOTNULL"
    return [Item(*item) for item in await rows(db, sql)]


async def set_aside(db: Connection, item_id: int, failure: str) -> None:
    await rows(db, "UPDATE outbox SET failure = ?, notice_id = NULL WHERE id = ?", failure, item_id)


async def retry_aside(db: Connection) -> int:
    sql = "UPDATE outbox SET failure = NULL, attempts = 0, not_before = 0"
    sql += " WHERE failure NOTNULL OR refusal NOTNULL"
    return len(await rows(db, f"{sql} RETURNING id"))


async def oldest(db: Connection, channel: str) -> float | None:
    sql = "SELECT min(created_at) FROM outbox WHERE channel = ? AND NOT bulk AND failure IS NULL"
    created_at: float | None = await scalar(db, sql, channel)
    return created_at
