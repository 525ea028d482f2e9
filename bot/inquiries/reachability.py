"""What follows when a chat blocks or removes the bot, or moves to a new id."""

import logging

from bot.chat.messages import Text
from bot.work import Work
from storage import chats, inquiries, notices, outbox, staff, subscriptions
from tariffs.problems import Phrase

log = logging.getLogger(__name__)


async def lost(work: Work, chat_id: int) -> None:
    """Stop writing to the chat, and tell whoever was counting on it."""
    db = work.db
    for binding in await staff.bindings(db, chat_id):
        await staff.unbind(db, chat_id, binding.network)
        log.warning("A staff chat of %s has removed the bot and is unbound", binding.network)
        await work.alert(
            binding.network,
            Phrase(
                "The chat «{title}» has removed the bot and gets no inquiries.", title=binding.title
            ),
        )
    await chats.set_blocked(db, chat_id, True)
    await subscriptions.remove(db, chat_id)
    items = await outbox.waiting_for(db, chat_id, "live", "bulk")
    await outbox.remove(db, [item.id for item in items])
    for notice_id in {item.notice_id for item in items if item.notice_id}:
        await notices.tally(db, notice_id, "blocked")
    undelivered = {item.inquiry_id for item in items}
    for inquiry in await inquiries.of_chat(db, chat_id):
        if inquiry.open or inquiry.id in undelivered:
            await work.refresh_card(inquiry)
        if inquiry.id in undelivered:
            for staff_chat, tr in await work.staff_of(inquiry.network):
                text = tr(
                    "{reference}: Not delivered. The owner has blocked the bot. Please use e-mail "
                    "or phone.",
                    reference=inquiry.reference,
                )
                message = Text(text="⚠️ " + text, under_card=True)
                await work.send(staff_chat, message, inquiry_id=inquiry.id)


async def migrate(work: Work, old: int, new: int) -> None:
    await staff.move(work.db, old, new)
    work.queues.add("live")
