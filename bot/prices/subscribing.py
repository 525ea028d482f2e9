"""An owner subscribes to a network's price changes, with or without a building."""

from bot.app import Transaction
from bot.delivery import private_pages
from bot.messaging.addresses import is_web
from bot.records.actor import Owner
from bot.records.stored import write_building
from storage import subscriptions
from tariffs.building import Building
from tariffs.problems import Problem

MAX_SUBSCRIPTIONS = 20


class TooManySubscriptions(Problem):
    pass


async def subscribe(tx: Transaction, owner: Owner, network: str, building: Building | None) -> None:
    """Subscribing again to the same changes nothing. On the web, notices need a private page."""
    stored = write_building(building) if building else ""
    existing = await subscriptions.of_chats(tx.db, [owner.chat])
    is_new = not any(one.network == network and one.building == stored for one in existing)
    if is_new and len(existing) >= MAX_SUBSCRIPTIONS:
        raise TooManySubscriptions(
            "You have {limit} subscriptions already.", limit=MAX_SUBSCRIPTIONS
        )
    await subscriptions.add(tx.db, owner.chat, network, stored, tx.timestamp)
    if is_web(owner.chat):
        await private_pages.open_page(tx, owner.chat, "")


async def unsubscribe(
    tx: Transaction, owner: Owner, *, network: str | None = None, subscription_id: int | None = None
) -> bool:
    """End one subscription, those in one network, or all. Returns False if there was none."""
    ended = await subscriptions.remove(
        tx.db, owner.chat, network=network, subscription_id=subscription_id
    )
    return bool(ended)
