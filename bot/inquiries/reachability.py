"""What follows when a chat blocks or removes the bot, or is unbound."""

import logging

from bot.app import Transaction
from bot.chat.addresses import Address
from bot.inquiries import cards
from storage import chats, inquiries, inquiry_changes, notices, outbox, posts, staff, subscriptions
from storage.staff import Binding
from tariffs.problems import Phrase

log = logging.getLogger(__name__)


async def unbind(tx: Transaction, binding: Binding) -> None:
    """A card that no chat has seen waits for the next one."""
    undelivered = await staff.unbind(tx.db, binding.chat, binding.network)
    for inquiry_id in () if await tx.staff_of(binding.network) else undelivered:
        if all(post.role != "card" for post in await posts.of_inquiry(tx.db, inquiry_id)):
            await inquiry_changes.set_announced(tx.db, inquiry_id, False)


async def lost(tx: Transaction, chat: Address) -> None:
    """Stop writing to the chat, and tell whoever was counting on it."""
    db = tx.db
    for binding in await staff.bindings(db, chat):
        await unbind(tx, binding)
        log.warning("A staff chat of %s has removed the bot and is unbound", binding.network)
        fault = Phrase(
            "The chat «{title}» has removed the bot and gets no inquiries.", title=binding.title
        )
        await tx.alert(binding.network, fault)
    await chats.set_blocked(db, chat, True)
    await subscriptions.remove(db, chat)
    items = [item for item in await outbox.of_chat(db, chat) if not item.failure]
    await outbox.remove(db, [item.id for item in items])
    for notice_id in {item.notice_id for item in items if item.notice_id}:
        await notices.tally(db, notice_id, "blocked")
    undelivered = {item.inquiry_id for item in items}
    for inquiry in await inquiries.of_chat(db, chat):
        if inquiry.id in undelivered:
            news = Phrase(
                "⚠️ {reference}: Not delivered. The owner has blocked the bot. Please use e-mail "
                "or phone.",
                reference=inquiry.reference,
            )
            await cards.refresh(tx, inquiry, news)
        elif inquiry.open:
            await cards.refresh(tx, inquiry)
