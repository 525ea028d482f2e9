"""What an owner writes to the staff. Where it is unclear whom a message is for, they are asked."""

from dataclasses import replace
from typing import Literal

from bot.cases import loading
from bot.chat import quoting
from bot.chat.owner import held
from bot.chat.owner.owner_turn import OwnerTurn
from bot.dialogue import engine, holding, uploads
from bot.dialogue.state import Conversation, ForStaff, JoinsHeld, NextText
from bot.documents import outcome_text
from bot.inquiries import correspondence, rules
from bot.messaging.actions import Command
from bot.messaging.incoming import ONLY_FIRST_OF_LIVE, Edited, Incoming, Receipt, Said, Unusable
from bot.messaging.markup import lines
from bot.messaging.messages import command_button
from bot.records.case import Case
from locales.translator import translator
from tariffs.problems import Problem

_RECENT_SECONDS = 14 * 86_400
"""For so long after staff and owner have written, a message is taken to continue their talk."""


def note_staff_wrote(conversation: Conversation) -> None:
    """Forget the last buttons: a "ja" may now be meant for the clerk."""
    conversation.buttons = []
    if conversation.next_text == "for_form":
        conversation.next_text = "unclear"


async def begin(turn: OwnerTurn, reference: str) -> None:
    case = await turn.own_case(reference)
    text = turn.tr(
        "Please type your message about {reference}. You can also send a PDF or a photo.",
        reference=case.reference,
    )
    _await_message(turn, case.reference, text)


def _await_message(turn: OwnerTurn, reference: str, text: str) -> None:
    was_for_form = turn.conversation.next_text == "for_form"
    otherwise: Literal["for_form", "unclear"] = "for_form" if was_for_form else "unclear"
    turn.conversation.next_text = ForStaff(reference=reference, otherwise=otherwise)
    turn.ask(text, [[command_button(turn.tr("Cancel"), "abbrechen")]])


async def send_held(turn: OwnerTurn, argument: str) -> None:
    reference, _, batch = argument.partition(" ")
    case = await turn.own_case(reference)
    if messages := holding.release(turn, batch):
        await _pass_on(turn, case, messages)
    else:
        turn.receipt = Receipt(toast=turn.tr("That message has been sent or discarded already."))


async def take_if_for_staff(turn: OwnerTurn, incoming: Incoming) -> bool:
    """Deal with what is, or may be, for the staff. Returns False to leave it to the dialogue."""
    said = incoming.event
    purpose = turn.conversation.next_text
    if isinstance(said, Edited):
        return await _follow_edit(turn, said)
    _reset_next_text(turn.conversation)
    if turn.event == Command("abbrechen") and _cancel(turn, purpose):
        return True
    if isinstance(purpose, ForStaff) and isinstance(said, Unusable):
        _await_message(turn, purpose.reference, "⚠️ " + turn.tr(engine.UNUSABLE[said.what]))
        return True
    if not isinstance(said, Said) or not (said.text or said.file):
        return False
    replied = await quoting.replied_to(turn.tx.db, incoming)
    if replied.role == "to_owner":
        await _reply_to_staff(turn, said, replied)
        return True
    is_for_the_form = turn.form and purpose == "for_form"
    is_a_buttons_label = turn.event != said
    if is_for_the_form or is_a_buttons_label:
        return False
    return await _take_unaddressed(turn, said, purpose)


def _reset_next_text(conversation: Conversation) -> None:
    """A purpose that names a case or a batch holds for one turn only."""
    purpose = conversation.next_text
    if isinstance(purpose, ForStaff):
        conversation.next_text = purpose.otherwise
    elif isinstance(purpose, JoinsHeld):
        conversation.next_text = "unclear"


def _cancel(turn: OwnerTurn, purpose: NextText) -> bool:
    """Returns False if no message was being written, so that it is the form that is cancelled."""
    if isinstance(purpose, JoinsHeld):
        turn.conversation.held.pop(purpose.batch, None)
        turn.lead_on(turn.tr("All right, I will not send it."))
    elif isinstance(purpose, ForStaff):
        turn.tell(turn.tr("Cancelled."))
    return isinstance(purpose, JoinsHeld | ForStaff)


async def _reply_to_staff(turn: OwnerTurn, said: Said, replied: quoting.RepliedTo) -> None:
    case = await loading.by_id(turn.tx.db, replied.inquiry_id)
    if case is None or not rules.has_access(turn.actor, case):
        raise Problem("Not passed on: I no longer have that inquiry. See /status.")
    staff_tr = translator(turn.settings.language)
    await _pass_on(turn, case, [quoting.with_context(staff_tr, case, said, replied)])


async def _take_unaddressed(turn: OwnerTurn, said: Said, purpose: NextText) -> bool:
    """Pass a message on if its case is evident, and ask if it may be about one."""
    cases = await loading.of_chat(turn.tx.db, turn.chat)
    recent = [case for case in cases if turn.tx.timestamp - case.talked_at < _RECENT_SECONDS]
    album = turn.conversation.album
    if isinstance(purpose, ForStaff):
        evident = [case for case in cases if case.reference == purpose.reference]
    elif album and album.id == said.album:
        evident = [case for case in cases if case.reference == album.reference]
    elif turn.form or isinstance(purpose, JoinsHeld):
        evident = []
    else:
        evident = recent
    if len(evident) == 1:
        await _pass_on(turn, evident[0], [said])
        return True
    if cases and (recent or not turn.form):
        likely = [case for case in cases if case.is_open or case in recent]
        held.hold_and_ask(turn, likely or cases, said, purpose)
        return True
    # The talk with the staff is long past.
    turn.conversation.next_text = "for_form"
    turn.event = engine.interpret(turn, said)
    return False


async def _follow_edit(turn: OwnerTurn, edit: Edited) -> bool:
    """Returns False if the edited message was not one for the staff."""
    said = edit.now
    if not isinstance(said, Said):
        return False
    if held.replace_edited(turn, edit.origin, said):
        return True
    found = await correspondence.find_message(turn.tx, turn.chat, edit.origin)
    if found is None:
        return False
    case, recorded = found
    if not correspondence.is_unchanged(turn.tx, recorded, said):
        await _pass_on(turn, case, [replace(said, corrects=True)])
    return True


async def _pass_on(turn: OwnerTurn, case: Case, messages: list[Said]) -> None:
    """Send what can be sent, and say why a file cannot. An album gets each answer only once."""
    album = messages[0].album if len(messages) == 1 else None
    refusals = {
        said: refusal
        for said in messages
        if said.file and (refusal := uploads.refusal(turn.tr, said.file, recordings=True))
    }
    if accepted := [said for said in messages if said not in refusals]:
        await _send(turn, case, accepted, album)
    if not refusals:
        return
    first_refusal = next(iter(refusals.values()))
    if uploads.first_of_album(turn, album, first_refusal):
        text = "⚠️ " + first_refusal
        if any(said.text for said in refusals):
            text = lines(text, turn.tr("Its caption has not been passed on either."))
        _await_message(turn, case.reference, text)


async def _send(turn: OwnerTurn, case: Case, messages: list[Said], album: str | None) -> None:
    conversation = turn.conversation
    outcome = await correspondence.write_to_staff(turn.tx, turn.actor, case, messages)
    text = outcome_text.for_owner_who_wrote(turn.tr, outcome)
    if any(said.was_live for said in messages):
        text = lines(text, turn.tr(ONLY_FIRST_OF_LIVE))
    conversation.next_text = "unclear"
    if uploads.first_of_album(turn, album, case.reference):
        turn.tell(text)
    if album and conversation.album:
        conversation.album.reference = case.reference
