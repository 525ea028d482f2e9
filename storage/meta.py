"""Small facts about the installation, and the updates that have been handled."""

from collections.abc import Sequence
from itertools import chain

from storage.database import Connection, rows, scalar


async def get(db: Connection, key: str) -> str | None:
    value: str | None = await scalar(db, "SELECT value FROM meta WHERE key = ?", key)
    return value


async def put(db: Connection, key: str, value: str) -> None:
    await rows(db, "INSERT OR REPLACE INTO meta VALUES (?, ?)", key, value)


async def claim_updates(
    db: Connection, updates: Sequence[tuple[int, str]], now: float
) -> set[tuple[int, str]]:
    """Record updates as handled, and return those that had not been recorded before.

    Each is an id with a mark, a checksum that tells a repetition from an id that is used anew.
    An empty mark, as an upgrade from format 1 leaves it, matches every update with its id.
    """
    if not updates:
        return set()
    values = ", ".join("(?, ?)" for _ in updates)
    sql = (
        f"INSERT OR IGNORE INTO seen_updates SELECT column1, column2, ? FROM (VALUES {values})"
        " WHERE NOT EXISTS (SELECT 1 FROM seen_updates WHERE update_id = column1 AND mark = '')"
        " RETURNING update_id, mark"
    )
    claimed = await rows(db, sql, now, *chain.from_iterable(updates))
    return {(update_id, mark) for update_id, mark in claimed}


async def is_new_version(db: Connection, message: str, content: str, now: float) -> bool:
    """Record the checksum of a message's content, and return whether it differs from the last."""
    sql = (
        "INSERT INTO seen_messages VALUES (?1, ?2, ?3)"
        " ON CONFLICT DO UPDATE SET content = ?2 WHERE content != ?2 RETURNING 1"
    )
    return bool(await rows(db, sql, message, content, now))


async def integrity(db: Connection) -> str:
    """Check the file, and return "ok" or the first damage that SQLite finds."""
    return str(await scalar(db, "PRAGMA quick_check(1)"))
