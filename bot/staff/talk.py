"""A clerk's reply to a card, which goes to the owner, and a note, which does not."""

import re

from bot.chat.events import Typed, Unusable, Upload
from bot.chat.markup import bold, lines
from bot.chat.messages import File, Text
from bot.inquiries.matching import REFERENCE, quoted_inquiry, talk_heading
from bot.owner.conversations import note_contact
from bot.staff.shift import Shift
from bot.staff.workflow import tell_owner
from storage import inquiries, meta
from storage.inquiries import Entry, Inquiry
from tariffs.problems import Problem

_NOTE = re.compile(r"(?:^|\s)/\s*not(?:iz|e)\b[:,.]?|^(?:notiz|note|intern)\s*:", re.IGNORECASE)


async def _kept_inside(shift: Shift, event: Typed | Upload) -> bool:
    """Whatever looks like a note or a command, however it is mistyped, never reaches the owner."""
    db, key = shift.work.db, f"internal_album:{shift.incoming.chat_id}"
    text, album = (event.text, None) if isinstance(event, Typed) else (event.caption, event.album)
    if not (_NOTE.search(text) or text.startswith("/")):
        return bool(album) and await meta.get(db, key) == album
    if album:
        await meta.put(db, key, album)
    if not _NOTE.search(text):
        raise Problem("Not sent: I do not know that command. For a note, begin with /notiz.")
    await note(shift, _NOTE.sub("", text).strip())
    return True


async def pass_on(shift: Shift, inquiry: Inquiry, event: Typed | Upload | Unusable) -> None:
    work = shift.work
    if isinstance(event, Unusable) or event == Typed(""):
        raise Problem("Not sent. I pass on new texts, photos and files, but no edits.")
    if await _kept_inside(shift, event):
        return
    if inquiry.chat_id is None:
        raise Problem("Not sent. The personal data has been deleted.")
    if isinstance(event, Upload):
        head = talk_heading(work.catalogue, inquiry)
        file = File(file=event.file, caption=lines(bold(head), event.caption), talk=True)
        await work.send(inquiry.chat_id, file, inquiry_id=inquiry.id)
        text = f"📎 {event.file.name} {event.caption}".strip()
    else:
        text = event.text
        owner_tr = await work.owner_language(inquiry)
        await tell_owner(work, inquiry, lines(owner_tr("The operator writes:"), text))
    await note_contact(work, inquiry, invites_answer=True)
    await _record(shift, inquiry, Entry(work.timestamp, "to_owner", shift.clerk, text))
    confirmation = shift.tr("{reference}: Passed on to the owner.", reference=inquiry.reference)
    await shift.reply(Text(text="✓ " + confirmation), inquiry)


async def note(shift: Shift, argument: str) -> None:
    db = shift.work.db
    if named := REFERENCE.match(argument):
        inquiry, argument = await inquiries.by_reference(db, named[0]), argument[named.end() :]
    else:
        inquiry = await quoted_inquiry(db, shift.incoming)
    if not argument.strip() or not (named or inquiry):
        raise Problem("Reply to a card with /notiz and your text, or write: /notiz REFERENCE text")
    inquiry = shift.own(inquiry)
    if inquiry.chat_id is None:
        raise Problem("The personal data has been deleted.")
    await _record(
        shift, inquiry, Entry(shift.work.timestamp, "note", shift.clerk, argument.strip())
    )
    text = shift.tr("{reference}: Noted. The owner does not see it.", reference=inquiry.reference)
    await shift.reply("✓ " + text, inquiry)


async def _record(shift: Shift, inquiry: Inquiry, entry: Entry) -> None:
    await inquiries.record(shift.work.db, inquiry.id, entry)
    await shift.work.refresh_card(inquiry)
