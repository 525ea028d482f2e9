"""An owner's own data: as a file, and deleting it."""

from bot.cases import owner_data
from bot.chat.owner.owner_turn import OwnerTurn
from bot.dialogue import words
from bot.dialogue.state import Conversation
from bot.inquiries import erasing
from bot.messaging.messages import command_button


async def download(turn: OwnerTurn, _: str) -> None:
    tx = turn.tx
    file = await owner_data.as_file(tx.db, turn.tr, tx.today, turn.chat, turn.conversation)
    await tx.send(turn.chat, file)


async def delete(turn: OwnerTurn, confirmed: str) -> None:
    tr = turn.tr
    if confirmed and turn.conversation == Conversation():
        turn.forget = True  # This is a double tap, after the first has deleted everything.
    elif confirmed and turn.was_offered():
        await erasing.erase_owner(turn.tx, turn.actor)
        turn.forget = True
        gone = tr("Your data has been deleted. You can delete this chat yourself in Telegram.")
        turn.ask(gone, [])
    else:
        _ask_before_deleting(turn)


def _ask_before_deleting(turn: OwnerTurn) -> None:
    """The button carries the time, so that one from an earlier question does not count."""
    tr = turn.tr
    moment = str(int(turn.tx.timestamp))
    yes = command_button(
        tr("Yes, delete everything"), "loeschen", moment, words=f"@say.delete|{words.YES}"
    )
    no = command_button(tr("No"), "privacy", words=words.NO)
    question = tr(
        "Shall I delete all your data? Your form, inquiries and subscriptions are then gone "
        "for good, and open inquiries will not be dealt with."
    )
    turn.ask(question, [[yes], [no]])
