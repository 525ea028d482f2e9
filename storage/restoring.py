"""What a restored database learns from the one that it replaces, which is attached as `old`.

Only `bot.inquiries` may call these.
"""

from storage import erasure
from storage.database import Connection, rows, scalar

# In this order, and each by itself, so that one damaged table does not spoil the rest.
FROM_ANY = (
    "INSERT INTO counters SELECT * FROM old.counters WHERE true"
    " ON CONFLICT DO UPDATE SET last = max(last, excluded.last)",
    "INSERT OR REPLACE INTO gone SELECT * FROM old.gone",
    "INSERT OR REPLACE INTO moved_chats SELECT * FROM old.moved_chats",
    "DELETE FROM main.staff_chats WHERE chat IN (SELECT old FROM moved_chats)"
    " OR bound_at IN (SELECT key FROM gone WHERE kind = 'staff_chats')",
    "INSERT OR REPLACE INTO staff_chats SELECT * FROM old.staff_chats",
    "INSERT OR IGNORE INTO posts SELECT chat, recipient, message_id, inquiry_id, role, is_file,"
    " NULL FROM old.posts WHERE inquiry_id IN (SELECT id FROM main.inquiries)",
    "DELETE FROM subscriptions WHERE id IN (SELECT key FROM gone WHERE kind = 'subscriptions')",
)
FROM_SAME_INSTALLATION = (
    "DELETE FROM main.staff_chats"
    " WHERE (chat, network) NOT IN (SELECT chat, network FROM old.staff_chats)",
    "DELETE FROM main.chats WHERE chat NOT IN (SELECT chat FROM old.chats"
    " UNION SELECT chat FROM main.inquiries WHERE chat NOTNULL"
    " UNION SELECT chat FROM main.subscriptions)"
    " AND updated_at <= (SELECT value + 0 FROM old.meta WHERE key = 'unrecorded_until')",
    "DELETE FROM main.staff_forms",
    "UPDATE main.pages SET wants_notices = 0"
    " WHERE chat IN (SELECT chat FROM old.pages WHERE NOT wants_notices)",
    "INSERT OR REPLACE INTO offers SELECT * FROM old.offers WHERE inquiry_id IN"
    " (SELECT id FROM main.inquiries WHERE chat NOTNULL)",
    "DELETE FROM main.outbox WHERE (id, created_at) NOT IN (SELECT id, created_at FROM old.outbox)",
    "INSERT OR REPLACE INTO notices SELECT * FROM old.notices WHERE state != 'draft'",
    "INSERT OR IGNORE INTO told SELECT * FROM old.told",
    "INSERT OR REPLACE INTO meta SELECT * FROM old.meta WHERE key LIKE 'tariff%'",
    "INSERT INTO main.sqlite_sequence SELECT name, 0 FROM old.sqlite_sequence"
    " WHERE name NOT IN (SELECT name FROM main.sqlite_sequence)",
    "UPDATE main.sqlite_sequence AS own SET seq = max(seq,"
    " coalesce((SELECT seq FROM old.sqlite_sequence WHERE name = own.name), 0))",
    "UPDATE OR REPLACE main.inquiries AS own SET network ="
    " coalesce((SELECT network FROM old.inquiries WHERE id = own.id), network)",
    "UPDATE OR REPLACE main.subscriptions AS own SET network ="
    " coalesce((SELECT network FROM old.subscriptions WHERE id = own.id), network)",
)


async def is_same_installation(db: Connection) -> bool:
    sql = "SELECT 1 FROM main.meta JOIN old.meta USING (key, value) WHERE key = 'installation'"
    return bool(await scalar(db, sql))


async def erased_chats(db: Connection) -> set[str]:
    """Those that have deleted their data since."""
    gone = dict(map(tuple, await rows(db, "SELECT key, at FROM gone WHERE kind = 'chats'")))
    chats = await rows(db, "SELECT chat, updated_at FROM chats")
    sql = "SELECT chat FROM inquiries JOIN gone ON key = id AND gone.kind = 'inquiries'"
    sql += " AND chat NOTNULL"
    found = {chat for (chat,) in await rows(db, sql)}
    return found | {chat for chat, at in chats if gone.get(erasure.short_hash(chat), 0) >= at}


async def erased_inquiries(db: Connection) -> list[int]:
    """Those whose personal data has been deleted since, by staff or by age."""
    sql = "SELECT id FROM inquiries JOIN gone ON key = id AND gone.kind = 'personal_data'"
    return [number for (number,) in await rows(db, f"{sql} AND chat NOTNULL")]


async def unsent_to_staff(db: Connection) -> list[tuple[str, str]]:
    """Recipient and payload of what waited in the replaced file and is about no inquiry."""
    sql = "SELECT recipient, payload FROM old.outbox WHERE coalesce(inquiry_id, notice_id) IS NULL"
    return [(recipient, payload) for recipient, payload in await rows(db, sql)]


async def missing(db: Connection) -> list[tuple[str, str]]:
    """Network and reference of the inquiries that only the replaced file has."""
    sql = "SELECT network, reference FROM old.inquiries"
    sql += " WHERE id NOT IN (SELECT id FROM main.inquiries)"
    return [(network, reference) for network, reference in await rows(db, f"{sql} ORDER BY id")]


async def given_twice(db: Connection) -> list[str]:
    """As when the bot has gone on with an empty database after a loss."""
    sql = "SELECT reference FROM old.inquiries a JOIN main.inquiries b USING (reference)"
    return [reference for (reference,) in await rows(db, f"{sql} WHERE a.id != b.id")]


async def outdated(db: Connection) -> list[tuple[str, str]]:
    """The same of those whose history goes further there."""
    sql = (
        "SELECT network, reference FROM main.inquiries i WHERE"
        " (SELECT max(at) FROM old.history WHERE inquiry_id = i.id) >"
        " (SELECT max(at) FROM main.history WHERE inquiry_id = i.id) ORDER BY id"
    )
    return [(network, reference) for network, reference in await rows(db, sql)]


async def missing_subscriptions(db: Connection) -> int:
    sql = (
        "SELECT count(*) FROM old.subscriptions WHERE id NOT IN (SELECT id FROM main.subscriptions)"
    )
    return int(await scalar(db, sql))


async def stop_notices(db: Connection) -> list[int]:
    """Those that were going out. Whom they have reached since the backup, nobody knows."""
    await rows(db, "DELETE FROM main.outbox WHERE notice_id NOTNULL")
    sql = (
        "UPDATE main.notices SET state = 'done' WHERE state IN ('approved', 'sending') RETURNING id"
    )
    return [number for (number,) in await rows(db, sql)]


async def void_invitations(db: Connection) -> None:
    await rows(db, "DELETE FROM main.invitations")
