"""Leads a clerk through one of the staff's forms, on the owners' questions and readers.

In a group the bot sees only replies to its own messages, so a typed answer is a reply to its
question, whose buttons name the form. Each form is one clerk's, and changes nothing until it ends.
"""

import secrets
from collections import ChainMap
from dataclasses import dataclass, replace

from bot.chat.staff import correcting, deciding, entering, offering, repricing
from bot.chat.staff.staff_turn import StaffTurn
from bot.chat.staff.task import Task
from bot.dialogue import actions, screens, typing_in, words
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Answers
from bot.dialogue.state import Conversation, Form
from bot.dialogue.turn import Turn
from bot.messaging.actions import Action, Command, InForm, tag
from bot.messaging.checksum import checksum
from bot.messaging.incoming import Incoming, Receipt, Tap, Typed
from bot.messaging.markup import as_plain, lines
from bot.messaging.messages import Button, Retraction, Screen, Section, flat, in_rows
from storage import staff_forms
from storage.database import Connection
from storage.staff_forms import StaffForm
from tariffs.problems import Problem

TASKS: dict[str, type[Task]] = {
    "correct": correcting.Correction,
    "offer": offering.Offering,
    "answer": offering.Answer,
    "approved": deciding.Approval,
    "declined": deciding.Refusal,
    "erase": deciding.Erasure,
    "enter": entering.Entering,
    "prices": repricing.Repricing,
}
_MARK = "t"  # begins each id; an owner's are hexadecimal
_AT_HAND_SECONDS = 3600


@dataclass(kw_only=True)
class _FormTurn(Turn):
    task: Task

    def filled(self, form: Form) -> FilledForm:
        given = ChainMap(form.answers, dict(self.task.given))
        answers = Answers(
            self.tr,
            self.now.date(),
            self.catalogue,
            self.networks,
            given,
            database=self.settings.db,
        )
        return FilledForm(form, answers, self.settings, self.task.source)

    def screen_of(self, filled: FilledForm) -> Screen:
        if filled.step == "edit":
            return screens.menu(
                filled, "edit", self.tr("What would you like to change?"), filled.questions
            )
        return screens.question_screen(filled, filled.question) if filled.question else Screen()


def _named(action: Action | None) -> str | None:
    return action.form if isinstance(action, InForm) and action.form.startswith(_MARK) else None


async def at_hand(db: Connection, incoming: Incoming, now: float) -> list[StaffForm]:
    return await staff_forms.of_user(db, incoming.chat, incoming.user, now - _AT_HAND_SECONDS)


async def meant(db: Connection, incoming: Incoming, now: float) -> str | None:
    """The id of the form that this is for, if any. In a private chat it takes no reply."""
    event, quoted = incoming.event, incoming.quoted
    if isinstance(event, Tap):
        return _named(event.action)
    cancels = isinstance(event, Command) and event.name == "abbrechen"
    if quoted and (cancels or not isinstance(event, Command)) and _named(quoted.action):
        return _named(quoted.action)
    if cancels or (incoming.private and isinstance(event, Typed) and not quoted):
        return next((form.id for form in await at_hand(db, incoming, now)), None)
    return None


