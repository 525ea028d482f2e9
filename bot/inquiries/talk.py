"""What staff and owner write to each other about an inquiry, and the staff's own notes."""

from bot.app import Transaction
from bot.chat.actions import Command
from bot.chat.events import Said, Upload
from bot.chat.markup import bold, lines
from bot.chat.messages import Button, File, Screen
from bot.inquiries import cards
from locales.translator import translator
from storage import chats, files, inquiry_changes
from storage.inquiries import Entry, EntryKind, Inquiry
from tariffs.problems import Phrase, Problem


async def tell_owner(
    tx: Transaction, inquiry: Inquiry, news: Phrase | Said, *, invites_answer: bool = True
) -> None:
    """A reply to it comes back to the staff."""
    if inquiry.chat is None:
        raise Problem("Not sent. The personal data has been deleted.")
    tr = translator((await chats.load(tx.db, inquiry.chat)).language or inquiry.language)
    heading = f"💬 {inquiry.reference} · {tx.catalogue.name(inquiry.network)}"
    message: File | Screen
    if isinstance(news, Upload):
        message = File(file=news.file, caption=lines(bold(heading), news.text), role="to_owner")
    else:
        text = (
            tr.write(news)
            if isinstance(news, Phrase)
            else lines(tr("The operator writes:"), news.text)
        )
        answer = Button(
            label=tr("Answer"), action=Command("antworten", inquiry.reference, inquiry.id)
        )
        message = Screen(heading=heading, text=text, buttons=[[answer]], role="to_owner")
    await tx.send(inquiry.chat, message, inquiry.id)
    await inquiry_changes.set_talked(tx.db, inquiry.id, tx.timestamp)
    if invites_answer:
        await chats.set_asked(tx.db, inquiry.chat)


async def _record(tx: Transaction, inquiry: Inquiry, kind: EntryKind, by: str, said: Said) -> None:
    text = f"📎 {said.file.name} {said.text}".strip() if isinstance(said, Upload) else said.text
    await inquiry_changes.record(tx.db, inquiry.id, Entry(tx.timestamp, kind, by, text))


async def to_owner(tx: Transaction, inquiry: Inquiry, clerk: str, said: Said) -> None:
    await tell_owner(tx, inquiry, said)
    await _record(tx, inquiry, "to_owner", clerk, said)
    await cards.refresh(tx, inquiry)


async def note(tx: Transaction, inquiry: Inquiry, clerk: str, said: Said) -> None:
    if inquiry.chat is None:
        raise Problem("The personal data has been deleted.")
    await _record(tx, inquiry, "note", clerk, said)
    await cards.refresh(tx, inquiry)


async def from_owner(tx: Transaction, inquiry: Inquiry, messages: list[Said]) -> None:
    for said in messages:
        for to, tr in await tx.staff_of(inquiry.network):
            message: File | Screen = cards.owner_message(tr, inquiry, said.text)
            if isinstance(said, Upload):
                caption = cards.owner_words(tr, inquiry, said.text)
                message = File(file=said.file, caption=caption, role="to_staff")
            await tx.send(to, message, inquiry.id)
        if isinstance(said, Upload):
            await inquiry_changes.add_attachment(tx.db, inquiry.id, said.file.model_dump_json())
            await files.assign(tx.db, said.file.local_id, inquiry.id)
        await _record(tx, inquiry, "from_owner", "", said)
    if inquiry.status == "waiting":
        await inquiry_changes.set_status(
            tx.db, inquiry.id, "in_progress", is_open=True, actor="", now=tx.timestamp
        )
    await inquiry_changes.set_talked(tx.db, inquiry.id, tx.timestamp)
    await cards.refresh_or_hold(tx, inquiry)
