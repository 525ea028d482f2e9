"""Posting a case's card in the staff's chats, and keeping it current.

A card is queued without its text. That is written when it is sent, from the case as it is then.
"""

from collections.abc import Collection
from typing import Protocol

from bot.app import Transaction
from bot.cases import loading
from bot.delivery import to_staff
from bot.documents import history_text
from bot.messaging.addresses import Address, without_topic
from bot.messaging.markup import bold, lines
from bot.messaging.messages import Card, File, OfferPdf, Pdf, Screen, Section
from bot.records.case import Case, CaseSummary
from bot.records.events import MessageFromOwner
from locales.translator import Translator
from storage import delivery_marks, inquiries, outbox, posts, staff
from storage.database import Connection
from storage.inquiries import Inquiry
from tariffs.problems import Phrase

_BACKLOG_BATCH = 25


class HasCard(Protocol):
    """A case, or its bare row."""

    @property
    def id(self) -> int: ...

    @property
    def network(self) -> str: ...


async def announce(tx: Transaction, case: Case, but: Collection[Address] = ()) -> None:
    """Post the card, its papers and the owner's messages.

    If the network has no staff chat, the case waits for `announce_backlog`.
    """
    chats = await to_staff.chats(tx, case.network)
    if chats:
        await delivery_marks.set_announced(tx.db, case.id, True)
    for chat, tr in chats:
        if chat in but:
            continue
        await tx.send(chat, Card(), case.id)
        if case.is_open or case.talked_at:
            await send_papers(tx, chat, tr, case)
        for entry in case.history:
            if isinstance(entry.event, MessageFromOwner):
                text = history_text.writing_with_file(tr, entry.event)
                await tx.send(chat, _owners_text(tr, case, text, entry.id), case.id)


async def send_papers(tx: Transaction, chat: Address, tr: Translator, case: CaseSummary) -> None:
    """Send the estimate's PDF, the newest offer and the owner's files."""
    if case.estimate:
        await tx.send(chat, Pdf(language=tr.language), case.id)
    if case.offer:
        await tx.send(chat, OfferPdf(number=case.offer.number), case.id)
    for number, file in enumerate(case.attachments, 1):
        caption = tr(
            "{reference}: attachment {n} of {total}",
            reference=case.reference,
            n=number,
            total=len(case.attachments),
        )
        await tx.send(chat, File(file=file, caption=caption), case.id)


async def refresh(
    tx: Transaction, case: HasCard, news: Phrase | None = None, *, bulk: bool = False
) -> bool:
    """Bring the card up to date in every staff chat, and post the news under it.

    Returns False if the network has no staff chat.
    """
    chats = await to_staff.chats(tx, case.network)
    posted = await posts.of_inquiry(tx.db, case.id)
    has_card = {post.recipient for post in posted if post.role == "card"}
    for chat, tr in chats:
        other_topics = [
            topic for topic in has_card - {chat} if without_topic(topic) == without_topic(chat)
        ]
        for place in (chat, *sorted(other_topics)):
            await tx.send(place, Card(), case.id, bulk=bulk)
        if news:
            await tx.send(chat, Screen(text=tr.write(news), under_card=True), case.id)
    return bool(chats)


async def warn(tx: Transaction, case: HasCard, news: Phrase) -> None:
    """Tell staff that something has not reached the owner: under the card, or else by e-mail."""
    await refresh(tx, case, news)
    await to_staff.mail_unless_in_chat(tx, case.network, news, case.id)


async def post_owners_message(
    tx: Transaction, case: Case, message: MessageFromOwner, entry_id: int
) -> None:
    for chat, tr in await to_staff.chats(tx, case.network):
        text = history_text.writing(tr, message)
        if message.file:
            caption = _under_owners_name(tr, case, text)
            file = File(file=message.file, caption=caption, role="to_staff", entry=entry_id)
            await tx.send(chat, file, case.id)
        else:
            await tx.send(chat, _owners_text(tr, case, text, entry_id), case.id)


def _under_owners_name(tr: Translator, case: Case, text: str) -> str:
    return lines(bold(f"💬 {case.reference} · " + tr("{name} writes:", name=case.name)), text)


def _owners_text(tr: Translator, case: Case, text: str, entry_id: int) -> Screen:
    return Screen(
        text=_under_owners_name(tr, case, text),
        sections=[Section(text="↩️ " + tr("A reply to this goes to the owner."))],
        role="to_staff",
        entry=entry_id,
        under_card=True,
    )


async def backlog(db: Connection) -> list[Inquiry]:
    """The next inquiries that no chat has seen, a few at a time so that replies get through."""
    by_network: dict[str, list[Inquiry]] = {}
    for binding in await staff.chats(db):
        waiting = await inquiries.unannounced(db, binding.network, _BACKLOG_BATCH)
        if waiting and await outbox.count_waiting(db, binding.chat) < _BACKLOG_BATCH:
            by_network[binding.network] = waiting
    return [row for waiting in by_network.values() for row in waiting]


async def announce_backlog(tx: Transaction) -> None:
    for row in await backlog(tx.db):
        await announce(tx, await loading.from_row(tx.db, row))
