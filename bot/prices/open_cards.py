"""Brings the cards of open inquiries up to date when what they say of today's prices changes."""

from bot.app import Transaction
from bot.delivery import cards
from bot.records import statuses
from storage import inquiries, meta
from storage.inquiries import Filter


async def refresh(tx: Transaction, network: str) -> None:
    async for rows in inquiries.stream(tx.db, Filter([network], statuses.OPEN)):
        for row in rows:
            await cards.refresh(tx, row, bulk=True)


async def show_confirmations(tx: Transaction) -> None:
    """A card says whether its prices are confirmed, so it follows each change of that."""
    for network in set(tx.networks).intersection(tx.catalogue.networks):
        key = f"confirmed_on_cards:{network}"
        confirmed = str(tx.catalogue.last_confirmed(network))
        shown = await meta.get(tx.db, key)
        if shown != confirmed:
            await meta.put(tx.db, key, confirmed)
        if shown not in (None, confirmed):
            await refresh(tx, network)
