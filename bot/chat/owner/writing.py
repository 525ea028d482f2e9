"""What an owner writes to the staff. Where it is unclear whom a message is for, they are asked."""

from dataclasses import replace
from typing import Literal

from bot.chat.owner.owner_turn import OwnerTurn, button_for
from bot.dialogue import beginnings, engine, uploads, words
from bot.dialogue.state import Conversation, ForStaff, JoinsHeld, NextText
from bot.inquiries import correspondence, matching
from bot.messaging.actions import Command
from bot.messaging.incoming import Edited, Incoming, Receipt, Said, Unusable
from bot.messaging.markup import as_plain, clipped, lines, paragraphs
from bot.messaging.messages import command_button, flat, in_rows
from storage import inquiries
from storage.inquiries import Inquiry
from tariffs.problems import Problem

_RECENT_SECONDS = 14 * 86_400
_MOST_CHOICES = 5
_MOST_HELD = 20
_MOST_BATCHES = 10


def note_staff_wrote(conversation: Conversation) -> None:
    """A "ja" may now be meant for the clerk, and not for the button before."""
    conversation.buttons = []
    if conversation.next_text == "for_form":
        conversation.next_text = "unclear"


async def begin(turn: OwnerTurn, reference: str) -> None:
    reference = (await turn.own_inquiry(reference)).reference
    text = turn.tr(
        "Please type your message about {reference}. You can also send a PDF or a photo.",
        reference=reference,
    )
    _await_message(turn, reference, text)


def _await_message(turn: OwnerTurn, reference: str, text: str) -> None:
    settled = turn.conversation.next_text == "for_form"
    otherwise: Literal["for_form", "unclear"] = "for_form" if settled else "unclear"
    turn.conversation.next_text = ForStaff(reference=reference, otherwise=otherwise)
    turn.ask(text, [[command_button(turn.tr("Cancel"), "abbrechen")]])


def release(turn: OwnerTurn, batch: str) -> list[Said]:
    return turn.conversation.held.pop(int(batch[:18]) if batch.isdecimal() else 0, [])


async def send_held(turn: OwnerTurn, argument: str) -> None:
    reference, _, batch = argument.partition(" ")
    inquiry = await turn.own_inquiry(reference)
    if held := release(turn, batch):
        await _pass_on(turn, inquiry, held)
    else:
        turn.receipt = Receipt(toast=turn.tr("That message has been sent or discarded already."))


async def take(turn: OwnerTurn, incoming: Incoming) -> bool:
    """Deal with what is, or may be, for the staff. False leaves it to commands and dialogue."""
    conversation, said = turn.conversation, incoming.event
    purpose = conversation.next_text
    if not isinstance(purpose, str):  # it holds for one turn
        conversation.next_text = purpose.otherwise if isinstance(purpose, ForStaff) else "unclear"
    if isinstance(purpose, JoinsHeld) and turn.event == Command("abbrechen"):
        conversation.held.pop(purpose.batch, None)
        turn.lead_on(turn.tr("All right, I will not send it."))
        return True
    if isinstance(purpose, ForStaff) and turn.event == Command("abbrechen"):
        turn.tell(turn.tr("Cancelled."))
        return True
    if isinstance(purpose, ForStaff) and isinstance(said, Unusable):
        _await_message(turn, purpose.reference, "⚠️ " + turn.tr(engine.UNUSABLE[said.what]))
        return True
    if isinstance(said, Edited):
        conversation.next_text = purpose
        return await _correct(turn, said)
    if not isinstance(said, Said) or not (said.text or said.file):
        return False
    if (replied := await matching.replied_to(turn.tx.db, incoming)).role == "to_owner":
        inquiry = await inquiries.by_id(turn.tx.db, replied.inquiry_id)
        if not inquiry or inquiry.chat != turn.chat:
            raise Problem("Not passed on: I no longer have that inquiry. See /status.")
        await _pass_on(turn, inquiry, [await matching.with_context(turn.tx.db, said, replied)])
        return True
    if turn.form and purpose == "for_form":
        return False
    if turn.event != said:
        return False  # it is a button's label
    own = await inquiries.of_chat(turn.tx.db, turn.chat)
    recent = [i for i in own if turn.tx.timestamp - i.talked_at < _RECENT_SECONDS]
    album = conversation.album
    if isinstance(purpose, ForStaff):
        evident = [i for i in own if i.reference == purpose.reference]
    elif album and album.id == said.album:
        evident = [i for i in own if i.reference == album.reference]
    else:
        evident = [] if turn.form or isinstance(purpose, JoinsHeld) else recent
    if len(evident) == 1:
        await _pass_on(turn, evident[0], [said])
    elif own and (recent or not turn.form):
        _ask(turn, [i for i in own if i.open or i in recent] or own, said, purpose)
    else:  # the talk is long past
        conversation.next_text = "for_form"
        turn.event = engine.interpret(turn, said)
        return False
    return True


