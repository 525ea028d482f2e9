"""One turn of a conversation: what it replies, and what it wants done."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime

from bot.dialogue import screens, statements, words
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Answers, Doubt, Hint
from bot.dialogue.questions import customer_questions
from bot.dialogue.state import Conversation, Form, Goal
from bot.messaging.command_spec import CommandSpec
from bot.messaging.incoming import Receipt
from bot.messaging.markup import paragraphs
from bot.messaging.messages import Button, Keyboard, Pdf, Screen, command_button, flat
from bot.records.statuses import KINDS
from bot.settings import Settings
from locales.translator import Translator
from tariffs.building import Building
from tariffs.catalogue import Catalogue


@dataclass(frozen=True)
class Submit:
    """The owner has sent the form, which is to be filed."""

    filled: FilledForm


@dataclass(frozen=True)
class Follow:
    """The owner subscribes to a network's price changes, for a building or without one."""

    network: str
    building: Building | None


@dataclass(frozen=True)
class Dropout:
    """A form was given up at that step, which is counted for the staff's figures."""

    network: str
    step: str


@dataclass(frozen=True)
class MaybeForStaff:
    """The message got a canned answer or none, and may be meant for a person."""


Effect = Submit | Follow | Dropout | MaybeForStaff
"""What the dialogue wants done. It has no database, so its caller does that."""

_SHOWS_PRICES = ("estimate", "summary")


def with_tariff(catalogue: Catalogue, networks: Sequence[str], today: date) -> list[str]:
    """Returns those of the networks whose first tariff has come into force."""
    return [network for network in networks if catalogue.versions(network)[0].valid_from <= today]


