"""Owners' private pages on the web site, and the letters that stand on them."""

from dataclasses import astuple, dataclass, fields
from typing import Literal

from storage.database import Connection, placeholders, row, rows, scalar


@dataclass(frozen=True, slots=True)
class Page:
    """The private page of a chat on the web site. Whoever has its link may see it."""

    chat: str
    link: str
    """The secret in the page's address."""
    stop_link: str
    """The secret in the address that only unsubscribes."""
    email: str = ""
    confirmed: bool = False
    """Whether the code that was mailed to the address has been entered."""
    code: str = ""
    """The code that is waited for. It is empty while none is on its way."""
    code_at: float = 0
    tries: int = 0
    """How many wrong codes have been entered since."""
    wants_notices: bool = True


@dataclass(frozen=True, slots=True)
class Letter:
    """A message from the staff or the bot that stands on a page."""

    id: int
    chat: str
    inquiry_id: int | None
    at: float
    payload: str
    """The message, as JSON."""
    delivered: bool
    """Whether it was mailed, or the owner has used the page since it was put there."""


async def find(
    db: Connection, by: Literal["chat", "link", "stop_link"], key: str | None
) -> Page | None:
    found = await row(db, f"SELECT * FROM pages WHERE {by} = ?", key)
    return Page(*found) if found else None


async def of_chat(db: Connection, chat: str | None) -> Page | None:
    return await find(db, "chat", chat)


async def save(db: Connection, page: Page) -> None:
    """Add a page, or update it. The links of an existing page stay as they are."""
    columns = [field.name for field in fields(Page)]
    changing = [column for column in columns if column not in ("chat", "link", "stop_link")]
    updates = ", ".join(f"{column} = excluded.{column}" for column in changing)
    sql = (
        f"INSERT INTO pages VALUES ({placeholders(columns)})"
        f" ON CONFLICT (chat) DO UPDATE SET {updates}"
    )
    await rows(db, sql, *astuple(page))


async def add_letter(
    db: Connection, chat: str, inquiry_id: int | None, at: float, payload: str
) -> int:
    sql = "INSERT INTO letters VALUES (NULL, ?, ?, ?, ?, 0) RETURNING id"
    return int(await scalar(db, sql, chat, inquiry_id, at, payload))


async def letters(db: Connection, chat: str) -> list[Letter]:
    sql = "SELECT * FROM letters WHERE chat = ? ORDER BY id"
    return [Letter(*found) for found in await rows(db, sql, chat)]


async def letter(db: Connection, chat: str, letter_id: int) -> Letter | None:
    found = await row(db, "SELECT * FROM letters WHERE chat = ? AND id = ?", chat, letter_id)
    return Letter(*found) if found else None


async def set_delivered(db: Connection, chat: str, letter_id: int | None = None) -> set[int]:
    """Mark one of a page's letters as delivered, or all. Return the inquiries concerned."""
    sql = (
        "UPDATE letters SET delivered = 1 WHERE chat = ? AND id = coalesce(?, id) AND NOT delivered"
        " RETURNING inquiry_id"
    )
    return {inquiry_id for (inquiry_id,) in await rows(db, sql, chat, letter_id) if inquiry_id}


async def count_letters(db: Connection, inquiry_id: int) -> tuple[int, int]:
    """Count an inquiry's letters: those that are delivered, and those that only wait."""
    sql = "SELECT total(delivered), total(NOT delivered) FROM letters WHERE inquiry_id = ?"
    delivered, waiting = await row(db, sql, inquiry_id)
    return int(delivered), int(waiting)


async def count_codes(db: Connection, address: str, since: float) -> tuple[int, int]:
    """Count the codes mailed since then: those to one address, given as its hash, and all."""
    sql = "SELECT total(address = ?), count(*) FROM mailed_codes WHERE at > ?"
    to_address, in_all = await row(db, sql, address, since)
    return int(to_address), in_all


async def add_code(db: Connection, address: str, now: float) -> None:
    await rows(db, "INSERT INTO mailed_codes VALUES (?, ?)", address, now)