async def _correct(turn: OwnerTurn, edit: Edited) -> bool:
    """False if the message was not one for the staff."""
    said = edit.now
    if not isinstance(said, Said):
        return False
    for held in turn.conversation.held.values():
        if any(earlier.origin == edit.origin for earlier in held):
            held[:] = [said if earlier.origin == edit.origin else earlier for earlier in held]
            return True
    found = await correspondence.edited(turn.tx, turn.chat, edit)
    if found and not correspondence.is_unchanged(turn.tx, found[1], said):
        await _pass_on(turn, found[0], [replace(said, corrects=True)])
    return bool(found)


def _new_batch(turn: OwnerTurn) -> int:
    batches = turn.conversation.held
    batches[batch := max([int(turn.tx.timestamp), *(number + 1 for number in batches)])] = []
    for oldest in sorted(batches)[:-_MOST_BATCHES]:
        del batches[oldest]
    return batch


async def offer_to_pass_on(turn: OwnerTurn, said: Said) -> None:
    """Under a canned answer: the question may be about an inquiry, or for a person."""
    own = (await inquiries.of_chat(turn.tx.db, turn.chat))[-_MOST_CHOICES:]
    reply, label = turn.replies[0], turn.tr("Send it to the operator")
    if not own and (
        turn.conversation.side or any(b == turn.ask_the_team() for b in flat(reply.buttons))
    ):
        return
    turn.conversation.held[batch := _new_batch(turn)].append(said)
    buttons = [button_for(i, f"{label} ({i.reference})", "senden", str(batch)) for i in own]
    buttons = buttons or [turn.ask_the_team(str(batch))]
    turn.replies[0] = reply.model_copy(update={"buttons": reply.buttons + in_rows(buttons)})
    turn.conversation.buttons += buttons


def ask_the_team(turn: OwnerTurn, argument: str) -> None:
    """With a network, the question itself, or the batch that holds it."""
    held = lines(*(as_plain(said.text) for said in release(turn, argument)))
    beginnings.begin_question(turn, held if argument.isdecimal() else argument)


def _ask(turn: OwnerTurn, choices: list[Inquiry], said: Said, purpose: NextText) -> None:
    batch = purpose.batch if isinstance(purpose, JoinsHeld) else _new_batch(turn)
    tr, held = turn.tr, turn.conversation.held.setdefault(batch, [])
    if len(choices) == 1:
        reference = choices[0].reference
        question = tr("Is this a message about your inquiry {reference}?", reference=reference)
        buttons = [
            button_for(
                choices[0], tr("Send it to the operator"), "senden", str(batch), words=words.YES
            )
        ]
    else:
        question = tr("Which of your inquiries is this message about?")
        buttons = [
            button_for(i, clipped(f"{i.reference}, {i.address}", 40), "senden", str(batch))
            for i in choices[-_MOST_CHOICES:]
        ]
    for_form = command_button(tr("Use it for the form"), "formular", str(batch), words=words.NO)
    buttons.append(for_form if turn.form else turn.new_estimate())
    turn.conversation.next_text = JoinsHeld(batch=batch)
    if len(held) < _MOST_HELD:
        held.append(said)
    else:
        question = "⚠️ " + tr("I cannot hold any more. Please choose first.")
    quotes = (
        f"📎 {h.file.name}".strip() if h.file else f"«{clipped(as_plain(h.text), 150)}»"
        for h in held
    )
    if uploads.first_of_album(turn, said.album, question):
        turn.ask(paragraphs(lines(*quotes), question), in_rows(buttons))
        turn.conversation.buttons.append(command_button("", "abbrechen", words=words.NO))


async def _pass_on(turn: OwnerTurn, inquiry: Inquiry, messages: list[Said]) -> None:
    tr, conversation, reference = turn.tr, turn.conversation, inquiry.reference
    album = messages[0].album if len(messages) == 1 else None
    refusals = {
        said: said.file and uploads.refusal(tr, said.file, recordings=True) for said in messages
    }
    refused = next(filter(None, refusals.values()), None)
    if accepted := [said for said in messages if not refusals[said]]:
        if await correspondence.from_owner(turn.tx, inquiry, accepted):
            text = "✓ " + tr("Passed on to the operator ({reference}).", reference=reference)
        else:
            text = tr(correspondence.WAITS, reference=reference)
        if any(said.stilled for said in accepted):
            text = lines(text, tr(correspondence.STILLED))
        conversation.next_text = "unclear"
        if uploads.first_of_album(turn, album, reference):
            turn.tell(text)
        if album and conversation.album:
            conversation.album.reference = reference
    if refused and uploads.first_of_album(turn, album, refused):
        captioned = any(said.text for said in messages if refusals[said])
        more = tr("Its caption has not been passed on either.") if captioned else ""
        _await_message(turn, reference, lines("⚠️ " + refused, more))
