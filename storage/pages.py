"""Owners' private pages on the web site, and the letters that stand on them."""

from dataclasses import astuple, dataclass
from typing import Literal

from storage.database import Connection, marks, row, rows, scalar


@dataclass(frozen=True, slots=True)
class Page:
    chat: str
    link: str
    stop_link: str
    email: str = ""
    confirmed: bool = False
    code: str = ""
    code_at: float = 0
    tries: int = 0
    wants_notices: bool = True


@dataclass(frozen=True, slots=True)
class Letter:
    id: int
    chat: str
    inquiry_id: int | None
    at: float
    payload: str
    delivered: bool


async def find(
    db: Connection, by: Literal["chat", "link", "stop_link"], key: str | None
) -> Page | None:
    found = await row(db, f"SELECT * FROM pages WHERE {by} = ?", key)
    return Page(*found) if found else None


async def of_chat(db: Connection, chat: str | None) -> Page | None:
    return await find(db, "chat", chat)


async def save(db: Connection, page: Page) -> None:
    changing = Page.__slots__[3:]
    sql = f"INSERT INTO pages VALUES ({marks(Page.__slots__)}) ON CONFLICT (chat) DO UPDATE SET "
    await rows(db, sql + ", ".join(f"{c} = excluded.{c}" for c in changing), *astuple(page))


async def add_letter(
    db: Connection, chat: str, inquiry_id: int | None, at: float, payload: str
) -> int:
    sql = "INSERT INTO letters VALUES (NULL, ?, ?, ?, ?, 0) RETURNING id"
    return int(await scalar(db, sql, chat, inquiry_id, at, payload))


async def letters(db: Connection, chat: str) -> list[Letter]:
    found = await rows(db, "SELECT * FROM letters WHERE chat = ? ORDER BY id", chat)
    return [Letter(*letter) for letter in found]


async def set_delivered(db: Connection, chat: str, letter: int | None = None) -> set[int]:
    """One letter, or all. Returns the inquiries that this is news for."""
    sql = (
        "UPDATE letters SET delivered = 1 WHERE chat = ? AND id = coalesce(?, id) AND NOT delivered"
    )
    return {n for (n,) in await rows(db, f"{sql} RETURNING inquiry_id", chat, letter) if n}


async def count_letters(db: Connection, inquiry_id: int) -> tuple[int, int]:
    """Those that are delivered, and those that only wait."""
    sql = "SELECT total(delivered), total(NOT delivered) FROM letters WHERE inquiry_id = ?"
    delivered, waiting = await row(db, sql, inquiry_id)
    return int(delivered), int(waiting)


async def count_codes(db: Connection, address: str, since: float) -> tuple[int, int]:
    """To that address, and in all."""
    sql = "SELECT total(address = ?), count(*) FROM mailed_codes WHERE at > ?"
    own, every = await row(db, sql, address, since)
    return int(own), every


async def add_code(db: Connection, address: str, now: float) -> None:
    await rows(db, "INSERT INTO mailed_codes VALUES (?, ?)", address, now)
