"""Which Telegram message is about which inquiry."""

from dataclasses import dataclass
from typing import Literal

from storage.database import Connection, row, rows, scalar

Kind = Literal["card", "talk", "talk_file", "file", "list"]


@dataclass(frozen=True, slots=True)
class Post:
    chat_id: int
    message_id: int
    inquiry_id: int
    kind: Kind


async def add(db: Connection, post: Post) -> bool:
    """False if the inquiry has been deleted while the message was on its way."""
    sql = "INSERT OR REPLACE INTO posts SELECT ?, ?, id, ? FROM inquiries WHERE id = ? RETURNING 1"
    return bool(await rows(db, sql, post.chat_id, post.message_id, post.kind, post.inquiry_id))


async def find(db: Connection, chat_id: int, message_id: int) -> Post | None:
    sql = "SELECT * FROM posts WHERE chat_id = ? AND message_id = ?"
    found = await row(db, sql, chat_id, message_id)
    return Post(*found) if found else None


async def card(db: Connection, chat_id: int, inquiry_id: int | None) -> int | None:
    """The message id of the newest card in that chat."""
    sql = (
        "SELECT max(message_id) FROM posts WHERE inquiry_id = ? AND +chat_id = ? AND kind = 'card'"
    )
    message_id: int | None = await scalar(db, sql, inquiry_id, chat_id)
    return message_id


async def of_inquiry(db: Connection, inquiry_id: int) -> list[Post]:
    found = await rows(db, "SELECT * FROM posts WHERE inquiry_id = ?", inquiry_id)
    return [Post(*post) for post in found]
