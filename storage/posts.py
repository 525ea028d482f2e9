"""The bot's sent chat messages, each with the inquiry that it is about.

They are recorded to follow replies to them, and to blank them when the inquiry is deleted.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import Literal

from storage.database import Connection, row, rows, scalar

Role = Literal["card", "to_staff", "to_owner", "paper", "list", "form"]


@dataclass(frozen=True, slots=True)
class Post:
    """A sent message about one inquiry. A list that names several has a post for each."""

    chat: str
    recipient: str
    message_id: int
    inquiry_id: int
    role: Role
    is_file: bool
    entry_id: int | None
    """The entry of the inquiry's history that the message passes on."""


_column_values = attrgetter(*(field.name for field in fields(Post)))


async def add(db: Connection, post: Post) -> bool:
    """Record a post. Return False if its inquiry was deleted while the message was on its way."""
    values = "SELECT ?1, ?2, ?3, id, ?5, ?6, ?7 FROM inquiries WHERE id = ?4"
    sql = f"INSERT OR REPLACE INTO posts {values} RETURNING 1"
    return bool(await rows(db, sql, *_column_values(post)))


async def find(db: Connection, chat: str, message_id: int | None) -> Post | None:
    sql = "SELECT * FROM posts WHERE chat = ? AND message_id = ?"
    found = await row(db, sql, chat, message_id)
    return Post(*found) if found else None


async def card(db: Connection, recipient: str, inquiry_id: int) -> int | None:
    """Return the message id of the inquiry's newest card in that chat or topic."""
    sql = "SELECT max(message_id) FROM posts WHERE inquiry_id = ? AND recipient = ? AND role = ?"
    message_id: int | None = await scalar(db, sql, inquiry_id, recipient, "card")
    return message_id


async def of_inquiry(db: Connection, inquiry_id: int) -> list[Post]:
    found = await rows(db, "SELECT * FROM posts WHERE inquiry_id = ?", inquiry_id)
    return [Post(*post) for post in found]


async def remove(db: Connection, chat: str, message_ids: Sequence[int]) -> None:
    """Forget messages that have been deleted."""
    for message_id in message_ids:
        await rows(db, "DELETE FROM posts WHERE chat = ? AND message_id = ?", chat, message_id)
