"""What follows when a chat refuses or removes the bot, moves, or is unbound."""

import logging
from collections import defaultdict
from collections.abc import Iterable

from bot.app import Transaction
from bot.cases import loading
from bot.delivery import cards, to_owner, to_staff
from bot.documents import owner_news
from bot.messaging.addresses import Address, parts, without_topic
from bot.messaging.messages import Card, File, Mail, Retraction, Screen, peek
from bot.records.case import Case
from bot.settings import Settings
from locales.translator import translator
from storage import chats, delivery_marks, inquiries, notices, outbox, posts, staff, subscriptions
from storage.database import Connection
from storage.outbox import Item
from storage.staff import Binding
from tariffs.problems import Phrase, Problem

log = logging.getLogger(__name__)

_GRACE_SECONDS = 30


async def _up_to_date(tx: Transaction, case: Case) -> set[Address]:
    """The chats that have the case and all its owner's messages, or will get them."""
    has: dict[Address, set[int | None]] = defaultdict(set)
    for post in await posts.of_inquiry(tx.db, case.id):
        has[post.recipient].add(post.entry_id)
    for item in await outbox.of_inquiry(tx.db, case.id):
        has[item.recipient].add(getattr(peek(item.payload), "entry", None))
    written = case.owner_message_ids
    return {recipient for recipient, entries in has.items() if written <= entries}


async def _hand_to_others(tx: Transaction, inquiry_ids: Iterable[int | None]) -> None:
    """To the staff chats that lack any of it; without a chat, they wait for the next."""
    for inquiry_id in inquiry_ids:
        if case := await loading.by_id(tx.db, inquiry_id):
            await delivery_marks.set_announced(tx.db, case.id, False)
            await cards.announce(tx, case, but=await _up_to_date(tx, case))


async def unbind(tx: Transaction, binding: Binding) -> None:
    await _hand_to_others(tx, sorted(await staff.unbind(tx.db, binding.chat, binding.network)))


async def bind(tx: Transaction, binding: Binding) -> None:
    for earlier in await staff.chats(tx.db, binding.network):
        if earlier.chat == binding.chat:  # it moves to another topic
            await unbind(tx, earlier)
    await staff.bind(tx.db, binding)


async def share_refused(tx: Transaction, network: str) -> None:
    """What waits for a chat that refuses it goes to the network's other chats."""
    for binding in await staff.chats(tx.db, network):
        items = await outbox.of_chat(tx.db, binding.chat)
        if any(item.refusal or item.failure for item in items):
            await _hand_to_others(tx, dict.fromkeys(item.inquiry_id for item in items))


async def refused(tx: Transaction, recipient: Address, why: str, files_only: bool = False) -> None:
    """Called before the refusal is stored, so that each outage is reported once."""
    chat = without_topic(recipient)
    items = [item for item in await outbox.of_chat(tx.db, chat) if item.recipient == recipient]
    for binding in await staff.bindings(tx.db, chat):
        if binding.recipient == recipient and not any(item.refusal for item in items):
            log.error("A staff chat of %s refuses messages: %s", binding.network, why)
            await to_staff.alert(tx, binding.network, _refusing(binding, why), by_mail=True)
            held = [(item.inquiry_id, peek(item.payload)) for item in items]
            for inquiry_id in dict.fromkeys(
                inquiry_id
                for inquiry_id, message in held
                if getattr(message, "role", None) == "to_staff"
                and (isinstance(message, File) or not files_only)
            ):
                case = await loading.by_id(tx.db, inquiry_id)
                if case and case.network == binding.network:
                    await _go_round(tx, case, binding)


async def _go_round(tx: Transaction, case: Case, refusing: Binding) -> None:
    """The owner's message has had its tick. If no other way is left, that is taken back."""
    mailed = await to_staff.mail(tx, case.network, Mail(is_news=True), case.id)
    if not mailed and await staff.chats(tx.db, case.network) == [refusing]:
        await _take_back_tick(tx, case)


async def mail_failed(tx: Transaction, item: Item) -> None:
    """Called before the failure is stored: until then, owners got a tick for what went by mail."""
    items = await outbox.of_chat(tx.db, item.chat)
    if any(other.attempts or other.failure for other in items):
        return
    news = {other.inquiry_id for other in items if peek(other.payload) == Mail(is_news=True)}
    for inquiry_id in news:
        case = await loading.by_id(tx.db, inquiry_id)
        if case and not await staff.reachable(tx.db, case.network):
            await _take_back_tick(tx, case)


async def _take_back_tick(tx: Transaction, case: Case) -> None:
    if case.owner_message_ids:
        await to_owner.tell(tx, case, owner_news.message_waits(case), invites_answer=False)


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
        waiting = {
            item.inquiry_id
            for item in await outbox.of_chat(db, new)
            if peek(item.payload) == Card()
        }
        if ids := [n for n in await inquiries.open_ids(db, binding.network) if n not in waiting]:
            tr = translator(binding.language)
            await tx.send(new, tr("This chat has changed. Please use the cards that follow."))
        for inquiry_id in ids:
            await tx.send(new, Card(), inquiry_id, bulk=True)


def _shown(item: Item) -> str:
    """Name a recipient that has no title. Operators know a network's mailbox as mail:NETWORK."""
    channel, who, _ = parts(item.chat)
    return f"mail:{who}" if channel == "staff_mail" else item.chat


async def obstacles(db: Connection, settings: Settings, now: float) -> list[Problem]:
    """Why inquiries do not reach staff just now."""
    bound, found = {binding.recipient: binding for binding in await staff.chats(db)}, {}
    for item in await outbox.troubled(db):
        if item.recipient in bound and item.refusal and not item.failure:
            found[item.chat] = _refusing(bound[item.recipient], item.refusal)
        elif item.inquiry_id and isinstance(peek(item.payload), Card | Mail):
            why = item.failure or item.refusal
            found[f"{item.chat} {why}"] = Problem(
                "Inquiries are not getting to {place} ({why}). Mend the cause, then run: "
                "fernwaerme resend",
                place=bound[item.recipient].title if item.recipient in bound else _shown(item),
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
        await to_staff.alert(tx, binding.network, fault, by_mail=True)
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
