"""Inquiries, subscribers and staff whose network is gone, and carrying them over."""

from bot.app import App, Transaction
from storage import networks, registers
from storage.database import Connection
from tariffs.problems import Problem


async def left_behind(app: App, db: Connection) -> list[Problem]:
    """Name what is stored for networks that are gone, or whose files have been removed."""
    return [
        Problem(
            "The network «{network}» is gone, and leaves behind: open inquiries {inquiries}, "
            "subscriptions {subscriptions}, staff chats {chats}. If it has a new id, run: "
            "fernwaerme tariffs rename {network} NEW",
            network=network,
            inquiries=inquiries,
            subscriptions=subscriptions,
            chats=chats,
        )
        for network, (inquiries, subscriptions, chats) in (await networks.belongings(db)).items()
        if network in app.tariffs.lost_networks or network not in app.tariffs.catalogue.networks
    ]


async def carry_over(tx: Transaction, old: str, new: str) -> bool:
    """Give all that is stored for a network its new id. Returns False if there is nothing."""
    found = old in await networks.belongings(tx.db)
    await networks.rename(tx.db, old, new)
    registers.rename(tx.settings.db, old, new)
    return found
