"""What staff and owner write to each other about a case, and the staff's own notes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from bot.app import Transaction
from bot.cases import loading
from bot.delivery import routing
from bot.documents import history_text
from bot.inquiries import note_marks, rules
from bot.inquiries.recording import changed_case, record, record_and_deliver
from bot.inquiries.rules import Action
from bot.messaging.addresses import Address
from bot.messaging.incoming import MAX_TEXT, Said, text_too_long
from bot.messaging.markup import as_plain
from bot.records import events
from bot.records.actor import Clerk, Owner
from bot.records.case import Case
from bot.records.events import Writing
from bot.records.outcome import Outcome, TakenAsNote
from locales.translator import translator
from storage import files, history, inquiry_changes
from tariffs.problems import Problem

AnyWriting = TypeVar("AnyWriting", bound=Writing)


async def write_to_owner(
    tx: Transaction, clerk: Clerk, case: Case, said: Said, chat: Address = ""
) -> Outcome:
    """Pass a clerk's message on. What looks internal never is: it becomes a note, or is refused.

    `chat` is where the clerk has written it, if in a chat.
    """
    if note_marks.is_marked(said.text):
        noted = await add_note(tx, clerk, case, said, chat)
        return replace(noted, warnings=(TakenAsNote(),))
    if note_marks.looks_internal(said.text):
        raise Problem("Not sent: I do not know that command. For a note, begin with /notiz.")
    try:
        rules.require(clerk, case, Action.WRITE, tx.today)
    except Problem as why:
        raise Problem("Not sent. {why}", why=why) from None
    event = _event(events.MessageToOwner, _checked(said))
    return await record_and_deliver(tx, clerk, case.id, event, _origin(chat, said.origin))


async def add_note(
    tx: Transaction, clerk: Clerk, case: Case, said: Said, chat: Address = ""
) -> Outcome:
    rules.require(clerk, case, Action.NOTE, tx.today)
    unmarked = replace(said, text=note_marks.without_mark(said.text))
    event = _event(events.Note, _checked(unmarked))
    return await record_and_deliver(tx, clerk, case.id, event, _origin(chat, said.origin))


async def write_to_staff(
    tx: Transaction, owner: Owner, case: Case, messages: Sequence[Said]
) -> Outcome:
    """Pass an owner's messages on. If staff were waiting for them, the case is theirs again."""
    rules.require(owner, case, Action.WRITE, tx.today)
    for said in messages:
        _checked(said)
    entries = []
    for said in messages:
        event = _event(events.MessageFromOwner, said)
        entries.append(await record(tx, owner, case.id, event, _origin(owner.chat, said.origin)))
        await _attach(tx, case, said)
    if case.status == "waiting":
        await record(tx, owner, case.id, events.StatusChanged(status="in_progress"))
    return await routing.deliver_from_owner(tx, await changed_case(tx, case.id), entries)


async def _attach(tx: Transaction, case: Case, said: Said) -> None:
    """Add the message's file to the case, unless only its caption has been edited."""
    file = said.file
    if file is None:
        return
    is_attached = any(
        earlier.name == file.name and earlier.size == file.size for earlier in case.attachments
    )
    if not (said.corrects and is_attached):
        await inquiry_changes.add_attachment(tx.db, case.id, file.model_dump_json())
        await files.assign(tx.db, file.local_id, case.id)


def _checked(said: Said) -> Said:
    if not (said.text or said.file):
        raise Problem("That was empty.")
    if len(as_plain(said.text)) > MAX_TEXT:
        raise text_too_long()
    return said


def _event(kind: type[AnyWriting], said: Said) -> AnyWriting:
    return kind(
        text=said.text,
        file=said.file,
        album=said.album,
        quote=said.quote,
        forwarded_from=said.forwarded_from,
        corrects=said.corrects,
    )


def _origin(chat: Address, message_id: int | None) -> str | None:
    return None if message_id is None else f"{chat} {message_id}"


async def find_message(
    tx: Transaction, chat: Address, message_id: int
) -> tuple[Case, Writing] | None:
    """The case that a chat message went into and what it became there, for tracing an edit."""
    found = await history.find_origin(tx.db, _origin(chat, message_id) or "")
    if found is None:
        return None
    case_id, entry_id = found
    case = await loading.by_id(tx.db, case_id)
    assert case
    event = next(entry.event for entry in case.history if entry.id == entry_id)
    return (case, event) if isinstance(event, Writing) else None


def is_unchanged(tx: Transaction, recorded: Writing, said: Said) -> bool:
    """Whether an edited message still says what is on record, which may itself be a correction.

    They are compared as worded, because earlier releases stored only that.
    """
    tr = translator(tx.settings.language)
    as_new = _event(Writing, said)
    as_correction = _event(Writing, replace(said, corrects=True))
    return history_text.writing_with_file(tr, recorded) in (
        history_text.writing_with_file(tr, as_new),
        history_text.writing_with_file(tr, as_correction),
    )
