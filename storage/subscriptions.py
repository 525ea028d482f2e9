"""Who follows which network, and with which building."""

from collections.abc import Sequence
from dataclasses import dataclass

from storage.database import Connection, marks, rows


@dataclass(frozen=True, slots=True)
class Subscription:
    id: int
    chat_id: int
    network: str
    building: str
    created_at: float


async def add(db: Connection, chat_id: int, network: str, building: str, now: float) -> None:
    sql = "INSERT OR IGNORE INTO subscriptions VALUES (NULL, ?, ?, ?, ?)"
    await rows(db, sql, chat_id, network, building, now)


async def of_chats(db: Connection, chat_ids: Sequence[int]) -> list[Subscription]:
    sql = f"SELECT * FROM subscriptions WHERE chat_id IN ({marks(chat_ids)}) ORDER BY id"
    return [Subscription(*found) for found in await rows(db, sql, *chat_ids)]


async def remove(
    db: Connection, chat_id: int, *, network: str | None = None, subscription_id: int | None = None
) -> None:
    sql = (
        "DELETE FROM subscriptions WHERE chat_id = ?"
        " AND network = coalesce(?, network) AND id = coalesce(?, id)"
    )
    await rows(db, sql, chat_id, network, subscription_id)


async def audience(
    db: Connection, network: str, after: int | None, limit: int
) -> list[tuple[int, str]]:
    """The next chats that subscribe or have an open inquiry, each with its language."""
    found = await rows(
        db,
        """SELECT chat_id, language FROM chats WHERE chat_id > ?2 AND NOT blocked AND (
            EXISTS (SELECT 1 FROM subscriptions s WHERE s.chat_id = chats.chat_id AND network = ?1)
            OR EXISTS (SELECT 1 FROM inquiries i
                       WHERE i.chat_id = chats.chat_id AND +network = ?1 AND +open))
        ORDER BY chat_id LIMIT ?3""",
        network,
        after or 0,
        limit,
    )
    return [(chat_id, language) for chat_id, language in found]
