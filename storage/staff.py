"""Staff chats, and the invitations that bind them to a network."""

from dataclasses import astuple, dataclass
from typing import NamedTuple

from storage.database import Connection, row, rows, scalar


@dataclass(frozen=True, slots=True)
class Binding:
    """Makes a chat a staff chat of one network. A chat can be bound to several."""

    chat: str
    recipient: str
    """The chat, with the topic in which it was bound."""
    network: str
    title: str
    language: str
    bound_at: float
    may_price: bool = False
    """Whether everyone in the chat may change the network's prices."""


class Invitation(NamedTuple):
    """The terms on which a one-time code binds a chat."""

    network: str
    language: str
    may_price: bool


async def chats(db: Connection, network: str | None = None) -> list[Binding]:
    """Return the bindings of one network, or of all."""
    sql = (
        "SELECT * FROM staff_chats WHERE network = coalesce(?, network) ORDER BY network, bound_at"
    )
    return [Binding(*found) for found in await rows(db, sql, network)]


async def bindings(db: Connection, chat: str) -> list[Binding]:
    """Return the bindings of one chat. There are none unless it is a staff chat."""
    sql = "SELECT * FROM staff_chats WHERE chat = ? ORDER BY network"
    return [Binding(*found) for found in await rows(db, sql, chat)]


async def bind(db: Connection, binding: Binding) -> None:
    sql = "INSERT OR REPLACE INTO staff_chats VALUES (?, ?, ?, ?, ?, ?, ?)"
    await rows(db, sql, *astuple(binding))


async def set_may_price(db: Connection, binding: Binding, may_price: bool) -> None:
    sql = "UPDATE staff_chats SET may_price = ? WHERE chat = ? AND network = ?"
    await rows(db, sql, may_price, binding.chat, binding.network)


async def unbind(db: Connection, chat: str, network: str) -> set[int]:
    """End a binding, and drop what waits for the chat about the network's inquiries.

    Returns the ids of those inquiries. A clerk still gets what concerns an inquiry of their own.
    """
    await rows(db, "DELETE FROM staff_chats WHERE chat = ? AND network = ?", chat, network)
    sql = (
        "DELETE FROM outbox WHERE chat = ?2 AND inquiry_id IN"
        " (SELECT id FROM inquiries WHERE network = ?1 AND chat IS NOT ?2) RETURNING inquiry_id"
    )
    return {inquiry_id for (inquiry_id,) in await rows(db, sql, network, chat)}


async def reachable(db: Connection, network: str | None) -> bool:
    """Whether a staff chat of the network, or of any, is not refusing the bot's texts."""
    sql = (
        "SELECT 1 FROM staff_chats s WHERE network = coalesce(?, network) AND NOT EXISTS"
        " (SELECT 1 FROM outbox o WHERE o.chat = s.chat AND o.recipient = s.recipient"
        " AND refusal NOTNULL AND failure IS NULL AND NOT passable)"
    )
    return bool(await row(db, sql, network))


async def move(db: Connection, old: str, new: str) -> None:
    """Move the bindings of a chat, or of a topic in it, to a whole chat, and record the move."""
    sql = (
        "UPDATE OR REPLACE staff_chats SET chat = ?1, recipient = ?1 WHERE ?2 IN (chat, recipient)"
    )
    await rows(db, sql, new, old)
    await rows(db, "INSERT OR REPLACE INTO moved_chats VALUES (?, ?)", old, new)


async def moved_to(db: Connection, chat: str) -> str | None:
    """Return a chat's new address, if it has moved."""
    new: str | None = await scalar(db, "SELECT new FROM moved_chats WHERE old = ?", chat)
    return new


async def invite(
    db: Connection, code_hash: str, network: str, language: str, expires_at: float, may_price: bool
) -> None:
    sql = "INSERT INTO invitations VALUES (?, ?, ?, ?, ?)"
    await rows(db, sql, code_hash, network, language, expires_at, may_price)


async def redeem(db: Connection, code_hash: str, now: float) -> Invitation | None:
    """Use up an invitation. Return None if the code is unknown, used or expired."""
    sql = "DELETE FROM invitations WHERE code_hash = ? AND expires_at > ? RETURNING *"
    found = await row(db, sql, code_hash, now)
    if not found:
        return None
    return Invitation(found["network"], found["language"], found["may_price"])


async def count_wrong_codes(db: Connection, chat: str, since: float) -> int:
    sql = "SELECT count(*) FROM wrong_codes WHERE chat = ? AND at > ?"
    return int(await scalar(db, sql, chat, since))


async def add_wrong_code(db: Connection, chat: str, now: float) -> None:
    await rows(db, "INSERT INTO wrong_codes VALUES (?, ?)", chat, now)
