"""Messages that may be for the staff or for the form. They are held until the owner says which."""

from bot.cases import loading
from bot.chat.owner.owner_turn import OwnerTurn, button_for
from bot.dialogue import beginnings, uploads, words
from bot.dialogue.state import JoinsHeld, NextText
from bot.messaging.incoming import Said
from bot.messaging.markup import as_plain, clipped, lines, paragraphs
from bot.messaging.messages import Button, command_button, flat, in_rows
from bot.records.case import Case

_MOST_CHOICES = 5
_MOST_IN_A_BATCH = 20
_MOST_BATCHES = 10
_MOST_DIGITS = 18
_LABEL_LENGTH = 40
_QUOTE_LENGTH = 150


def release(turn: OwnerTurn, batch: str) -> list[Said]:
    """Take the messages of a batch out. It has none if it was sent or discarded before.

    The first release had only one batch, which its buttons do not name. It has the number 0.
    """
    number = int(batch[:_MOST_DIGITS]) if batch.isdecimal() else 0
    return turn.conversation.held.pop(number, [])


def replace_edited(turn: OwnerTurn, origin: int, edited: Said) -> bool:
    """Put an edit in the place of a held message. Returns False if that message is not held."""
    for messages in turn.conversation.held.values():
        for position, earlier in enumerate(messages):
            if earlier.origin == origin:
                messages[position] = edited
                return True
    return False


def _new_batch(turn: OwnerTurn) -> int:
    """Its number follows the clock, so that an old button never names a later batch."""
    batches = turn.conversation.held
    batch = max(int(turn.tx.timestamp), max(batches, default=0) + 1)
    batches[batch] = []
    for oldest in sorted(batches)[:-_MOST_BATCHES]:
        del batches[oldest]
    return batch


async def offer_to_pass_on(turn: OwnerTurn, said: Said) -> None:
    """Add buttons under a canned answer, since the question may have been meant for a person."""
    cases = (await loading.of_chat(turn.tx.db, turn.chat))[-_MOST_CHOICES:]
    reply = turn.replies[0]
    leads_to_the_team = turn.conversation.side or turn.ask_the_team() in flat(reply.buttons)
    if not cases and leads_to_the_team:
        return
    batch = _new_batch(turn)
    turn.conversation.held[batch].append(said)
    label = turn.tr("Send it to the operator")
    buttons = [
        button_for(case, f"{label} ({case.reference})", "senden", str(batch)) for case in cases
    ]
    if not buttons:
        buttons = [turn.ask_the_team(str(batch))]
    turn.replies[0] = reply.model_copy(update={"buttons": reply.buttons + in_rows(buttons)})
    turn.conversation.buttons += buttons


def ask_the_team(turn: OwnerTurn, argument: str) -> None:
    """/frage. Its argument is a network, the question itself, or the batch that holds it."""
    if argument.isdecimal():
        argument = lines(*(as_plain(said.text) for said in release(turn, argument)))
    beginnings.begin_question(turn, argument)


def hold_and_ask(turn: OwnerTurn, cases: list[Case], said: Said, purpose: NextText) -> None:
    """Hold the message, and ask whether it is about one of these cases."""
    tr = turn.tr
    batch = purpose.batch if isinstance(purpose, JoinsHeld) else _new_batch(turn)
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
            for case in cases[-_MOST_CHOICES:]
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
