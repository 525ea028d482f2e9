"""Asks whether a chat message is for the staff or for the form, and holds it until then."""

from bot.chat.owner.owner_turn import OwnerTurn, button_for
from bot.dialogue import holding, uploads, words
from bot.dialogue.state import JoinsHeld, NextText
from bot.messaging.incoming import Said
from bot.messaging.markup import as_plain, clipped, lines, paragraphs
from bot.messaging.messages import Button, command_button, in_rows
from bot.records.case import Case

_MOST_IN_A_BATCH = 20
_LABEL_LENGTH = 40
_QUOTE_LENGTH = 150


def replace_edited(turn: OwnerTurn, origin: int, edited: Said) -> bool:
    """Put an edit in the place of a held message. Returns False if that message is not held."""
    for messages in turn.conversation.held.values():
        for position, earlier in enumerate(messages):
            if earlier.origin == origin:
                messages[position] = edited
                return True
    return False


def hold_and_ask(turn: OwnerTurn, cases: list[Case], said: Said, purpose: NextText) -> None:
    """Hold the message, and ask whether it is about one of these cases."""
    tr = turn.tr
    batch = purpose.batch if isinstance(purpose, JoinsHeld) else holding.new_batch(turn)
    held = turn.conversation.held.setdefault(batch, [])
    turn.conversation.next_text = JoinsHeld(batch=batch)
    if len(held) >= _MOST_IN_A_BATCH:
        question = "⚠️ " + tr("I cannot hold any more. Please choose first.")
    else:
        held.append(said)
        question = _question(turn, cases)
    if uploads.first_of_album(turn, said.album, question):
        text = paragraphs(lines(*map(_quoted, held)), question)
        turn.ask(text, in_rows(_choices(turn, cases, str(batch))))
        # A typed "nein" discards them. It has no button of its own.
        turn.conversation.buttons.append(command_button("", "abbrechen", words=words.NO))


def _question(turn: OwnerTurn, cases: list[Case]) -> str:
    if len(cases) > 1:
        return turn.tr("Which of your inquiries is this message about?")
    reference = cases[0].reference
    return turn.tr("Is this a message about your inquiry {reference}?", reference=reference)


def _choices(turn: OwnerTurn, cases: list[Case], batch: str) -> list[Button]:
    tr = turn.tr
    if len(cases) == 1:
        buttons = [button_for(cases[0], tr("Send it to the operator"), "senden", batch, words.YES)]
    else:
        buttons = [
            button_for(
                case, clipped(f"{case.reference}, {case.address}", _LABEL_LENGTH), "senden", batch
            )
            for case in cases[-holding.MOST_CHOICES :]
        ]
    if turn.form:
        buttons.append(command_button(tr("Use it for the form"), "formular", batch, words=words.NO))
    else:
        buttons.append(turn.new_estimate())
    return buttons


def _quoted(said: Said) -> str:
    if said.file:
        return f"📎 {said.file.name}".strip()
    return f"«{clipped(as_plain(said.text), _QUOTE_LENGTH)}»"