@dataclass(kw_only=True)
class Turn:
    """What the dialogue needs to handle one event, and what it has made of it so far."""

    conversation: Conversation
    tr: Translator
    now: datetime
    settings: Settings
    catalogue: Catalogue
    networks: list[str]
    """The networks that are served and have a tariff today."""
    commands: Sequence[CommandSpec]
    earlier: Mapping[str, str] = field(default_factory=dict)
    """The name and contact of the owner's last inquiry, which the form offers again."""
    on_web: bool = False
    replies: list[Screen | Pdf] = field(default_factory=list)
    effects: list[Effect] = field(default_factory=list)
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
        """Returns the screen of the form's step. The staff's forms override this."""
        return screens.screen(filled)

    def new_form(self, goal: Goal, network: str | None) -> Form:
        """Makes an empty form. Its id follows the clock, so it is unique even after an erasure."""
        now = self.now.timestamp()
        milliseconds = int(now * 1000)
        self.conversation.last_form = max(self.conversation.last_form + 1, milliseconds)
        answers = {"network": network} if network in self.networks else {}
        return Form(id=f"{self.conversation.last_form:x}", goal=goal, answers=answers, touched=now)

    def reply(self, message: Screen | Pdf) -> None:
        """Replies with something that is no step of a form. Its buttons can then be typed."""
        self.conversation.buttons = flat(message.buttons)
        self.replies.append(message)

    def show(self, lead: str = "", warning: str = "", screen: Screen | None = None) -> None:
        """Replies with the open form's screen, in one message with what leads up to it."""
        form = self.form
        assert form
        form.touched = self.now.timestamp()
        filled = self.filled(form)
        if form.said and screen is None:
            filled, trouble = self._take_statements(filled)
            if isinstance(trouble, Doubt) and filled.question:
                form.doubts = trouble.values
                screen = screens.question_screen(filled, filled.question, trouble)
            elif isinstance(trouble, Hint):
                warning = trouble.text
        if form is self.conversation.side and not (filled.question or form.inquiring):
            self._show_result(filled, lead)
            return
        if screen is None:
            form.doubts = []
            screen = self.screen_of(filled)
        step = filled.step
        if step in _SHOWS_PRICES and not form.straight:
            warning = paragraphs(warning, self._note_prices(filled))
        self.conversation.offered = None
        self.conversation.buttons = []
        form.buttons = flat(screen.buttons)
        self.replies.append(
            screen.model_copy(update={"lead": lead, "warning": warning, "step": step})
        )

    def _note_prices(self, filled: FilledForm) -> str:
        """Records which prices the owner sees, and returns a warning if they saw others before."""
        seen_before = filled.form.prices_seen
        filled.form.prices_seen = filled.prices
        if seen_before in ("", filled.form.prices_seen):
            return ""
        return self.tr("The prices have changed since your last estimate.")

    def _show_result(self, filled: FilledForm, lead: str) -> None:
        """Closes a customer's form with its result, which can still become a request."""
        form = filled.form
        self.close_side()
        self.conversation.answered = form
        form.buttons = []
        label = self.tr("Send this request to the team")
        send = command_button(label, "antrag", form.id, icon="✉️", role="main")
        additions = {
            "lead": lead,
            "page_title": self.tr(KINDS[form.goal]),
            "buttons": [[send], *self.onward()],
        }
        self.reply(customer_questions.result(filled.answers).model_copy(update=additions))

    def _take_statements(self, filled: FilledForm) -> tuple[FilledForm, Hint | Doubt | None]:
        """Turns what earlier messages have said into answers, as far as the form gets.

        It stops at a statement that the owner must be asked about, and also returns why.
        """
        form = filled.form
        while question := next((q for q in filled.questions if q.id in form.said), None):
            verdict = statements.judge(filled, question, form.said.pop(question.id))
            if isinstance(verdict, str):
                statements.store(filled, question, verdict)
            elif verdict:
                if question is not filled.question:
                    form.focus = question.id
                    form.editing = True
                return self.filled(form), verdict
            filled = self.filled(form)
        return filled, None

    def close_side(self) -> None:
        """Closes the customer's form, so that the main form's buttons work again."""
        self.conversation.side = None
        if form := self.form:
            form.buttons = flat(screens.screen(self.filled(form)).buttons)

    def onward(self) -> Keyboard:
        """Returns the way back into an open form, to go under a reply that is not part of it."""
        if not self.form:
            return []
        label = self.tr("Continue with the form")
        return [[command_button(label, "weiter", words=words.CONTINUE, icon="▶️")]]

    def ask_the_team(self, batch: str = "") -> Button:
        """Makes the button that begins a question to the staff, with that held message in it."""
        return command_button(self.tr("Question for the team"), "frage", batch, icon="💬")

    def new_estimate(self) -> Button:
        return command_button(self.tr("New estimate"), "start", words="@say.new")

    def show_aside(self, screen: Screen) -> None:
        """Replies with a screen beside the form. An open question stays open."""
        self.reply(screen.with_buttons(screen.buttons + self.onward()))

    def tell(self, text: str, buttons: Keyboard | None = None) -> None:
        """Replies with a text beside the form. An open question stays open."""
        self.ask(text, (buttons or []) + self.onward())

    def ask(self, text: str, buttons: Keyboard) -> None:
        """Replies with a text and exactly those buttons."""
        self.reply(Screen(text=text, buttons=buttons))

    def lead_on(self, text: str) -> None:
        """Replies with a text and the way into the open form, or into a new one."""
        self.ask(text, self.onward() or [[self.new_estimate()]])

    def refuse_old_button(self) -> None:
        """Says that a button no longer works, and shows where the owner is instead."""
        outdated = self.tr("That button is out of date.")
        self.receipt = Receipt(toast=outdated)
        if self.form:
            self.show(f"{outdated} {self.tr('We are here:')}")
        else:
            self.lead_on(outdated)

    def give_up(self, form: Form | None) -> None:
        """Counts a form as abandoned, if it has got as far as a network."""
        if form and (standing := self.filled(form).standing):
            self.effects.append(Dropout(*standing))
