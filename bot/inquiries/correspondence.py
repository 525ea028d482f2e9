"""What staff and owner write to each other about an inquiry, and the staff's own notes."""

from dataclasses import replace
from typing import Any

from bot.app import Transaction
from bot.delivery import cards, to_staff
from bot.messaging.actions import Command
from bot.messaging.addresses import Address, is_offline
from bot.messaging.incoming import Edited, Said, Upload
from bot.messaging.markup import bold, lines
from bot.messaging.messages import Button, File, Screen, peek
from bot.records.stored import attachments_of
from locales.translator import Translator, translatable, translator
from storage import chats, files, inquiries, inquiry_changes, outbox, pages
from storage.inquiries import Entry, EntryKind, Inquiry
from tariffs.problems import Phrase, Problem

ALBUM_SECONDS = 4
"""A clerk's album waits so long after each file: the next one's caption may make it a note."""
WAITS = translatable(
    "Your message is stored with {reference}. I cannot reach the operator just now, and will pass "
    "it on as soon as I can."
)
STILLED = translatable("Of a live location or photo, only the first place or picture is passed on.")


def _words(tr: Translator, said: Said) -> str:
    return lines(
        "✏️ " + tr("Correction of an earlier message:") if said.corrects else "",
        said.forwarded_from and tr("Forwarded from {name}:", name=said.forwarded_from),
        said.quote and tr("About «{quote}»:", quote=said.quote),
        said.text,
    )


def _as_entry(tx: Transaction, said: Said) -> str:
    words = _words(translator(tx.settings.language), said)
    return " ".join(filter(None, ("📎", said.file.name, words))) if said.file else words


def _origin(chat: Address, message_id: int | None) -> str | None:
    return None if message_id is None else f"{chat} {message_id}"


async def _record(
    tx: Transaction, inquiry: Inquiry, kind: EntryKind, by: str, chat: Address, said: Said
) -> int:
    entry = Entry(
        tx.timestamp, kind, by, _as_entry(tx, said), _origin(chat, said.origin), said.album
    )
    return await inquiry_changes.record(tx.db, inquiry.id, entry)


async def edited(tx: Transaction, chat: Address, edit: Edited) -> tuple[Inquiry, Entry] | None:
    """What became of the message before it was edited, if it is part of an inquiry."""
    return await inquiries.entry_from(tx.db, _origin(chat, edit.origin) or "")


def is_unchanged(tx: Transaction, entry: Entry, said: Said) -> bool:
    """The entry may itself be a correction."""
    return entry.text in (_as_entry(tx, said), _as_entry(tx, replace(said, corrects=True)))


async def owners_language(tx: Transaction, inquiry: Inquiry) -> Translator:
    return translator((await chats.load(tx.db, inquiry.chat or "")).language or inquiry.language)


async def out_of_reach(tx: Transaction, inquiry: Inquiry) -> Phrase | None:
    """Why the bot cannot tell the owner anything, if it cannot."""
    if is_offline(inquiry.chat):
        return Phrase("This inquiry came by phone or letter. Please contact the owner yourself.")
    if await chats.is_blocked(tx.db, inquiry.chat):
        return Phrase("The owner has blocked the bot. Please use e-mail or phone.")
    return None


async def outcome(tx: Transaction, inquiry: Inquiry, done: Phrase) -> Phrase:
    """What staff read after a step that the owner is to hear of."""
    news = {"reference": inquiry.reference, "done": done}
    if why := await out_of_reach(tx, inquiry):
        return Phrase("⚠️ {reference}: {done} The owner has not been told. {why}", **news, why=why)
    if not (page := await pages.of_chat(tx.db, inquiry.chat)):
        return Phrase("✓ {reference}: {done} The owner is being told.", **news)
    if page.confirmed and tx.settings.mails_owners_from:
        return Phrase(
            "✓ {reference}: {done} It is on the owner's page, and goes out by e-mail. The card "
            "shows when it is delivered.",
            **news,
        )
    return Phrase(
        "⏳ {reference}: {done} It only waits on the owner's page; they get no e-mail about it. If "
        "it is urgent, please call or write.",
        **news,
    )


