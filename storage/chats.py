"""Owners' conversations, and where forms are left."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from storage.database import Connection, marks, row, rows, scalar


@dataclass(frozen=True, slots=True)
class Stored:
    language: str = ""
    state: str = "{}"
    asked: bool = False


async def load(db: Connection, chat: str) -> Stored:
    found = await row(db, "SELECT language, state, asked FROM chats WHERE chat = ?", chat)
    return Stored(*found or ())


async def save(
    db: Connection,
    chat: str,
    language: str,
    state: str,
    position: tuple[str, str] | None,
    has_input: bool,
    now: float,
) -> None:
    """`position` is the open form's network and step. Whoever writes has not blocked the bot."""
    columns = "language, state, network, step, has_input, updated_at, asked, blocked"
    sql = (
        f"INSERT INTO chats (chat, {columns}) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, 0, 0)"
        f" ON CONFLICT DO UPDATE SET ({columns}) = (?2, ?3, ?4, ?5, ?6, ?7, 0, 0)"
    )
    await rows(db, sql, chat, language, state, *(position or (None, None)), has_input, now)


async def set_asked(db: Connection, chat: str) -> None:
    await rows(db, "UPDATE chats SET asked = 1 WHERE chat = ?", chat)


async def idle_with_input(db: Connection, since: float) -> list[tuple[str, str]]:
    """Each chat with its state."""
    sql = "SELECT chat, state FROM chats WHERE updated_at < ? AND has_input"
    return [(chat, state) for chat, state in await rows(db, sql, since)]


async def set_emptied(db: Connection, chat: str, state: str) -> None:
    sql = "UPDATE chats SET state = ?, network = NULL, step = NULL, has_input = 0 WHERE chat = ?"
    await rows(db, sql, state, chat)


async def set_state(db: Connection, chat: str, state: str) -> None:
    await rows(db, "UPDATE chats SET state = ? WHERE chat = ?", state, chat)


async def is_blocked(db: Connection, chat: str | None) -> bool:
    return bool(await scalar(db, "SELECT blocked FROM chats WHERE chat = ?", chat))


async def reachable(db: Connection, chats: Sequence[str]) -> set[str]:
    """Those that have neither blocked the bot nor deleted their data."""
    sql = f"SELECT chat FROM chats WHERE chat IN ({marks(chats)}) AND NOT blocked"
    return {chat for (chat,) in await rows(db, sql, *chats)}


async def set_blocked(db: Connection, chat: str, blocked: bool) -> None:
    await rows(db, "UPDATE chats SET blocked = ? WHERE chat = ?", blocked, chat)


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
