"""Counting and moving all that is stored under a network's id, which an operator may change."""

from typing import NamedTuple

from storage.database import Connection, rows


class Belongings(NamedTuple):
    """How much would be left behind if a network went away."""

    open_inquiries: int
    subscriptions: int
    staff_chats: int


async def belongings(db: Connection) -> dict[str, Belongings]:
    """Return the counts of each network that has anything, by its id."""
    sql = """
        SELECT network, sum(kind = 'inquiry'), sum(kind = 'subscription'), sum(kind = 'staff chat')
        FROM (SELECT network, 'inquiry' AS kind FROM inquiries WHERE open
              UNION ALL SELECT network, 'subscription' FROM subscriptions
              UNION ALL SELECT network, 'staff chat' FROM staff_chats)
        GROUP BY network"""
    return {network: Belongings(*counts) for network, *counts in await rows(db, sql)}


async def rename(db: Connection, old: str, new: str) -> None:
    """Move everything from one network id to another, queued e-mails to its staff included.

    What exists under both ids already, such as one chat's binding, is kept once.
    """
    for table in ("inquiries", "chats", "invitations", "notices", "told", "dropouts"):
        await rows(db, f"UPDATE OR IGNORE {table} SET network = ? WHERE network = ?", new, old)
    for table in ("subscriptions", "staff_chats"):
        await rows(db, f"UPDATE OR REPLACE {table} SET network = ? WHERE network = ?", new, old)
    sql = "UPDATE outbox SET chat = ?1, recipient = ?1 WHERE chat = ?2"
    await rows(db, sql, f"staff_mail:{new}", f"staff_mail:{old}")
