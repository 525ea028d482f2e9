"""Messages that may be meant for the staff. They are held until the owner decides."""

from collections.abc import Mapping

from bot.dialogue import beginnings
from bot.dialogue.turn import Turn
from bot.messaging.actions import Command
from bot.messaging.incoming import Said
from bot.messaging.markup import as_plain, lines
from bot.messaging.messages import Button, flat, in_rows

MOST_CHOICES = 5
"""How many of their inquiries an owner gets to choose from."""
_MOST_BATCHES = 10
_LONGEST_NUMBER = 18


def new_batch(turn: Turn) -> int:
    """Begins an empty batch and returns its number, which follows the clock."""
    batches = turn.conversation.held
    batch = max(int(turn.now.timestamp()), max(batches, default=0) + 1)
    batches[batch] = []
    for oldest in sorted(batches)[:-_MOST_BATCHES]:
        del batches[oldest]
    return batch


def release(turn: Turn, batch: str) -> list[Said]:
    """Removes a batch and returns its messages. There are none if it was released before.

    The first release had only one batch, which its buttons do not name. It has the number 0.
    """
    number = int(batch[:_LONGEST_NUMBER]) if batch.isdecimal() else 0
    return turn.conversation.held.pop(number, [])


def offer_to_pass_on(turn: Turn, said: Said, inquiry_ids: Mapping[str, int]) -> None:
    """Adds buttons under a canned answer that send the question to a person instead.

    `inquiry_ids` has the owner's inquiries by reference, oldest first. An owner without any is
    offered a new question to the staff, unless the reply or the open form already leads there.
    """
    reply = turn.replies[0]
    if not inquiry_ids and (turn.conversation.side or turn.ask_the_team() in flat(reply.buttons)):
        return
    batch = new_batch(turn)
    turn.conversation.held[batch].append(said)
    label = turn.tr("Send it to the operator")
    buttons = [
        Button(
            label=f"{label} ({reference})",
            action=Command("senden", f"{reference} {batch}", inquiry_ids[reference]),
        )
        for reference in list(inquiry_ids)[-MOST_CHOICES:]
    ]
    buttons = buttons or [turn.ask_the_team(str(batch))]
    turn.replies[0] = reply.model_copy(update={"buttons": reply.buttons + in_rows(buttons)})
    turn.conversation.buttons += buttons


def ask_the_team(turn: Turn, argument: str) -> None:
    """Begins a question to the staff. The argument is a network, the question, or its batch."""
    if argument.isdecimal():
        argument = lines(*(as_plain(said.text) for said in release(turn, argument)))
    beginnings.begin_question(turn, argument)
