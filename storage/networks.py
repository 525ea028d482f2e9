"""All that belongs to a network, whose id an operator may change."""

from storage.database import Connection, rows


async def belongings(db: Connection) -> dict[str, tuple[int, int, int]]:
    """By network: its open inquiries, subscriptions and staff chats."""
    sql = """SELECT network, sum(kind = 1), sum(kind = 2), sum(kind = 3) FROM (
        SELECT network, 1 AS kind FROM inquiries WHERE open
        UNION ALL SELECT network, 2 FROM subscriptions
        UNION ALL SELECT network, 3 FROM staff_chats) GROUP BY 1"""
    return {network: (a, b, c) for network, a, b, c in await rows(db, sql)}


async def rename(db: Connection, old: str, new: str) -> None:
    """What both have already, such as one chat's binding, is kept once."""
    for table in "inquiries", "chats", "invitations", "notices", "told", "dropouts":
        await rows(db, f"UPDATE OR IGNORE {table} SET network = ? WHERE network = ?", new, old)
    for table in "subscriptions", "staff_chats":
        await rows(db, f"UPDATE OR REPLACE {table} SET network = ? WHERE network = ?", new, old)
    sql = "UPDATE outbox SET chat = ?1, recipient = ?1 WHERE chat = ?2"
    await rows(db, sql, f"mail:{new}", f"mail:{old}")
