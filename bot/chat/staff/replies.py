"""A clerk's reply to a card, which goes to the owner, and a note, which does not."""

import re
from dataclasses import replace

from bot.chat.staff import forms
from bot.chat.staff.staff_turn import StaffTurn
from bot.inquiries import correspondence, matching
from bot.messaging.actions import Command
from bot.messaging.addresses import is_web
from bot.messaging.incoming import Edited, Said, Typed, Unusable
from bot.messaging.markup import as_plain, lines
from bot.messaging.messages import Screen
from storage import inquiries, meta
from storage.inquiries import Inquiry
from tariffs.problems import Phrase, Problem

_NOTE = re.compile(r"(?:^|\s)/\s*not(?:iz|e)\b[:,.]?|^(?:notiz|note|intern)\s*:", re.IGNORECASE)


async def reply(turn: StaffTurn) -> bool:
    """To one of the bot's messages. False if it is not the staff's side of a talk."""
    db, event, private = turn.tx.db, turn.incoming.event, turn.incoming.private
    replied = await matching.replied_to(db, turn.incoming)
    if private and await _is_as_owner(turn, replied):
        return False
    if replied.role not in ("card", "to_staff") or not replied.inquiry_id:
        if isinstance(event, Command):
            return False
        if replied.role:
            raise Problem("Not sent. To write to an owner, reply to the card.")
        raise Problem(
            "Not sent. To write to an owner, reply to the card. If it is from after a restored "
            "backup or from before this group changed, get it anew with /offen or /suche."
        )
    if isinstance(event, Command) and not private:
        raise Problem("Not sent: I do not know that command. For a note, begin with /notiz.")
    if isinstance(event, Unusable) or (isinstance(event, Typed) and not event.text):
        raise Problem("Not sent. I pass on texts, files, recordings, locations and contacts.")
    if not isinstance(event, Said):
        return False
    inquiry, remark = await turn.made_for(replied.inquiry_id), ""
    filling = await forms.at_hand(db, turn.incoming, turn.tx.timestamp)
    if not _looks_internal(event) and any(form.inquiry_id == inquiry.id for form in filling):
        raise Problem(
            "Not sent: you have a form open for this inquiry. Reply to its question, or cancel "
            "it there and write again."
        )
    has_notes = any(entry.kind == "note" for entry in await inquiries.history(db, inquiry.id))
    if event.quote and replied.role == "card" and has_notes:
        event = replace(event, quote="")
        remark = turn.tr("Your quote is left out, because this card has internal notes.")
    await _pass_on(turn, inquiry, await matching.with_context(db, event, replied), remark)
    return True


async def _is_as_owner(turn: StaffTurn, replied: matching.RepliedTo) -> bool:
    """A clerk's private chat is an owner's chat too, and may be both sides of one inquiry."""
    if replied.role == "paper" and (
        inquiry := await inquiries.by_id(turn.tx.db, replied.inquiry_id)
    ):
        return inquiry.chat == turn.incoming.chat
    return replied.role in (None, "to_owner")


async def correct(turn: StaffTurn, edit: Edited) -> bool:
    """False if the message was neither passed on nor noted."""
    found = await correspondence.edited(turn.tx, turn.incoming.chat, edit)
    if not found or found[1].kind == "from_owner":
        return False
    inquiry, entry, said = turn.own(found[0]), found[1], edit.now
    if entry.kind == "note":
        said = said if isinstance(said, Said) else Typed(said.argument, origin=edit.origin)
        await _note(turn, inquiry, replace(said, corrects=True))
    elif isinstance(said, Command) or _looks_internal(said):
        raise Problem("The owner has your message as you first sent it. I cannot take it back.")
    elif not correspondence.is_unchanged(turn.tx, entry, said):
        await _pass_on(turn, inquiry, replace(said, corrects=True))
    return True


def _looks_internal(said: Said) -> bool:
    return bool(_NOTE.search(text := as_plain(said.text))) or text.startswith("/")


async def _pass_on(turn: StaffTurn, inquiry: Inquiry, said: Said, remark: str = "") -> None:
    """Whatever looks like a note or a command, however it is mistyped, never reaches the owner."""
    tr, db, chat = turn.tr, turn.tx.db, turn.incoming.chat
    if _looks_internal(said):
        if said.album:
            await meta.put(db, f"internal_album:{chat}", said.album)
            if not await correspondence.hold_back(turn.tx, inquiry, chat, said.album):
                raise Problem(
                    "The owner has your message as you first sent it. I cannot take it back."
                )
        if not _NOTE.search(as_plain(said.text)):
            raise Problem("Not sent: I do not know that command. For a note, begin with /notiz.")
        await _note(turn, inquiry, said)
    elif not said.album or await meta.get(db, f"internal_album:{chat}") != said.album:
        entry = await correspondence.to_owner(turn.tx, inquiry, turn.clerk, chat, said)
        text = "✓ " + tr("{reference}: Passed on to the owner.", reference=inquiry.reference)
        if is_web(inquiry.chat):
            text = tr.write(
                await correspondence.outcome(turn.tx, inquiry, Phrase("The message is stored."))
            )
        tick = Screen(
            text=lines(text, remark, tr(correspondence.STILLED) * said.stilled), entry=entry
        )
        delay = correspondence.ALBUM_SECONDS if said.album else 0
        await turn.tx.send(turn.incoming.reply_to, tick, inquiry.id, delay=delay)


async def note(turn: StaffTurn, argument: str) -> None:
    db, argument = turn.tx.db, as_plain(argument)
    replied = await matching.replied_to(db, turn.incoming)
    inquiry = None
    if named := matching.REFERENCE.match(argument):
        inquiry, argument = (
            turn.own(await inquiries.by_reference(db, named[0])),
            argument[named.end() :],
        )
    elif replied.inquiry_id and replied.role != "list":
        inquiry = await turn.made_for(replied.inquiry_id)
    if not (inquiry and argument.strip()):
        raise Problem("Reply to a card with /notiz and your text, or write: /notiz REFERENCE text")
    await _note(turn, inquiry, Typed(argument, origin=turn.incoming.message_id))


async def _note(turn: StaffTurn, inquiry: Inquiry, said: Said) -> None:
    said = replace(said, text=_NOTE.sub("", as_plain(said.text)).strip())
    await correspondence.note(turn.tx, inquiry, turn.clerk, turn.incoming.chat, said)
    text = turn.tr("{reference}: Noted. The owner does not see it.", reference=inquiry.reference)
    await turn.reply("✓ " + text, inquiry)
