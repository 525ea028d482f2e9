"""One turn of a conversation: what it replies, and what it wants done."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from bot.dialogue import screens, statements, words
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Answers, Doubt, Hint
from bot.dialogue.questions import customer as customer_questions
from bot.dialogue.state import Conversation, Form, Goal
from bot.messaging.command_spec import CommandSpec
from bot.messaging.incoming import Receipt
from bot.messaging.markup import paragraphs
from bot.messaging.messages import Button, Keyboard, Pdf, Screen, command_button, flat
from bot.settings import Settings
from locales.translator import Translator
from tariffs.building import Building
from tariffs.catalogue import Catalogue


@dataclass(frozen=True)
class Submit:
    filled: FilledForm


@dataclass(frozen=True)
class Follow:
    network: str
    building: Building | None


@dataclass(frozen=True)
class Dropout:
    network: str
    step: str


@dataclass(frozen=True)
class MaybeForStaff:
    """The message got a canned answer or none, and may be meant for a person."""


@dataclass(kw_only=True)
class Turn:
    conversation: Conversation
    tr: Translator
    now: datetime
    settings: Settings
    catalogue: Catalogue
    networks: list[str]
    """Those that are served and have a tariff today."""
    commands: Sequence[CommandSpec]
    earlier: Mapping[str, str] = field(default_factory=dict)
    on_web: bool = False
    replies: list[Screen | Pdf] = field(default_factory=list)
    effects: list[Submit | Follow | Dropout | MaybeForStaff] = field(default_factory=list)
    receipt: Receipt = field(default_factory=Receipt)

    @property
    def form(self) -> Form | None:
        """The form that gets the answers."""
        return self.conversation.side or self.conversation.form

    def filled(self, form: Form) -> FilledForm:
        answers = Answers(
            self.tr,
            self.now.date(),
            self.catalogue,
            self.networks,
            form.answers,
            self.earlier,
            self.on_web,
            self.settings.db,
        )
        return FilledForm(form, answers, self.settings)

    def screen_of(self, filled: FilledForm) -> Screen:
        return screens.screen(filled)

    def new_form(self, goal: Goal, network: str | None) -> Form:
        """Ids follow the clock, so they stay unique even after the owner's data was deleted."""
        now = self.now.timestamp()
        self.conversation.last_form = max(self.conversation.last_form + 1, int(now * 1000))
        answers = {"network": network} if network in self.networks else {}
        return Form(id=f"{self.conversation.last_form:x}", goal=goal, answers=answers, touched=now)

    def reply(self, message: Screen | Pdf) -> None:
        self.conversation.buttons = flat(message.buttons)
        self.replies.append(message)

    def show(self, lead: str = "", warning: str = "", screen: Screen | None = None) -> None:
        """Reply with the open form's screen, in one message with what leads up to it."""
        form, conversation = self.form, self.conversation
        assert form
        form.touched = self.now.timestamp()
        filled = self.filled(form)
        if form.said and screen is None:
            filled, trouble = self._take_statements(filled)
            if isinstance(trouble, Doubt) and filled.question:
                form.doubts = trouble.values
                screen = screens.question_screen(filled, filled.question, trouble)
            warning = trouble.text if isinstance(trouble, Hint) else warning
        if form is conversation.side and not (filled.question or form.inquiring):
            self.close_side()
            conversation.answered, form.buttons = form, []
            ask = command_button("✉️ " + self.tr("Send this request to the team"), "antrag", form.id)
            result = customer_questions.result(filled.answers)
            self.reply(result.model_copy(update={"lead": lead, "buttons": [[ask], *self.onward()]}))
            return
        if screen is None:
            form.doubts = []
            screen = self.screen_of(filled)
        if filled.step in ("estimate", "summary") and not form.straight:
            if form.prices_seen not in ("", filled.prices):
                changed = self.tr("The prices have changed since your last estimate.")
                warning = paragraphs(warning, changed)
            form.prices_seen = filled.prices
        conversation.offered = None
        form.buttons, conversation.buttons = flat(screen.buttons), []
        self.replies.append(
            screen.model_copy(update={"lead": lead, "warning": warning, "step": filled.step})
        )

    def _take_statements(self, filled: FilledForm) -> tuple[FilledForm, Hint | Doubt | None]:
        """As far as the form gets, or up to one that the owner must be asked about."""
        form = filled.form
        while question := next((q for q in filled.questions if q.id in form.said), None):
            verdict = statements.judge(filled, question, form.said.pop(question.id))
            if isinstance(verdict, str):
                statements.store(filled, question, verdict)
            elif verdict:
                if question is not filled.question:
                    form.focus, form.editing = question.id, True
                return self.filled(form), verdict
            filled = self.filled(form)
        return filled, None

    def close_side(self) -> None:
        self.conversation.side = None
        if form := self.form:
            form.buttons = flat(screens.screen(self.filled(form)).buttons)

    def onward(self) -> Keyboard:
        """The way back into an open form, under a reply that is not part of it."""
        label = "▶️ " + self.tr("Continue with the form")
        return [[command_button(label, "weiter", words=words.CONTINUE)]] if self.form else []

    def ask_the_team(self, batch: str = "") -> Button:
        return command_button("💬 " + self.tr("Question for the team"), "frage", batch)

    def new_estimate(self) -> Button:
        return command_button(self.tr("New estimate"), "start", words="@say.new")

    def tell(self, text: str, buttons: Keyboard | None = None) -> None:
        """Reply with something beside the form. An open question stays open."""
        self.ask(text, (buttons or []) + self.onward())

    def ask(self, text: str, buttons: Keyboard) -> None:
        self.reply(Screen(text=text, buttons=buttons))

    def lead_on(self, text: str) -> None:
        """Reply with the way into the open form, or into a new one."""
        self.ask(text, self.onward() or [[self.new_estimate()]])

    def give_up(self, form: Form | None) -> None:
        if form and (where := self.filled(form).standing):
            self.effects.append(Dropout(*where))
