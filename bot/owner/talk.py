"""What an owner writes to the staff. Where it is unclear whom a message is for, they are asked."""

from bot.chat.actions import Command
from bot.chat.events import Incoming, Receipt, Said, Typed, Unusable
from bot.chat.markup import clipped, lines, paragraphs
from bot.chat.messages import command_button, in_rows
from bot.dialogue import engine, uploads, words
from bot.dialogue.state import Conversation, ForStaff
from bot.inquiries import matching, talk
from bot.owner.turn import OwnerTurn, button_for
from storage import inquiries
from storage.inquiries import Inquiry

_RECENT_SECONDS = 14 * 86_400
_MOST_CHOICES = 5
_MOST_HELD = 20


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
    turn.conversation.next_text = ForStaff(reference=reference)
    turn.ask(text, [[command_button(turn.tr("Cancel"), "abbrechen")]])


async def send_held(turn: OwnerTurn, reference: str) -> None:
    inquiry, held = await turn.own_inquiry(reference), turn.conversation.held
    turn.conversation.held = []
    if held:
        await _pass_on(turn, inquiry, held)
    else:
        turn.receipt = Receipt(toast=turn.tr("That button is out of date."))


async def take(turn: OwnerTurn, incoming: Incoming) -> bool:
    """Deal with what is, or may be, for the staff. False leaves it to commands and dialogue."""
    conversation, said = turn.conversation, incoming.event
    purpose = conversation.next_text
    if purpose != "for_form":  # a choice holds for one turn
        conversation.next_text = "unclear"
    if isinstance(purpose, ForStaff) and turn.event == Command("abbrechen"):
        turn.tell(turn.tr("Cancelled."))
        return True
    if isinstance(purpose, ForStaff) and isinstance(said, Unusable):
        _await_message(turn, purpose.reference, "⚠️ " + turn.tr(engine.UNUSABLE[said.what]))
        return True
    if not isinstance(said, Said) or said == Typed(""):
        return False
    inquiry, role = await matching.quoted(turn.tx.db, incoming)
    if inquiry and role == "to_owner" and inquiry.chat == turn.chat:
        await _pass_on(turn, inquiry, [said])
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
        evident = [] if turn.form or purpose == "joins_held" else recent
    if len(evident) == 1:
        await _pass_on(turn, evident[0], [said])
    elif own and (recent or not turn.form):
        _ask(turn, [i for i in own if i.open or i in recent] or own, said)
    else:  # the talk is long past
        conversation.next_text = "for_form"
        turn.event = engine.interpret(turn, said)
        return False
    return True


def _ask(turn: OwnerTurn, choices: list[Inquiry], said: Said) -> None:
    tr, held = turn.tr, turn.conversation.held
    if len(choices) == 1:
        reference = choices[0].reference
        question = tr("Is this a message about your inquiry {reference}?", reference=reference)
        buttons = [button_for(choices[0], tr("Send it to the operator"), "senden", words=words.YES)]
    else:
        question = tr("Which of your inquiries is this message about?")
        buttons = [
            button_for(i, clipped(f"{i.reference}, {i.address}", 40), "senden")
            for i in choices[-_MOST_CHOICES:]
        ]
    for_form = command_button(tr("Use it for the form"), "formular", words=words.NO)
    buttons.append(for_form if turn.form else turn.new_estimate())
    turn.conversation.next_text = "joins_held"
    if len(held) < _MOST_HELD:
        held.append(said)
    else:
        question = "⚠️ " + tr("I cannot hold any more. Please choose first.")
    quotes = (f"📎 {h.file.name}" if h.file else f"«{clipped(h.text, 150)}»" for h in held)
    if uploads.first_of_album(turn, said.album, question):
        turn.ask(paragraphs(lines(*quotes), question), in_rows(buttons))


async def _pass_on(turn: OwnerTurn, inquiry: Inquiry, messages: list[Said]) -> None:
    tr, conversation, reference = turn.tr, turn.conversation, inquiry.reference
    album = messages[0].album if len(messages) == 1 else None
    refusals = {said: said.file and uploads.refusal(tr, said.file) for said in messages}
    refused = next(filter(None, refusals.values()), None)
    if accepted := [said for said in messages if not refusals[said]]:
        await talk.from_owner(turn.tx, inquiry, accepted)
        conversation.next_text = "unclear"
        if uploads.first_of_album(turn, album, reference):
            turn.tell("✓ " + tr("Passed on to the operator ({reference}).", reference=reference))
        if album and conversation.album:
            conversation.album.reference = reference
    if refused and uploads.first_of_album(turn, album, refused):
        _await_message(turn, reference, "⚠️ " + refused)
