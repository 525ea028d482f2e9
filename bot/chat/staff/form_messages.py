"""Keeping a staff's form to one message in the chat.

Each step is a new message, so that it stands at the bottom, and the step before it is then deleted.
The channel notes the id of each message in the stored form once it has sent it.
"""

from pydantic import Field

from bot.chat.staff.staff_turn import StaffTurn
from bot.dialogue.state import Form
from bot.messaging.actions import InForm
from bot.messaging.incoming import Incoming, Tap
from bot.messaging.messages import Retraction
from storage import staff_forms
from storage.staff_forms import StaffForm


class FormInChat(Form):
    """The state of a staff's form."""

    messages: list[int] = Field(default_factory=list)
    """The ids of its messages that stand in the chat."""


def standing(form: FormInChat, incoming: Incoming) -> list[int]:
    """The ids of the form's messages.

    The one that the clerk has just used may not be on record: after a crash, or if it is from an
    earlier release.
    """
    used = _used_message(form.id, incoming)
    if used is None or used in form.messages:
        return form.messages
    return [*form.messages, used]


def _used_message(form_id: str, incoming: Incoming) -> int | None:
    if isinstance(incoming.event, Tap):
        action = incoming.event.action
        message_id = incoming.message_id
    elif incoming.quoted:
        action = incoming.quoted.action
        message_id = incoming.quoted.message_id
    else:
        return None
    return message_id if isinstance(action, InForm) and action.form == form_id else None


async def drop(turn: StaffTurn, stored: StaffForm) -> None:
    """Remove a form that has no last step, with its messages."""
    await staff_forms.remove(turn.tx.db, stored.id)
    for message_id in standing(FormInChat.model_validate_json(stored.state), turn.incoming):
        await turn.reply(Retraction(message_id=message_id, deletes_text=True))
