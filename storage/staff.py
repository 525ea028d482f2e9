"""Staff chats, and the invitations that bind them to a network."""

from dataclasses import astuple, dataclass

from storage.database import Connection, row, rows, scalar


@dataclass(frozen=True, slots=True)
class StaffChat:
    chat_id: int
    network: str
    title: str
    language: str
    bound_at: float


async def chats(db: Connection, network: str | None = None) -> list[StaffChat]:
    sql = "SELECT * FROM staff_chats WHERE network = coalesce(?, network) ORDER BY 2, bound_at"
    return [StaffChat(*found) for found in await rows(db, sql, network)]


async def bindings(db: Connection, chat_id: int) -> list[StaffChat]:
    sql = "SELECT * FROM staff_chats WHERE chat_id = ? ORDER BY network"
    return [StaffChat(*found) for found in await rows(db, sql, chat_id)]


async def bind(db: Connection, chat: StaffChat) -> None:
    await rows(db, "INSERT OR REPLACE INTO staff_chats VALUES (?, ?, ?, ?, ?)", *astuple(chat))


async def unbind(db: Connection, chat_id: int, network: str) -> None:
    """Drop all that waits for the chat. A card that no chat has seen waits for the next one."""
    await rows(db, "DELETE FROM staff_chats WHERE chat_id = ? AND network = ?", chat_id, network)
    await rows(
        db,
        "UPDATE inquiries SET announced = 0 WHERE network = ?1"
        " AND id IN (SELECT inquiry_id FROM outbox WHERE chat_id = ?2)"
        " AND id NOT IN (SELECT inquiry_id FROM posts WHERE kind = 'card')"
        " AND NOT EXISTS (SELECT 1 FROM staff_chats WHERE network = ?1)",
        network,
        chat_id,
    )
    await rows(
        db,
        "DELETE FROM outbox WHERE chat_id = ?2 AND inquiry_id IN"
        " (SELECT id FROM inquiries WHERE network = ?1 AND chat_id IS NOT ?2)",
        network,
        chat_id,
    )


async def move(db: Connection, old: int, new: int) -> None:
    """A group has become a supergroup, in which the old message ids mean nothing."""
    await rows(db, "UPDATE OR REPLACE staff_chats SET chat_id = ? WHERE chat_id = ?", new, old)
    await rows(db, "UPDATE outbox SET chat_id = ? WHERE chat_id = ?", new, old)
    await rows(db, "DELETE FROM posts WHERE chat_id = ?", old)


async def invite(
    db: Connection, code_hash: str, network: str, language: str, expires_at: float
) -> None:
    sql = "INSERT INTO invitations VALUES (?, ?, ?, ?)"
    await rows(db, sql, code_hash, network, language, expires_at)


async def redeem(db: Connection, code_hash: str, now: float) -> tuple[str, str] | None:
    """Use up an invitation, and return its network and language."""
    sql = "DELETE FROM invitations WHERE code_hash = ? AND expires_at > ? RETURNING *"
    found = await row(db, sql, code_hash, now)
    return (found["network"], found["language"]) if found else None


async def count_wrong_codes(db: Connection, chat_id: int, since: float) -> int:
    sql = "SELECT count(*) FROM wrong_codes WHERE chat_id = ? AND at > ?"
    return int(await scalar(db, sql, chat_id, since))


async def add_wrong_code(db: Connection, chat_id: int, now: float) -> None:
    await rows(db, "INSERT INTO wrong_codes VALUES (?, ?)", chat_id, now)
