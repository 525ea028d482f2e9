"""An inquiry's card in the staff's chat: its buttons, posting it, and keeping it current."""

from collections.abc import Collection
from datetime import date
from typing import Literal

from bot.app import Transaction
from bot.delivery import to_staff
from bot.documents.inquiry_text import inquiry_text
from bot.messaging.actions import Begin, Move
from bot.messaging.addresses import Address, address, is_offline, without_topic
from bot.messaging.markup import bold, lines
from bot.messaging.messages import (
    Button,
    Card,
    File,
    Keyboard,
    Mail,
    OfferPdf,
    Pdf,
    Screen,
    Section,
    in_rows,
)
from bot.records import statuses
from bot.records.stored import attachments_of
from locales.translator import Translator, translatable, translator
from storage import inquiries, inquiry_changes, offers, outbox, posts, staff
from storage.database import Connection
from storage.inquiries import Inquiry
from tariffs.catalogue import Catalogue
from tariffs.problems import Phrase

_BACKLOG_BATCH = 25
_MOVES = {
    "in_progress": translatable("Back to in progress"),
    "waiting": translatable("Wait for the owner"),
    "offer_sent": translatable("Offer sent"),
    "approved": translatable("Approve"),
    "declined": translatable("Decline"),
    "done": translatable("Done"),
}


async def render(
    db: Connection, catalogue: Catalogue, chat: Address, inquiry_id: int | None, today: date
) -> Screen | None:
    """The card as it is now; None if it is gone, or the chat is no longer entitled to it."""
    inquiry = await inquiries.by_id(db, inquiry_id)
    bindings = [
        b for b in await staff.bindings(db, chat) if inquiry and b.network == inquiry.network
    ]
    if not (inquiry and bindings):
        return None
    tr = translator(bindings[0].language)
    text = await inquiry_text(db, tr, catalogue, inquiry, today, brief=True)
    if inquiry.chat is None:
        return Screen(text=text)
    footer = "↩️ " + tr(
        "A reply to this card goes to the owner. For an internal note, begin the reply with /notiz."
    )
    if is_offline(inquiry.chat):
        footer = "↩️ " + tr("For an internal note, reply to this card and begin with /notiz.")
    buttons = await _buttons(db, tr, inquiry)
    return Screen(text=text, sections=[Section(text=footer)], buttons=buttons)


async def _buttons(db: Connection, tr: Translator, inquiry: Inquiry) -> Keyboard:
    def task(label: str, name: str) -> Button:
        return Button(label=label, action=Begin(name, inquiry.id))

    taking = inquiry.status == "new"
    moves = [
        Button(
            label=tr("Take it on") if taking and target == "in_progress" else tr(_MOVES[target]),
            action=Move(inquiry.id, inquiry.status, target),
        )
        for target in statuses.moves(inquiry)
    ]
    work, last = [], [] if taking else [task("🗑 " + tr("Delete the data"), "erase")]
    if not (taking or inquiry.is_request or inquiry.status in ("declined", "withdrawn")):
        work = [task(tr("Correct"), "correct"), task(tr("Make an offer"), "offer")]
        if await offers.current(db, inquiry.id):
            last.insert(0, task(tr("Note the answer"), "answer"))
    return [*in_rows(work, 2), *in_rows(moves, 2), *in_rows(last, 2)]


async def send_papers(tx: Transaction, to: Address, tr: Translator, inquiry: Inquiry) -> None:
    if inquiry.estimate:
        await tx.send(to, Pdf(language=tr.language), inquiry.id)
    if sent := await offers.current(tx.db, inquiry.id):
        await tx.send(to, OfferPdf(number=sent.number), inquiry.id)
    files = attachments_of(inquiry)
    for n, file in enumerate(files, 1):
        caption = tr(
            "{reference}: attachment {n} of {total}",
            reference=inquiry.reference,
            n=n,
            total=len(files),
        )
        await tx.send(to, File(file=file, caption=caption), inquiry.id)


async def announce(tx: Transaction, inquiry: Inquiry, but: Collection[Address] = ()) -> None:
    """Post card and papers. Without a staff chat, the inquiry waits for `announce_backlog`."""
    if chats := await to_staff.chats(tx, inquiry.network):
        await inquiry_changes.set_announced(tx.db, inquiry.id, True)
    for to, tr in (chat for chat in chats if chat[0] not in but):
        await tx.send(to, Card(), inquiry.id)
        if inquiry.open or inquiry.talked_at:
            await send_papers(tx, to, tr, inquiry)
        for entry, text in (await inquiries.owner_messages(tx.db, inquiry.id)).items():
            await tx.send(to, owner_message(tr, inquiry, text, entry), inquiry.id)


async def refresh(
    tx: Transaction, inquiry: Inquiry, news: Phrase | None = None, *, bulk: bool = False
) -> bool:
    """In every staff chat, with the news under it. False if there is no such chat."""
    chats = await to_staff.chats(tx, inquiry.network)
    shown = {
        post.recipient for post in await posts.of_inquiry(tx.db, inquiry.id) if post.role == "card"
    }
    for to, tr in chats:
        in_other_topics = sorted(t for t in shown - {to} if without_topic(t) == without_topic(to))
        for place in to, *in_other_topics:
            await tx.send(place, Card(), inquiry.id, bulk=bulk)
        if news:
            await tx.send(to, Screen(text=tr.write(news), under_card=True), inquiry.id)
    return bool(chats)


async def pass_news(
    tx: Transaction, inquiry: Inquiry, news: Phrase | None = None, *, has_file: bool = False
) -> Literal["chat", "mail"] | None:
    """After news from the owner; returns the way by which staff hear of it now.

    Without a staff chat, the next one gets the inquiry again.
    """
    if not await refresh(tx, inquiry, news):
        await inquiry_changes.set_announced(tx.db, inquiry.id, False)
    if await staff.reachable(tx.db, inquiry.network):
        return "chat"
    earlier = await outbox.of_chat(tx.db, address("mail", inquiry.network))
    mailed = await to_staff.mail(
        tx, inquiry.network, Mail(is_news=True, has_new_file=has_file), inquiry.id
    )
    return "mail" if mailed and not any(item.attempts or item.failure for item in earlier) else None


def owner_words(tr: Translator, inquiry: Inquiry, text: str) -> str:
    return lines(bold(f"💬 {inquiry.reference} · " + tr("{name} writes:", name=inquiry.name)), text)


def owner_message(tr: Translator, inquiry: Inquiry, text: str, entry: int | None = None) -> Screen:
    footer = Section(text="↩️ " + tr("A reply to this goes to the owner."))
    text = owner_words(tr, inquiry, text)
    return Screen(text=text, sections=[footer], role="to_staff", entry=entry, under_card=True)


async def backlog(db: Connection) -> list[Inquiry]:
    """The next inquiries that no chat has seen, a few at a time so that replies get through."""
    found: dict[str, list[Inquiry]] = {}
    for binding in await staff.chats(db):
        waiting = await inquiries.unannounced(db, binding.network, _BACKLOG_BATCH)
        if waiting and await outbox.count_waiting(db, binding.chat) < _BACKLOG_BATCH:
            found[binding.network] = waiting
    return [inquiry for waiting in found.values() for inquiry in waiting]


async def announce_backlog(tx: Transaction) -> None:
    for inquiry in await backlog(tx.db):
        await announce(tx, inquiry)
