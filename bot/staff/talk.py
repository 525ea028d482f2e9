"""A clerk's reply to a card, which goes to the owner, and a note, which does not."""

import re

from bot.chat.events import Said, Typed, Unusable
from bot.inquiries import matching, talk
from bot.staff.turn import StaffTurn
from storage import inquiries, meta
from storage.inquiries import Inquiry
from tariffs.problems import Problem

_NOTE = re.compile(r"(?:^|\s)/\s*not(?:iz|e)\b[:,.]?|^(?:notiz|note|intern)\s*:", re.IGNORECASE)


async def _kept_inside(turn: StaffTurn, event: Said) -> bool:
    """Whatever looks like a note or a command, however it is mistyped, never reaches the owner."""
    db, key = turn.tx.db, f"internal_album:{turn.incoming.chat}"
    text, album = event.text, event.album
    if not (_NOTE.search(text) or text.startswith("/")):
        return bool(album) and await meta.get(db, key) == album
    if album:
        await meta.put(db, key, album)
    if not _NOTE.search(text):
        raise Problem("Not sent: I do not know that command. For a note, begin with /notiz.")
    await note(turn, _NOTE.sub("", text).strip())
    return True


async def pass_on(turn: StaffTurn, inquiry: Inquiry, event: Said | Unusable) -> None:
    if isinstance(event, Unusable) or event == Typed(""):
        raise Problem("Not sent. I pass on new texts, photos and files, but no edits.")
    if await _kept_inside(turn, event):
        return
    await talk.to_owner(turn.tx, inquiry, turn.clerk, event)
    confirmation = turn.tr("{reference}: Passed on to the owner.", reference=inquiry.reference)
    await turn.reply("✓ " + confirmation, inquiry)


async def note(turn: StaffTurn, argument: str) -> None:
    db = turn.tx.db
    if named := matching.REFERENCE.match(argument):
        inquiry, argument = await inquiries.by_reference(db, named[0]), argument[named.end() :]
    else:
        inquiry, role = await matching.quoted(db, turn.incoming)
        inquiry = None if role == "list" else inquiry
    if not argument.strip() or not (named or inquiry):
        raise Problem("Reply to a card with /notiz and your text, or write: /notiz REFERENCE text")
    inquiry = turn.own(inquiry)
    await talk.note(turn.tx, inquiry, turn.clerk, Typed(argument.strip()))
    text = turn.tr("{reference}: Noted. The owner does not see it.", reference=inquiry.reference)
    await turn.reply("✓ " + text, inquiry)
