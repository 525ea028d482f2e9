"""Staff chats, and the invitations that bind them to a network."""

from dataclasses import astuple, dataclass

from storage.database import Connection, row, rows, scalar


@dataclass(frozen=True, slots=True)
class Binding:
    chat: str
    recipient: str
    """The chat, with the topic in which it was bound."""
    network: str
    title: str
    language: str
    bound_at: float
    may_price: bool = False


async def chats(db: Connection, network: str | None = None) -> list[Binding]:
    sql = (
        "SELECT * FROM staff_chats WHERE network = coalesce(?, network) ORDER BY network, bound_at"
    )
    return [Binding(*found) for found in await rows(db, sql, network)]


async def bindings(db: Connection, chat: str) -> list[Binding]:
    sql = "SELECT * FROM staff_chats WHERE chat = ? ORDER BY network"
    return [Binding(*found) for found in await rows(db, sql, chat)]


async def bind(db: Connection, binding: Binding) -> None:
    sql = "INSERT OR REPLACE INTO staff_chats VALUES (?, ?, ?, ?, ?, ?, ?)"
    await rows(db, sql, *astuple(binding))


async def set_may_price(db: Connection, binding: Binding, may_price: bool) -> None:
    sql = "UPDATE staff_chats SET may_price = ? WHERE chat = ? AND network = ?"
    await rows(db, sql, may_price, binding.chat, binding.network)


async def unbind(db: Connection, chat: str, network: str) -> set[int]:
    """Drop what waits for the chat about the network's inquiries, and return their ids."""
    await rows(db, "DELETE FROM staff_chats WHERE chat = ? AND network = ?", chat, network)
    sql = (
        "DELETE FROM outbox WHERE chat = ?2 AND inquiry_id IN"
        " (SELECT id FROM inquiries WHERE network = ?1 AND chat IS NOT ?2) RETURNING inquiry_id"
    )
    return {inquiry_id for (inquiry_id,) in await rows(db, sql, network, chat)}


async def reachable(db: Connection, network: str | None) -> bool:
    """Whether one of the chats takes texts."""
    sql = (
        "SELECT 1 FROM staff_chats s WHERE network = coalesce(?, network) AND NOT EXISTS"
        " (SELECT 1 FROM outbox o WHERE o.chat = s.chat AND o.recipient = s.recipient"
        " AND refusal NOTNULL AND failure IS NULL AND NOT passable)"
    )
    return bool(await row(db, sql, network))


async def move(db: Connection, old: str, new: str) -> None:
    """From a chat, or from a topic in it, to a chat as a whole."""
    sql = (
        "UPDATE OR REPLACE staff_chats SET chat = ?1, recipient = ?1 WHERE ?2 IN (chat, recipient)"
    )
    await rows(db, sql, new, old)
    await rows(db, "INSERT OR REPLACE INTO moved_chats VALUES (?, ?)", old, new)


async def moved_to(db: Connection, chat: str) -> str | None:
    new: str | None = await scalar(db, "SELECT new FROM moved_chats WHERE old = ?", chat)
    return new


async def invite(
    db: Connection, code_hash: str, network: str, language: str, expires_at: float, may_price: bool
) -> None:
    sql = "INSERT INTO invitations VALUES (?, ?, ?, ?, ?)"
    await rows(db, sql, code_hash, network, language, expires_at, may_price)


async def redeem(db: Connection, code_hash: str, now: float) -> tuple[str, str, bool] | None:
    """Use up an invitation: its network, its language, and whether it lets prices be changed."""
    sql = "DELETE FROM invitations WHERE code_hash = ? AND expires_at > ? RETURNING *"
    found = await row(db, sql, code_hash, now)
    return (found["network"], found["language"], found["may_price"]) if found else None


async def count_wrong_codes(db: Connection, chat: str, since: float) -> int:
    sql = "SELECT count(*) FROM wrong_codes WHERE chat = ? AND at > ?"
    return int(await scalar(db, sql, chat, since))


async def add_wrong_code(db: Connection, chat: str, now: float) -> None:
    await rows(db, "INSERT INTO wrong_codes VALUES (?, ?)", chat, now)