async def tell_owner(
    tx: Transaction,
    inquiry: Inquiry,
    news: Phrase | Said | Screen,
    *,
    entry: int | None = None,
    invites_answer: bool = True,
) -> None:
    """A reply to it comes back to the staff. A screen must be in the owner's language."""
    assert inquiry.chat
    if is_offline(inquiry.chat):
        return
    tr = await owners_language(tx, inquiry)
    heading = f"💬 {inquiry.reference} · {tx.catalogue.name(inquiry.network)}"
    answer = Button(label=tr("Answer"), action=Command("antworten", inquiry.reference, inquiry.id))
    common: dict[str, Any] = {"buttons": [[answer]], "role": "to_owner", "entry": entry}
    message: File | Screen
    if isinstance(news, Screen):
        own = {"heading": news.heading or heading, "buttons": news.buttons or [[answer]]}
        message = news.model_copy(update=common | own)
    elif isinstance(news, Phrase):
        message = Screen(heading=heading, text=tr.write(news), **common)
    elif news.file:
        message = File(file=news.file, caption=lines(bold(heading), _words(tr, news)), **common)
    else:
        text = lines(tr("The operator writes:"), _words(tr, news))
        message = Screen(heading=heading, text=text, **common)
    delay = ALBUM_SECONDS if isinstance(news, Upload) and news.album else 0
    await tx.send(inquiry.chat, message, inquiry.id, delay=delay)
    await inquiry_changes.set_talked(tx.db, inquiry.id, tx.timestamp)
    if invites_answer:
        await chats.set_asked(tx.db, inquiry.chat)


async def record_event(tx: Transaction, inquiry: Inquiry, by: str, text: str) -> None:
    await inquiry_changes.record(tx.db, inquiry.id, Entry(tx.timestamp, "event", by, text))


async def to_owner(tx: Transaction, inquiry: Inquiry, clerk: str, chat: Address, said: Said) -> int:
    """`chat` is where the clerk has written it. Returns the entry of the history."""
    if inquiry.chat is None:
        raise Problem("Not sent. The personal data has been deleted.")
    if why := await out_of_reach(tx, inquiry):
        raise Problem("Not sent. {why}", why=why)
    if said.album:
        for item_id in (await _waiting(tx, inquiry, chat, said.album))[1]:
            await outbox.hold(tx.db, item_id, tx.timestamp + ALBUM_SECONDS)
    entry = await _record(tx, inquiry, "to_owner", clerk, chat, said)
    await tell_owner(tx, inquiry, said, entry=entry)
    await cards.refresh(tx, inquiry)
    return entry


async def _waiting(
    tx: Transaction, inquiry: Inquiry, chat: Address, album: str
) -> tuple[set[int], dict[int, File | Screen]]:
    """The album's entries, and by their id in the outbox its files and ticks that still wait."""
    entries, found = set(await inquiry_changes.sent_of_album(tx.db, inquiry.id, album)), {}
    for place in {inquiry.chat or "", chat}:
        for item in await outbox.of_chat(tx.db, place):
            message = peek(item.payload)
            if (
                isinstance(message, File | Screen)
                and message.entry in entries
                and item.not_before > tx.timestamp
            ):
                found[item.id] = message
    return entries, found


async def hold_back(tx: Transaction, inquiry: Inquiry, chat: Address, album: str) -> bool:
    """The album's earlier files become notes, and are not confirmed. False if one has left."""
    left, waiting = await _waiting(tx, inquiry, chat, album)
    await outbox.remove(tx.db, list(waiting))
    for message in waiting.values():
        if message.role == "to_owner" and message.entry:
            await inquiry_changes.make_note(tx.db, message.entry)
            left.discard(message.entry)
    return not left


async def note(tx: Transaction, inquiry: Inquiry, clerk: str, chat: Address, said: Said) -> None:
    if inquiry.chat is None:
        raise Problem("The personal data has been deleted.")
    await _record(tx, inquiry, "note", clerk, chat, said)
    await cards.refresh(tx, inquiry)


async def from_owner(tx: Transaction, inquiry: Inquiry, messages: list[Said]) -> bool:
    """False if it has to wait, because no staff chat can be reached and no e-mail has it whole."""
    attached = {(file.name, file.size) for file in attachments_of(inquiry)}
    for said in messages:
        entry = await _record(tx, inquiry, "from_owner", "", inquiry.chat or "", said)
        for to, tr in await to_staff.chats(tx, inquiry.network):
            words = _words(tr, said)
            message: File | Screen = cards.owner_message(tr, inquiry, words, entry)
            if said.file:
                caption = cards.owner_words(tr, inquiry, words)
                message = File(file=said.file, caption=caption, role="to_staff", entry=entry)
            await tx.send(to, message, inquiry.id)
        if said.file and not (said.corrects and (said.file.name, said.file.size) in attached):
            await inquiry_changes.add_attachment(tx.db, inquiry.id, said.file.model_dump_json())
            await files.assign(tx.db, said.file.local_id, inquiry.id)
    if inquiry.status == "waiting":
        await inquiry_changes.set_status(
            tx.db, inquiry.id, "in_progress", is_open=True, actor="", now=tx.timestamp
        )
    await inquiry_changes.set_talked(tx.db, inquiry.id, tx.timestamp)
    sent = [said.file for said in messages if said.file]
    way = await cards.pass_news(tx, inquiry, has_file=bool(sent))
    enclosed = all(file.local_id for file in sent) and not await to_staff.chats(tx, inquiry.network)
    return way == "chat" or (way == "mail" and (enclosed or not sent))
