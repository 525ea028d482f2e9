"""An inquiry's card in the staff's chat: posting it, its buttons, and blanking it."""

from datetime import date

from bot.chat.markup import MAX_MESSAGE, bold, clipped, lines, paragraphs
from bot.chat.messages import Button, Card, File, Message, Pdf, Retraction, Text, in_rows
from bot.documents.inquiry_text import inquiry_text
from bot.inquiries.matching import TALK_MARK
from bot.records import statuses
from bot.records.stored import attachments_of
from bot.work import Work
from locales.translator import Translator, later, translator
from storage import inquiries, outbox, posts, staff
from storage.database import Connection
from storage.inquiries import Inquiry
from tariffs.catalogue import Catalogue

STAFF = "s:"
_BACKLOG_BATCH = 25
_MOVES = {
    "in_progress": later("Back to in progress"),
    "waiting": later("Wait for the owner"),
    "offer_sent": later("Offer sent"),
    "approved": later("Approve"),
    "declined": later("Decline"),
}


def staff_button(label: str, action: str) -> Button:
    return Button(label=label, data=STAFF + action)


async def render(
    db: Connection, catalogue: Catalogue, chat_id: int, inquiry: Inquiry, today: date
) -> Text | None:
    """The card as it is now; None if the chat is no longer entitled to it."""
    bindings = [b for b in await staff.bindings(db, chat_id) if b.network == inquiry.network]
    if not bindings:
        return None
    tr = translator(bindings[0].language)
    text = await inquiry_text(db, tr, catalogue, inquiry, today, brief=True)
    if inquiry.chat_id is None:
        return Text(text=clipped(text, MAX_MESSAGE))
    footer = "↩️ " + tr(
        "A reply to this card goes to the owner. For an internal note, begin the reply with /notiz."
    )
    buttons = [
        staff_button(
            tr("Take it on") if inquiry.status == "new" else tr(_MOVES[target]),
            f"move:{inquiry.id}:{inquiry.status}:{target}",
        )
        for target in statuses.STAFF_MOVES[inquiry.status]
    ]
    text = paragraphs(clipped(text, MAX_MESSAGE - len(footer) - 10), footer)
    return Text(text=text, buttons=in_rows(buttons, 2))


async def send_papers(work: Work, chat_id: int, tr: Translator, inquiry: Inquiry) -> None:
    if inquiry.estimate:
        await work.send(chat_id, Pdf(language=tr.language), inquiry_id=inquiry.id)
    files = attachments_of(inquiry)
    for n, file in enumerate(files, 1):
        caption = tr(
            "{reference}: attachment {n} of {total}",
            reference=inquiry.reference,
            n=n,
            total=len(files),
        )
        await work.send(chat_id, File(file=file, caption=caption), inquiry_id=inquiry.id)


async def announce(work: Work, inquiry: Inquiry) -> None:
    """Post card and papers. Without a staff chat, the inquiry waits for `announce_backlog`."""
    if chats := await work.staff_of(inquiry.network):
        await inquiries.set_announced(work.db, inquiry.id, True)
    for chat_id, tr in chats:
        await work.send(chat_id, Card(), inquiry_id=inquiry.id)
        if inquiry.open:
            await send_papers(work, chat_id, tr, inquiry)
        for entry in await inquiries.history(work.db, inquiry.id):
            if entry.kind == "from_owner":
                await work.send(
                    chat_id, owner_message(tr, inquiry, entry.text), inquiry_id=inquiry.id
                )


async def refresh_or_hold(work: Work, inquiry: Inquiry) -> None:
    """After news from the owner. Without a staff chat, the next one gets the inquiry again."""
    if await work.staff_of(inquiry.network):
        await work.refresh_card(inquiry)
    else:
        await inquiries.set_announced(work.db, inquiry.id, False)


def owner_heading(tr: Translator, inquiry: Inquiry) -> str:
    return bold(f"{TALK_MARK} {inquiry.reference} · " + tr("{name} writes:", name=inquiry.name))


def owner_message(tr: Translator, inquiry: Inquiry, text: str) -> Text:
    footer = "↩️ " + tr("A reply to this goes to the owner.")
    body = paragraphs(lines(owner_heading(tr, inquiry), text), footer)
    return Text(text=body, talk=True, under_card=True)


async def backlog(db: Connection) -> list[Inquiry]:
    """The next inquiries that no chat has seen, a few at a time so that replies get through."""
    found: dict[str, list[Inquiry]] = {}
    for chat in await staff.chats(db):
        waiting = await inquiries.unannounced(db, chat.network, _BACKLOG_BATCH)
        if waiting and await outbox.count_waiting(db, chat.chat_id) < _BACKLOG_BATCH:
            found[chat.network] = waiting
    return [inquiry for waiting in found.values() for inquiry in waiting]


async def announce_backlog(work: Work) -> None:
    for inquiry in await backlog(work.db):
        await announce(work, inquiry)


async def retractions(work: Work, inquiry: Inquiry) -> list[tuple[int, Message]]:
    """The messages that blank an inquiry in the staff's chats, to be sent once it is deleted."""
    languages = dict(await work.staff_of(inquiry.network))
    messages: list[tuple[int, Message]] = []
    for post in await posts.of_inquiry(work.db, inquiry.id):
        if post.chat_id != inquiry.chat_id or post.chat_id in languages:
            tr = languages.get(post.chat_id) or translator(work.settings.language)
            blank = f"{inquiry.reference}: {tr('The personal data has been deleted.')}"
            text = "" if post.kind in ("file", "talk_file") else blank
            messages.append((post.chat_id, Retraction(message_id=post.message_id, text=text)))
    return messages
