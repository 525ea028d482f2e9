"""Deleting personal data: on request, by age, and from the file itself."""

from storage import meta
from storage.database import BUSY_SECONDS, Connection, Database, row, rows, scalar

_UNSCRUBBED = "unscrubbed"
_DAY = 86_400
_UPDATE_MEMORY = 3 * _DAY  # Telegram repeats an update for 24 hours at most
_REBUILD_UP_TO_BYTES = 50_000_000


async def erase_chat(db: Connection, chat_id: int) -> None:
    """All that is stored about an owner. Queued messages about their inquiries go too."""
    await rows(
        db,
        "DELETE FROM outbox WHERE chat_id = ?1 AND (inquiry_id IS NULL OR"
        " ?1 NOT IN (SELECT chat_id FROM staff_chats))",
        chat_id,
    )
    await rows(  # lists and search results that name the owner
        db,
        "DELETE FROM outbox WHERE inquiry_id IS NULL AND queue != 'bulk' AND EXISTS"
        " (SELECT 1 FROM inquiries WHERE chat_id = ? AND instr(payload, reference))",
        chat_id,
    )
    for table in ("inquiries", "subscriptions", "files", "chats", "wrong_codes", "told"):
        await rows(db, f"DELETE FROM {table} WHERE chat_id = ?", chat_id)
    await meta.put(db, _UNSCRUBBED, "1")


async def expired_inquiries(db: Connection, before: float, limit: int) -> list[int]:
    sql = (
        "SELECT id FROM inquiries WHERE NOT open AND chat_id IS NOT NULL AND status_at < ? LIMIT ?"
    )
    return [inquiry_id for (inquiry_id,) in await rows(db, sql, before, limit)]


async def anonymise(db: Connection, inquiry_id: int) -> None:
    """Keep the figures about the building and the course of the inquiry, and nothing else."""
    await rows(
        db,
        "UPDATE inquiries SET chat_id = NULL, name = '', address = '', email = '', phone = '',"
        " remark = '', attachments = '[]', clerk = '', address_key = '', announced = 1,"
        " search = lower(replace(reference, '-', ' ')) WHERE id = ?",
        inquiry_id,
    )
    await rows(db, "DELETE FROM history WHERE inquiry_id = ? AND kind != 'status'", inquiry_id)
    await rows(db, "UPDATE history SET actor = '' WHERE inquiry_id = ?", inquiry_id)
    for table in ("posts", "outbox"):
        await rows(db, f"DELETE FROM {table} WHERE inquiry_id = ?", inquiry_id)
    await meta.put(db, _UNSCRUBBED, "1")


async def expire(db: Connection, now: float, idle_since: float) -> None:
    """Forget forms and all else that has been left lying since `idle_since`."""
    await rows(
        db,
        "INSERT INTO dropouts SELECT network, step, count(*) FROM chats WHERE updated_at < ?"
        " AND step NOTNULL GROUP BY 1, 2 ON CONFLICT DO UPDATE SET count = count + excluded.count",
        idle_since,
    )
    deleted = await scalar(db, "SELECT total_changes()")
    await rows(
        db,
        "DELETE FROM chats WHERE updated_at < ?"
        " AND NOT EXISTS (SELECT 1 FROM inquiries WHERE chat_id = chats.chat_id)"
        " AND NOT EXISTS (SELECT 1 FROM subscriptions WHERE chat_id = chats.chat_id)",
        idle_since,
    )
    await rows(db, "DELETE FROM told WHERE chat_id NOT IN (SELECT chat_id FROM chats)")
    await rows(
        db,
        "UPDATE chats SET network = NULL, step = NULL, state = kept FROM ("
        " SELECT chat_id AS id, json_remove(state, '$.form', '$.earlier', '$.side', '$.held',"
        " '$.buttons', '$.aside') AS kept FROM chats WHERE updated_at < ? AND json_valid(state))"
        " WHERE chat_id = id AND length(kept) < length(state)",
        idle_since,
    )
    await rows(
        db,
        "DELETE FROM outbox WHERE created_at < ? AND (failure NOTNULL OR queue = 'terminal')",
        idle_since,
    )
    await rows(
        db,
        """DELETE FROM files WHERE NOT EXISTS (
            SELECT 1 FROM (SELECT state AS text FROM chats WHERE chat_id = files.chat_id
                UNION ALL SELECT attachments FROM inquiries WHERE chat_id = files.chat_id
                UNION ALL SELECT payload FROM outbox)
            WHERE instr(text, '"local:' || files.id || '"'))""",
    )
    if await scalar(db, "SELECT total_changes()") > deleted:
        await meta.put(db, _UNSCRUBBED, "1")
    await rows(db, "DELETE FROM seen_updates WHERE at < ?", now - _UPDATE_MEMORY)
    await rows(db, "DELETE FROM invitations WHERE expires_at < ?", now)
    await rows(db, "DELETE FROM wrong_codes WHERE at < ?", now - _DAY)


async def needs_scrubbing(db: Connection) -> bool:
    return await meta.get(db, _UNSCRUBBED) == "1"


async def scrub(database: Database) -> None:
    """Leave no trace of deleted data in the file or its log.

    `secure_delete` zeroes what is freed, but the write-ahead log keeps older pages, and a page
    can keep a stale copy of a row that moved. So a database of ordinary size is also rebuilt.
    If a reader is in the way, the next call tries again.
    """
    async with database.exclusively() as db:
        if database.path.stat().st_size <= _REBUILD_UP_TO_BYTES:
            await rows(db, "VACUUM")
        await rows(db, "PRAGMA busy_timeout = 500")
        try:
            busy = (await row(db, "PRAGMA wal_checkpoint(TRUNCATE)"))[0]
        finally:
            await rows(db, f"PRAGMA busy_timeout = {BUSY_SECONDS * 1000}")
        if not busy:
            await meta.put(db, _UNSCRUBBED, "0")
