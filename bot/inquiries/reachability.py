"""What follows when a chat refuses or removes the bot, moves, or is unbound."""

import logging

from bot.app import Transaction
from bot.chat.addresses import Address, without_topic
from bot.chat.messages import Card, Mail, Retraction, Screen, peek
from bot.inquiries import cards
from bot.settings import Settings
from locales.translator import translator
from storage import chats, inquiries, inquiry_changes, notices, outbox, staff, subscriptions
from storage.database import Connection
from storage.staff import Binding
from tariffs.problems import Phrase, Problem

log = logging.getLogger(__name__)

_GRACE_SECONDS = 30


async def unbind(tx: Transaction, binding: Binding) -> None:
    """What the chat has not been sent waits for the next one."""
    undelivered = await staff.unbind(tx.db, binding.chat, binding.network)
    for inquiry_id in () if await tx.staff_of(binding.network) else undelivered:
        await inquiry_changes.set_announced(tx.db, inquiry_id, False)


async def refused(tx: Transaction, chat: Address, why: str) -> None:
    """Called before the refusal is stored, so that each outage is reported once."""
    if any(item.refusal for item in await outbox.of_chat(tx.db, chat)):
        return
    for binding in await staff.bindings(tx.db, chat):
        log.error("A staff chat of %s refuses messages: %s", binding.network, why)
        await tx.alert(binding.network, _refusing(binding, why), by_mail=True)


def _refusing(binding: Binding, why: str) -> Problem:
    return Problem(
        "The chat «{title}» refuses the bot's messages ({why}). An admin must allow it to send "
        "texts and files, or reopen the topic. What has waited then follows by itself.",
        title=binding.title,
        why=why,
    )


async def relocate(tx: Transaction, old: Address, new: Address) -> None:
    """A chat has a new address, or a topic is gone. The messages at the old one stay there."""
    db = tx.db
    moved = [
        b for b in await staff.bindings(db, without_topic(old)) if old in (b.chat, b.recipient)
    ]
    await staff.move(db, old, new)
    for item in await outbox.of_chat(db, without_topic(old)):
        message = peek(item.payload)
        if isinstance(message, Screen) and message.replaces:
            await outbox.remove(db, [item.id])
        elif old in (item.chat, item.recipient) and not isinstance(message, Retraction):
            await outbox.readdress(db, item.id, new)
    for item in await outbox.of_chat(db, new) if moved else ():
        if isinstance(message := peek(item.payload), Screen) and message.role == "greeting":
            await outbox.remove(db, [item.id])
    for binding in moved:
        if ids := await inquiries.open_ids(db, binding.network):
            tr = translator(binding.language)
            await tx.send(new, tr("This chat has changed. Please use the cards that follow."))
        for inquiry_id in ids:
            await tx.send(new, Card(), inquiry_id, bulk=True)


async def obstacles(db: Connection, settings: Settings, now: float) -> list[Problem]:
    """Why inquiries do not reach staff just now."""
    bound, found = {binding.chat: binding for binding in await staff.chats(db)}, {}
    for item in await outbox.troubled(db):
        if item.chat in bound and item.refusal and not item.failure:
            found[item.chat] = _refusing(bound[item.chat], item.refusal)
        elif item.inquiry_id and isinstance(peek(item.payload), Card | Mail):
            why = item.failure or item.refusal
            found[f"{item.chat} {why}"] = Problem(
                "Inquiries are not getting to {place} ({why}). Mend the cause, then run: "
                "fernwaerme resend",
                place=bound[item.chat].title if item.chat in bound else item.chat,
                why=why,
            )
    served = {binding.network for binding in await staff.chats(db)}
    for network, count in await inquiries.unseen(db, now - _GRACE_SECONDS):
        if network not in served and not settings.mail_address(network):
            found[network] = Problem(
                "Inquiries for {network} that nobody has seen: {n}. Run: fernwaerme staff invite "
                "{network}",
                network=network,
                n=count,
            )
    return list(found.values())


async def lost(tx: Transaction, chat: Address) -> None:
    """Stop writing to the chat, and tell whoever was counting on it."""
    db = tx.db
    for binding in await staff.bindings(db, chat):
        await unbind(tx, binding)
        log.warning("A staff chat of %s has removed the bot and is unbound", binding.network)
        fault = Phrase(
            "The chat «{title}» has removed the bot and gets no inquiries.", title=binding.title
        )
        await tx.alert(binding.network, fault, by_mail=True)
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
