"""Deleting personal data: on request, and by age. Only `bot.inquiries` may call these."""

import hashlib

from storage.database import Connection, rows, scalar
from storage.scrubbing import ask_for_scrubbing

_DAY = 86_400
_UPDATE_MEMORY = 3 * _DAY  # Telegram repeats an update for 24 hours at most


async def drop_unsent(db: Connection, chat: str) -> None:
    """What waits for an owner. One who is a clerk too still gets the cards of others."""
    await rows(
        db,
        "DELETE FROM outbox WHERE chat = ?1 AND (inquiry_id IS NULL OR"
        " ?1 NOT IN (SELECT chat FROM staff_chats))",
        chat,
    )


def short_hash(chat: str) -> str:
    """Enough to find a chat again in a backup, and too short to tell whose it was."""
    return hashlib.sha256(chat.encode()).hexdigest()[:7]


async def erase_chat(db: Connection, chat: str, now: float) -> None:
    """All that is stored about an owner. Queued messages about their inquiries go too."""
    for table in ("inquiries", "subscriptions", "files", "chats", "wrong_codes", "told", "pages"):
        await rows(db, f"DELETE FROM {table} WHERE chat = ?", chat)
    await rows(
        db, "DELETE FROM outbox WHERE chat = 'post:' || substr(?1, 5) AND ?1 GLOB 'web:*'", chat
    )
    await rows(db, "INSERT OR REPLACE INTO gone VALUES ('chats', ?, ?)", short_hash(chat), now)
    await ask_for_scrubbing(db)


async def anonymise(db: Connection, inquiry_id: int) -> None:
    """Keep the figures about the building and the course of the inquiry, and nothing else."""
    chat = await scalar(db, "SELECT chat FROM inquiries WHERE id = ?", inquiry_id)
    await rows(
        db,
        "UPDATE inquiries SET chat = NULL, name = '', address = '', email = '', phone = '',"
        " remark = '', attachments = '[]', clerk = '', address_key = '', announced = 1,"
        " egid = NULL, place = NULL, search = lower(replace(reference, '-', ' ')) WHERE id = ?",
        inquiry_id,
    )
    await rows(db, "DELETE FROM history WHERE inquiry_id = ? AND kind != 'status'", inquiry_id)
    await rows(
        db,
        "UPDATE history SET actor = '', origin = NULL, details = NULL WHERE inquiry_id = ?",
        inquiry_id,
    )
    for table in ("posts", "outbox", "files", "offers", "staff_forms", "letters"):
        await rows(db, f"DELETE FROM {table} WHERE inquiry_id = ?", inquiry_id)
    await rows(  # a private page with nothing left on it
        db,
        "DELETE FROM pages WHERE chat = ?1 AND NOT EXISTS (SELECT 1 FROM inquiries WHERE chat = ?1"
        " UNION ALL SELECT 1 FROM subscriptions WHERE chat = ?1 AND confirmed)",
        chat,
    )
    await rows(db, "INSERT OR IGNORE INTO gone VALUES ('personal_data', ?, NULL)", inquiry_id)
    await ask_for_scrubbing(db)


async def expire(db: Connection, now: float, idle_since: float) -> None:
    """Count the forms as given up, and forget what has been left lying since `idle_since`."""
    await rows(
        db,
        "INSERT INTO dropouts SELECT network, step, count(*) FROM chats WHERE updated_at < ?"
        " AND step NOTNULL GROUP BY 1, 2 ON CONFLICT DO UPDATE SET count = count + excluded.count",
        idle_since,
    )
    deleted = await scalar(db, "SELECT total_changes()")
    await rows(  # on the web, it takes a confirmed address or an inquiry to be of lasting use
        db,
        "DELETE FROM subscriptions AS s WHERE created_at < ? AND chat GLOB 'web:*' AND NOT EXISTS"
        " (SELECT 1 FROM pages WHERE chat = s.chat AND confirmed"
        " UNION ALL SELECT 1 FROM inquiries WHERE chat = s.chat)",
        idle_since,
    )
    await rows(
        db,
        "DELETE FROM chats WHERE updated_at < ?"
        " AND NOT EXISTS (SELECT 1 FROM inquiries WHERE chat = chats.chat)"
        " AND NOT EXISTS (SELECT 1 FROM subscriptions WHERE chat = chats.chat)",
        idle_since,
    )
    await rows(db, "DELETE FROM staff_forms WHERE updated_at < ?", idle_since)
    for table in "told", "pages":
        await rows(db, f"DELETE FROM {table} WHERE chat NOT IN (SELECT chat FROM chats)")
    await rows(
        db,
        "DELETE FROM outbox WHERE created_at < ? AND (failure NOTNULL OR channel = 'terminal')",
        idle_since,
    )
    if await scalar(db, "SELECT total_changes()") > deleted:
        await ask_for_scrubbing(db)
    await rows(  # for a place that is no longer bound, nobody will lift the refusal
        db,
        "DELETE FROM outbox WHERE created_at < ? AND recipient IN (SELECT recipient FROM outbox"
        " WHERE refusal NOTNULL AND channel != 'mail' EXCEPT SELECT recipient FROM staff_chats)",
        now - 2 * _DAY,
    )
    await rows(db, "DELETE FROM seen_updates WHERE at < ?", now - _UPDATE_MEMORY)
    await rows(db, "DELETE FROM seen_messages WHERE at < ?", idle_since)
    await rows(db, "DELETE FROM invitations WHERE expires_at < ?", now)
    for table in "wrong_codes", "mailed_codes":
        await rows(db, f"DELETE FROM {table} WHERE at < ?", now - _DAY)
