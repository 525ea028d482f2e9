"""Small facts about the installation, and the updates that have been handled."""

from collections.abc import Sequence

from storage.database import Connection, rows, scalar


async def get(db: Connection, key: str) -> str | None:
    value: str | None = await scalar(db, "SELECT value FROM meta WHERE key = ?", key)
    return value


async def put(db: Connection, key: str, value: str) -> None:
    await rows(db, "INSERT OR REPLACE INTO meta VALUES (?, ?)", key, value)


async def claim_updates(db: Connection, update_ids: Sequence[int], now: float) -> set[int]:
    """Record the ids, and return those that were not recorded before."""
    values = ", ".join(["(?)"] * len(update_ids))
    sql = (
        f"INSERT OR IGNORE INTO seen_updates SELECT column1, ? FROM (VALUES {values})"
        " RETURNING update_id"
    )
    return {update_id for (update_id,) in await rows(db, sql, now, *update_ids)}


async def integrity(db: Connection) -> str:
    return str(await scalar(db, "PRAGMA quick_check(1)"))
