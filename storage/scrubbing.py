"""Removing the traces of deleted data from the database's files."""

from storage import meta
from storage.database import BUSY_SECONDS, Connection, Database, rows, scalar
from storage.scratch import remove_abandoned

_UNSCRUBBED = "unscrubbed"
_REBUILD_UP_TO_BYTES = 50_000_000  # the copy is made in memory
_CHECKPOINT_WAIT_MS = 500


async def ask_for_scrubbing(db: Connection) -> None:
    """Note, in the deleting transaction itself, that the files have yet to be scrubbed."""
    await meta.put(db, _UNSCRUBBED, "1")


async def needs_scrubbing(db: Connection) -> bool:
    return await meta.get(db, _UNSCRUBBED) == "1"


async def scrub(database: Database) -> None:
    """Leave no trace of deleted data in the file or its log.

    `secure_delete` zeroes what is freed, but the write-ahead log keeps older pages, and a page
    can keep a stale copy of a row that moved. So a database of ordinary size is also rebuilt.
    If a reader is in the way, the next call tries again.
    """
    remove_abandoned(database.path)
    async with database.exclusively() as db:
        if database.path.stat().st_size <= _REBUILD_UP_TO_BYTES:
            await rows(db, "VACUUM")
        await rows(db, f"PRAGMA busy_timeout = {_CHECKPOINT_WAIT_MS}")
        try:
            busy = await scalar(db, "PRAGMA wal_checkpoint(TRUNCATE)")
        finally:
            await rows(db, f"PRAGMA busy_timeout = {BUSY_SECONDS * 1000}")
        if not busy:
            await meta.put(db, _UNSCRUBBED, "0")
