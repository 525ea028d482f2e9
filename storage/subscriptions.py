"""Who follows which network, and with which building."""

from collections.abc import Sequence
from dataclasses import dataclass

from storage.database import Connection, fresh_id, marks, rows


@dataclass(frozen=True, slots=True)
class Subscription:
    id: int
    chat: str
    network: str
    building: str
    created_at: float


async def add(db: Connection, chat: str, network: str, building: str, now: float) -> None:
    sql = "INSERT OR IGNORE INTO subscriptions VALUES (?, ?, ?, ?, ?)"
    await rows(db, sql, await fresh_id(db, "subscriptions", now), chat, network, building, now)


async def of_chats(db: Connection, chats: Sequence[str]) -> list[Subscription]:
    sql = f"SELECT * FROM subscriptions WHERE chat IN ({marks(chats)}) ORDER BY id"
    return [Subscription(*found) for found in await rows(db, sql, *chats)]


async def remove(
    db: Connection, chat: str, *, network: str | None = None, subscription_id: int | None = None
) -> bool:
    sql = (
        "DELETE FROM subscriptions WHERE chat = ?"
        " AND network = coalesce(?, network) AND id = coalesce(?, id) RETURNING 1"
    )
    return bool(await rows(db, sql, chat, network, subscription_id))


async def audience(
    db: Connection, network: str, after: int | None, limit: int
) -> list[tuple[int, str, str]]:
    """The next chats that subscribe or have an open inquiry, as id, address and language."""
    found = await rows(
        db,
        """SELECT id, chat, language FROM chats WHERE id > ?2 AND NOT blocked AND (
            EXISTS (SELECT 1 FROM subscriptions s WHERE s.chat = chats.chat AND network = ?1)
            OR EXISTS (SELECT 1 FROM inquiries i
                       WHERE i.chat = chats.chat AND +network = ?1 AND +open
                       AND kind = 'connection'))
        ORDER BY id LIMIT ?3""",
        network,
        after or 0,
        limit,
    )
    return [(number, chat, language) for number, chat, language in found]
