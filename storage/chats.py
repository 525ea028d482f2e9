"""Owners' conversations, the files attached in the terminal, and where forms are left."""

from collections import Counter
from collections.abc import Sequence

from storage.database import Connection, marks, rows, scalar


async def state(db: Connection, chat_id: int) -> str | None:
    found: str | None = await scalar(db, "SELECT state FROM chats WHERE chat_id = ?", chat_id)
    return found


async def save(
    db: Connection,
    chat_id: int,
    language: str,
    state: str,
    position: tuple[str, str] | None,
    now: float,
) -> None:
    """`position` is the open form's network and step. Whoever writes has not blocked the bot."""
    sql = "INSERT OR REPLACE INTO chats VALUES (?, ?, ?, ?, ?, 0, ?)"
    await rows(db, sql, chat_id, language, state, *(position or (None, None)), now)


async def amend(db: Connection, chat_id: int, state: str) -> None:
    """Change a conversation without its owner having written."""
    await rows(db, "UPDATE chats SET state = ? WHERE chat_id = ?", state, chat_id)


async def language(db: Connection, chat_id: int) -> str | None:
    found: str | None = await scalar(db, "SELECT language FROM chats WHERE chat_id = ?", chat_id)
    return found


async def is_blocked(db: Connection, chat_id: int | None) -> bool:
    return bool(await scalar(db, "SELECT blocked FROM chats WHERE chat_id = ?", chat_id))


async def reachable(db: Connection, chat_ids: Sequence[int]) -> set[int]:
    """Those that have neither blocked the bot nor deleted their data."""
    sql = f"SELECT chat_id FROM chats WHERE chat_id IN ({marks(chat_ids)}) AND NOT blocked"
    return {chat_id for (chat_id,) in await rows(db, sql, *chat_ids)}


async def set_blocked(db: Connection, chat_id: int, blocked: bool) -> None:
    await rows(db, "UPDATE chats SET blocked = ? WHERE chat_id = ?", blocked, chat_id)


async def count_dropout(db: Connection, network: str, step: str) -> None:
    sql = "INSERT INTO dropouts VALUES (?, ?, 1) ON CONFLICT DO UPDATE SET count = count + 1"
    await rows(db, sql, network, step)


async def unfinished(db: Connection, networks: Sequence[str]) -> Counter[str]:
    """Forms that were given up or are still open, by the step at which they stand."""
    found = await rows(
        db,
        "SELECT step, sum(count) FROM (SELECT * FROM dropouts UNION ALL"
        f" SELECT network, step, 1 FROM chats) WHERE network IN ({marks(networks)}) GROUP BY step",
        *networks,
    )
    return Counter(dict(map(tuple, found)))


async def add_file(db: Connection, chat_id: int, content: bytes) -> int:
    sql = "INSERT INTO files (chat_id, content) VALUES (?, ?) RETURNING id"
    return int(await scalar(db, sql, chat_id, content))


async def file(db: Connection, file_id: int) -> bytes:
    return bytes(await scalar(db, "SELECT content FROM files WHERE id = ?", file_id))
