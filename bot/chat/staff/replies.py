"""A clerk's reply to a card, which goes to the owner, and a note, which does not."""

from dataclasses import replace

from bot.cases import loading
from bot.cases.searching import REFERENCE
from bot.chat import quoting
from bot.chat.quoting import RepliedTo
from bot.chat.staff import open_forms
from bot.chat.staff.staff_turn import StaffTurn
from bot.delivery.to_owner import ALBUM_SECONDS
from bot.documents import outcome_text
from bot.inquiries import albums, correspondence, note_marks
from bot.messaging.actions import Command
from bot.messaging.incoming import ONLY_FIRST_OF_LIVE, Edited, Said, Typed, Unusable
from bot.messaging.markup import as_plain, lines
from bot.messaging.messages import Screen
from bot.records.case import Case
from bot.records.events import InternalEvent, MessageFromOwner, Note
from bot.records.outcome import Outcome, OwnerWay
from storage import inquiries
from tariffs.problems import Problem


def _too_late() -> Problem:
    return Problem("The owner has your message as you first sent it. I cannot take it back.")


async def reply(turn: StaffTurn) -> bool:
    """Handle a reply to one of the bot's messages. Returns False if it is not a clerk's reply."""
    event = turn.incoming.event
    replied = await quoting.replied_to(turn.tx.db, turn.incoming)
    if turn.incoming.private and await _replies_as_owner(turn, replied):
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
    if isinstance(event, Command) and not turn.incoming.private:
        raise Problem("Not sent: I do not know that command. For a note, begin with /notiz.")
    if isinstance(event, Unusable) or (isinstance(event, Typed) and not event.text):
        raise Problem("Not sent. I pass on texts, files, recordings, locations and contacts.")
    if not isinstance(event, Said):
        return False
    await _reply_about(turn, await turn.case_by_id(replied.inquiry_id), event, replied)
    return True


async def _replies_as_owner(turn: StaffTurn, replied: RepliedTo) -> bool:
    """A clerk's private chat is an owner's chat too, and may be both sides of one inquiry."""
    if replied.role == "paper":
        inquiry = await inquiries.by_id(turn.tx.db, replied.inquiry_id)
        return inquiry is not None and inquiry.chat == turn.incoming.chat
    return replied.role in (None, "to_owner")


async def _reply_about(turn: StaffTurn, case: Case, said: Said, replied: RepliedTo) -> None:
    recent_forms = await open_forms.recently_used(turn.tx.db, turn.incoming, turn.tx.timestamp)
    may_be_for_a_form = any(form.inquiry_id == case.id for form in recent_forms)
    if may_be_for_a_form and not note_marks.looks_internal(said.text):
        raise Problem(
            "Not sent: you have a form open for this inquiry. Reply to its question, or cancel "
            "it there and write again."
        )
    remark = ""
    has_notes = any(isinstance(entry.event, InternalEvent) for entry in case.history)
    if said.quote and replied.role == "card" and has_notes:
        said = replace(said, quote="")
        remark = turn.tr("Your quote is left out, because this card has internal notes.")
    await _write(turn, case, quoting.with_context(turn.tr, case, said, replied), remark)


async def follow_edit(turn: StaffTurn, edit: Edited) -> bool:
    """Pass on or note a clerk's edit. Returns False if the message itself was neither."""
    found = await correspondence.find_message(turn.tx, turn.incoming.chat, edit.origin)
    if found is None:
        return False
    case, recorded = found
    if isinstance(recorded, MessageFromOwner):
        return False
    case = turn.own(case)
    said = edit.now
    if isinstance(recorded, Note):
        if isinstance(said, Command):
            said = Typed(said.argument, origin=edit.origin)
        await _note(turn, case, replace(said, corrects=True))
    elif isinstance(said, Command) or note_marks.looks_internal(said.text):
        raise _too_late()
    elif not correspondence.is_unchanged(turn.tx, recorded, said):
        await _write(turn, case, replace(said, corrects=True))
    return True


async def _write(turn: StaffTurn, case: Case, said: Said, remark: str = "") -> None:
    tx = turn.tx
    chat = turn.incoming.chat
    if said.album:
        if note_marks.looks_internal(said.text):
            if not await albums.make_internal(tx, case, chat, said.album):
                raise _too_late()
        elif await albums.is_internal(tx, chat, said.album):
            return
        else:
            await albums.keep_waiting(tx, case, chat, said.album)
    outcome = await correspondence.write_to_owner(tx, turn.actor, case, said, chat)
    if isinstance(outcome.entry.event, Note):
        await _confirm_note(turn, outcome)
        return
    if outcome.owner_way is OwnerWay.CHAT:
        tick = "✓ " + turn.tr("{reference}: Passed on to the owner.", reference=case.reference)
    else:
        tick = turn.tr.write(outcome_text.for_clerk(outcome, tx.today))
    text = lines(tick, remark, turn.tr(ONLY_FIRST_OF_LIVE) if said.was_live else "")
    delay = ALBUM_SECONDS if said.album else 0
    screen = Screen(text=text, entry=outcome.entry.id)
    await tx.send(turn.incoming.reply_to, screen, case.id, delay=delay)


async def note(turn: StaffTurn, argument: str) -> None:
    """/notiz, as a reply to a card or followed by a reference."""
    text = as_plain(argument)
    replied = await quoting.replied_to(turn.tx.db, turn.incoming)
    case = None
    if reference := REFERENCE.match(text):
        case = turn.own(await loading.by_reference(turn.tx.db, reference[0]))
        text = text[reference.end() :]
    elif replied.inquiry_id and replied.role != "list":
        case = await turn.case_by_id(replied.inquiry_id)
    if not (case and text.strip()):
        raise Problem("Reply to a card with /notiz and your text, or write: /notiz REFERENCE text")
    await _note(turn, case, Typed(text, origin=turn.incoming.message_id))


async def _note(turn: StaffTurn, case: Case, said: Said) -> None:
    outcome = await correspondence.add_note(turn.tx, turn.actor, case, said, turn.incoming.chat)
    await _confirm_note(turn, outcome)


async def _confirm_note(turn: StaffTurn, outcome: Outcome) -> None:
    today = turn.tx.today
    warnings = outcome_text.warning_lines(turn.tr, outcome.warnings, today)
    noted = turn.tr.write(outcome_text.for_clerk(outcome, today))
    await turn.reply(lines(noted, *warnings), outcome.case)
