"""The staff's forms: beginning one, and finding the one that a message is for.

In a group the bot sees only replies to its own messages, so a typed answer is a reply to its
question, whose buttons name the form. Each form is one clerk's, and changes nothing until it ends.
"""

import secrets

from bot.chat.staff import form_messages
from bot.chat.staff.form_step import FormStep
from bot.chat.staff.staff_turn import StaffTurn
from bot.chat.staff.task import Task
from bot.chat.staff.task_table import TASKS
from bot.dialogue.state import Form
from bot.messaging.actions import Action, Command, InForm
from bot.messaging.incoming import Incoming, Receipt, Tap, Typed
from bot.messaging.markup import as_plain
from bot.records.events import OfferIssued
from storage import staff_forms
from storage.database import Connection
from storage.staff_forms import StaffForm
from tariffs.problems import Problem

_ID_PREFIX = "t"
"""Begins the id of each staff form. The ids of owners' forms are hexadecimal."""
_RECENT_SECONDS = 3600
_DRAFT_SECONDS = 24 * 3600


def _staff_form_of(action: Action | None) -> str | None:
    if isinstance(action, InForm) and action.form.startswith(_ID_PREFIX):
        return action.form
    return None


async def recently_used(db: Connection, incoming: Incoming, now: float) -> list[StaffForm]:
    """The forms that the sender has worked on in this chat within the last hour."""
    return await staff_forms.of_user(db, incoming.chat, incoming.user, now - _RECENT_SECONDS)


async def form_meant(db: Connection, incoming: Incoming, now: float) -> str | None:
    """The id of the form that a message is for, if any. In a private chat it need be no reply."""
    event = incoming.event
    if isinstance(event, Tap):
        return _staff_form_of(event.action)
    cancels = isinstance(event, Command) and event.name == "abbrechen"
    if isinstance(event, Command) and not cancels:
        return None
    if incoming.quoted and (form_id := _staff_form_of(incoming.quoted.action)):
        return form_id
    is_plain_text = incoming.private and isinstance(event, Typed) and not incoming.quoted
    if cancels or is_plain_text:
        return next((form.id for form in await recently_used(db, incoming, now)), None)
    return None


async def _task(turn: StaffTurn, name: str, case_id: int | None) -> Task:
    case = await turn.case_by_id(case_id) if case_id else None
    if case and case.is_erased:
        raise Problem("The personal data has been deleted.")
    task = TASKS[name](turn, case)
    await task.load()
    return task


def _is_draft_to_keep(task: Task, stored: StaffForm) -> bool:
    """An offer that was sent since, or a day without work, makes the draft a forgotten one."""
    if not task.keeps_draft or task.tx.timestamp - stored.updated_at > _DRAFT_SECONDS:
        return False
    since = task.case.events_since(stored.updated_at)
    if any(isinstance(event, OfferIssued) for event in since):
        return False
    answers = Form.model_validate_json(stored.state).answers
    return not answers.items() <= task.first_answers().items()


async def begin(
    name: str, turn: StaffTurn, argument: str = "", inquiry_id: int | None = None
) -> None:
    """Open a form.

    It replaces the clerk's earlier one of the same kind about the same case, unless that is a draft
    with recent work in it.
    """
    task = await _task(turn, name, inquiry_id)
    chat = turn.incoming.chat
    user = turn.incoming.user
    for earlier in await staff_forms.of_user(turn.tx.db, chat, user, 0):
        if not (earlier.user == user and earlier.task == name and earlier.inquiry_id == inquiry_id):
            continue
        if _is_draft_to_keep(task, earlier):
            still_open = turn.tr(
                "Your draft is still open. To begin anew, tap «{cancel}» first.",
                cancel=turn.tr("Cancel"),
            )
            await FormStep(turn, earlier, task).show(still_open)
            return
        await form_messages.drop(turn, earlier)
    form = Form(
        id=_ID_PREFIX + secrets.token_hex(5),
        answers=task.first_answers(),
        inquiring=True,
        straight=True,
        focus=task.begins_at,
    )
    stored = StaffForm(
        id=form.id,
        chat=chat,
        user=user,
        clerk=turn.clerk,
        task=name,
        inquiry_id=inquiry_id,
        state=form.model_dump_json(),
        updated_at=turn.tx.timestamp,
    )
    await FormStep(turn, stored, task).show()


async def go_on(turn: StaffTurn, form_id: str) -> Receipt:
    incoming = turn.incoming
    stored = await staff_forms.get(turn.tx.db, incoming.chat, form_id)
    if stored is None:
        raise Problem("That form has ended. Nothing was changed or sent by this.")
    if stored.user and incoming.user not in (stored.user, ""):
        raise Problem(
            "{name} is filling in that form. Please begin one of your own.", name=stored.clerk
        )
    try:
        task = await _task(turn, stored.task, stored.inquiry_id)
    except Problem:
        # It can no longer be done. But an anonymous sender may not be the clerk whose form it is.
        if incoming.user:
            await form_messages.drop(turn, stored)
        raise
    step = FormStep(turn, stored, task)
    match incoming.event:
        case Tap(action=action):
            return await step.tap(action)
        case Command():
            return await step.cancel()
        case Typed(text=text):
            return await step.type_in(as_plain(text))
    return await step.type_in("")