class _Session:
    def __init__(self, turn: StaffTurn, stored: StaffForm, task: Task) -> None:
        self.staff, self.stored, self.task = turn, stored, task
        self.form = Form.model_validate_json(stored.state)
        self.form.touched = turn.tx.timestamp
        self.turn = _FormTurn(
            conversation=Conversation(form=self.form),
            tr=turn.tr,
            now=turn.tx.now,
            settings=turn.tx.settings,
            catalogue=turn.tx.catalogue,
            networks=task.networks,
            commands=(),
            task=task,
        )

    async def _review(self, filled: FilledForm) -> Screen:
        def button(label: str, verb: str, value: str = "") -> Button:
            return screens.button(filled, "summary", label, verb, value)

        tr, change = self.turn.tr, [button(self.turn.tr("Change answers"), "menu", "edit")]
        change = change if filled.questions else []
        try:
            page = await self.task.review(filled)
        except Problem as problem:
            return Screen(warning=tr.write(problem), buttons=in_rows(change))
        do_it = button("✅ " + tr(self.task.do_it), "send", checksum(str(page)))
        do_it = do_it.model_copy(update={"words": words.YES})
        more = [button(*shortcut) for shortcut in self.task.shortcuts(filled)]
        return page.model_copy(update={"buttons": [[do_it], *in_rows([*more, *change], 2)]})

    async def reply(self) -> None:
        """Send what the step has led to, and keep the form."""
        turn, tr, filled = self.staff, self.staff.tr, self.turn.filled(self.form)
        screen = self.turn.replies[-1]
        assert isinstance(screen, Screen)
        if filled.step == "summary":
            page = await self._review(filled)
            said = {"lead": screen.lead, "warning": lines(screen.warning, page.warning)}
            screen = page.model_copy(update=said)
        about = self.stored.inquiry_id and self.task.inquiry.reference
        head = " · ".join(
            filter(None, ("📝 " + tr(self.task.title), about or "", self.stored.clerk))
        )
        place = "summary" if filled.step == "summary" else tag(filled.step)
        cancel = screens.button(filled, place, "✖️ " + tr("Cancel"), "cancel")
        in_group = screen.asks_for == "text" and not turn.incoming.private
        how = Section(text="↩️ " + tr("Type your answer as a reply to this message."))
        screen = screen.model_copy(
            update={
                "lead": lines(head, screen.lead),
                "sections": [*screen.sections, *[how] * in_group],
                "buttons": [*screen.buttons, [cancel]],
                "role": "form",
            }
        )
        self.form.buttons = flat(screen.buttons)
        state = self.form.model_dump_json(exclude_defaults=True)
        await staff_forms.save(
            turn.tx.db, replace(self.stored, state=state, updated_at=turn.tx.timestamp)
        )
        await turn.tx.send(turn.incoming.reply_to, screen, self.stored.inquiry_id)

    async def _end(self, text: str) -> Receipt:
        turn = self.staff
        await staff_forms.remove(turn.tx.db, self.form.id)
        await turn.reply(text)
        return await self._spent()

    async def _spent(self) -> Receipt:
        """No deletion could find a message that has a name and belongs to no inquiry."""
        incoming, label = self.staff.incoming, "📝 " + self.staff.tr(self.task.title)
        if self.stored.inquiry_id:
            return Receipt(record=f"{label} · {self.task.inquiry.reference}")
        if (
            message_id := incoming.quoted.message_id
            if incoming.quoted
            else isinstance(incoming.event, Tap) and incoming.message_id
        ):
            await self.staff.tx.send(
                incoming.reply_to, Retraction(message_id=message_id, text=label)
            )
        return Receipt()

    async def tap(self, action: Action | None) -> Receipt:
        tr, filled = self.turn.tr, self.turn.filled(self.form)
        assert isinstance(action, InForm)
        if action.verb == "cancel":
            return await self._end(tr("Cancelled. Nothing was changed or sent."))
        if all(button.action != action for button in self.form.buttons):
            return Receipt(toast=tr("That button is out of date."))
        was_at, receipt = filled.step, None
        if action.verb == "send":
            if was_at == "summary" and action in (
                b.action for b in flat((await self._review(filled)).buttons)
            ):
                return await self._end(tr.write(await self.task.finish(filled)))
            self.turn.show(warning=tr("Something has changed meanwhile. Please look again."))
        elif await self.task.on_shortcut(filled, action.verb):
            return Receipt()
        elif not actions.act(self.turn, filled, action):
            self.turn.show()
        if was_at != "summary" or self.stored.inquiry_id:
            receipt = self.turn.receipt
        await self.reply()
        return receipt or await self._spent()

    async def type_in(self, text: str | None) -> Receipt:
        tr, filled, quoted = self.turn.tr, self.turn.filled(self.form), self.staff.incoming.quoted
        buttons, question = self.form.buttons, filled.question if filled.step != "edit" else None
        button = text and words.typed_button(text, buttons)
        if text and not button and not (question and question.read):
            choices = (b for b in buttons if actions.verb_of(b) in ("choose", "open"))
            button = words.nearest_button(text, choices)
        if (
            quoted
            and isinstance(quoted.action, InForm)
            and quoted.action.screen != tag(filled.step)
        ):
            self.turn.show(warning=tr("That was a reply to an earlier question. We are here:"))
        elif button:
            return await self.tap(button.action)
        elif text and question and question.read:
            typing_in.read(self.turn, filled, question, text)
        else:
            self.turn.show(warning=tr("I did not understand that. Please tap one of the buttons."))
        await self.reply()
        return Receipt()


async def _task(turn: StaffTurn, name: str, inquiry_id: int | None) -> Task:
    inquiry = await turn.made_for(inquiry_id) if inquiry_id else None
    if inquiry and inquiry.chat is None:
        raise Problem("The personal data has been deleted.")
    task = TASKS[name](turn, inquiry)
    if not (task.takes_anonymous or turn.incoming.user):
        raise Problem("That cannot be done anonymously. Please write under your own name.")
    return task


async def begin(
    name: str, turn: StaffTurn, argument: str = "", inquiry_id: int | None = None
) -> None:
    """It replaces the clerk's earlier form of the same kind about the same inquiry."""
    task, db, incoming = await _task(turn, name, inquiry_id), turn.tx.db, turn.incoming
    for earlier in await staff_forms.of_user(db, incoming.chat, incoming.user, 0):
        if (earlier.user, earlier.task, earlier.inquiry_id) == (incoming.user, name, inquiry_id):
            await staff_forms.remove(db, earlier.id)
    form = Form(
        id=_MARK + secrets.token_hex(5), inquiring=True, straight=True, focus=task.begins_at
    )
    state, now = form.model_dump_json(), turn.tx.timestamp
    stored = StaffForm(
        form.id, incoming.chat, incoming.user, turn.clerk, name, inquiry_id, state, now
    )
    session = _Session(turn, stored, task)
    session.turn.show()
    await session.reply()


async def go_on(turn: StaffTurn, form_id: str) -> Receipt:
    incoming, event = turn.incoming, turn.incoming.event
    if not (stored := await staff_forms.get(turn.tx.db, incoming.chat, form_id)):
        raise Problem("That form has ended. Nothing was changed or sent by this.")
    if stored.user and incoming.user not in (stored.user, ""):
        raise Problem(
            "{name} is filling in that form. Please begin one of your own.", name=stored.clerk
        )
    try:
        task = await _task(turn, stored.task, stored.inquiry_id)
    except Problem:
        if incoming.user:
            await staff_forms.remove(turn.tx.db, form_id)
        raise
    session = _Session(turn, stored, task)
    if isinstance(event, Tap):
        return await session.tap(event.action)
    if isinstance(event, Command):
        return await session.tap(InForm(form_id, "", "cancel"))
    return await session.type_in(as_plain(event.text) if isinstance(event, Typed) else None)
