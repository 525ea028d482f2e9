"""One turn of a conversation: what it replies, and what it wants done."""

from dataclasses import dataclass, field

from bot.chat.events import Receipt
from bot.chat.markup import paragraphs
from bot.chat.messages import Button, Keyboard, Pdf, Text, command_button
from bot.dialogue import customer_questions, screens, words
from bot.dialogue.forms import Position
from bot.dialogue.state import Conversation, Form, Goal, World
from tariffs.building import Building


@dataclass(frozen=True)
class Submit:
    position: Position


@dataclass(frozen=True)
class Follow:
    network: str
    building: Building | None


@dataclass(frozen=True)
class Dropout:
    network: str
    step: str


def flat(keyboard: Keyboard) -> list[Button]:
    return [button for row in keyboard for button in row]


@dataclass
class Turn:
    world: World
    conversation: Conversation
    replies: list[Text | Pdf] = field(default_factory=list)
    effects: list[Submit | Follow | Dropout] = field(default_factory=list)
    receipt: Receipt = field(default_factory=Receipt)

    @property
    def form(self) -> Form | None:
        """The form that gets the answers."""
        return self.conversation.side or self.conversation.form

    def new_form(self, goal: Goal, network: str | None) -> Form:
        """Ids follow the clock, so they stay unique even after the owner's data was deleted."""
        now = self.world.now.timestamp()
        self.conversation.last_form = max(self.conversation.last_form + 1, int(now * 1000))
        answers = {"network": network} if network in self.world.networks else {}
        return Form(id=f"{self.conversation.last_form:x}", goal=goal, answers=answers, touched=now)

    def show(self, lead: str = "", screen: Text | None = None) -> None:
        """Reply with the open form's screen, in one message with what leads up to it."""
        form, conversation = self.form, self.conversation
        assert form
        form.touched = self.world.now.timestamp()
        position = Position(self.world, form)
        if form is conversation.side and not position.question:
            conversation.side = None
            conversation.buttons = self.form_buttons()
            self.tell(paragraphs(lead, customer_questions.result(position.scene)))
            return
        if screen is None:
            form.doubts = []
            screen = screens.screen(position)
        if position.step in ("estimate", "summary"):
            if form.prices_seen not in ("", position.prices):
                changed = self.world.tr("The prices have changed since your last estimate.")
                lead = paragraphs(lead, "⚠️ " + changed)
            form.prices_seen = position.prices
        conversation.buttons = flat(screen.buttons)
        self.replies.append(screen.model_copy(update={"text": paragraphs(lead, screen.text)}))

    def form_buttons(self) -> list[Button]:
        form = self.form
        return flat(screens.screen(Position(self.world, form)).buttons) if form else []

    def onward(self) -> Keyboard:
        """The way back into an open form, under a reply that is not part of it."""
        if not self.form:
            return []
        label = "▶️ " + self.world.tr("Continue with the form")
        return [[command_button(label, "weiter", words.CONTINUE)]]

    def new_estimate(self) -> Button:
        return command_button(self.world.tr("New estimate"), "start", "neu|start")

    def tell(self, text: str, buttons: Keyboard | None = None, *, onward: bool = True) -> None:
        """Reply with something beside the form. An open question stays open."""
        keyboard = (buttons or []) + (self.onward() if onward else [])
        self.conversation.aside = flat(keyboard)
        self.replies.append(Text(text=text, buttons=keyboard))

    def give_up(self, form: Form | None) -> None:
        if form and (where := standing(self.world, form)):
            self.effects.append(Dropout(*where))


def standing(world: World, form: Form) -> tuple[str, str] | None:
    """A form's network and the step that it has reached, for the staff's figures."""
    position = Position(world, form)
    if not (network := position.scene.answers.get("network")):
        return None
    pending = position.progress.next
    return network, pending.id if pending else "summary" if form.inquiring else "estimate"
