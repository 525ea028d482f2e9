"""Shortcuts to a case in a certain state. They go by the bot's clock, unlike the command line."""

from datetime import timedelta

from bot.cases import loading
from bot.inquiries import offering
from bot.records.actor import Clerk
from bot.records.offer import Terms


async def send_offer(bot, reference, days=30):
    """Beat Beispiel sends an offer at the tariff's prices."""
    clerk = Clerk("Beat Beispiel", runs_the_server=True)
    async with bot.app.transaction() as tx:
        terms = Terms(valid_until=tx.today + timedelta(days=days), as_printed=True)
        await offering.send(tx, clerk, await loading.by_reference(tx.db, reference), terms)
    await bot.settle()


async def clerk_with_offer(bot, owner, days=30):
    """A clerk who has taken on the owner's inquiry, END-2026-0001, and sent an offer."""
    clerk = await bot.staff()
    await owner.inquire(line="10")
    await clerk.tap("Übernehmen")
    await send_offer(bot, "END-2026-0001", days)
    return clerk
