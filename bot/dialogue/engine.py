"""The dialogue's entry: it hands each event to what deals with it, and touches no database."""

from bot.chat.actions import Action, Command, InForm
from bot.chat.events import Contact, Edited, Event, Receipt, Tap, Typed, Unusable, Upload
from bot.chat.markup import as_plain
from bot.chat.messages import Button, command_button, flat
from bot.dialogue import actions, beginnings, information, screens, uploads, words
from bot.dialogue.forms import MENUS, FilledForm
from bot.dialogue.question import Doubt, Hint
from bot.dialogue.state import ForStaff, SentForm
from bot.dialogue.turn import Turn
from locales.translator import later

_STALE_SECONDS = 24 * 3600
UNUSABLE = {
    "sticker": later("I cannot read stickers. Please type your answer or tap a button."),
    "other": later("I can only read text, PDF files and photos."),
}
_AFTER_SENDING = {"pdf": "pdf", "working": "rechenweg", "follow": "folgen", "send": "gesendet"}


def _form_buttons(turn: Turn) -> list[Button]:
    return [b for form in (turn.form, turn.conversation.offered) if form for b in form.buttons]


def interpret(turn: Turn, event: Event) -> Event:
    """A typed label is a tap, and a tap on a command's button is that command."""
    conversation = turn.conversation
    if isinstance(event, Typed) and not event.shared:
        own = _form_buttons(turn)
        if isinstance(conversation.next_text, ForStaff):
            own = []
        elif conversation.next_text != "for_form":  # "ja" may well be meant for the clerk
            own = [button.model_copy(update={"words": ""}) for button in own]
        anywhere = (command_button("", c.name, words=c.words) for c in turn.commands if c.words)
        if button := words.typed_button(
            as_plain(event.text), [*conversation.buttons, *own, *anywhere]
        ):
            event = Tap(button.action)
    match event, conversation.sent:
        case Tap(action=Command() as command), _:
            return command
        case Tap(action=InForm() as action), SentForm() as sent if action in sent.actions:
            return Command(_AFTER_SENDING[action.verb], sent.reference)
    return event


def finish(turn: Turn, filled: FilledForm, reference: str) -> None:
    """The form has become that inquiry."""
    buttons = flat(screens.estimate_buttons(filled) + screens.summary_buttons(filled))
    lasting = [button.action for button in buttons if actions.verb_of(button) in _AFTER_SENDING]
    turn.conversation.sent = SentForm(reference=reference, actions=lasting)
    turn.conversation.form = turn.conversation.previous = turn.conversation.offered = None


def respond(turn: Turn, event: Event) -> None:
    """To anything but a command. `event` has been through `interpret`."""
    match event:
        case Tap(action=action):
            _tap(turn, action)
        case Edited():
            _warn(
                turn,
                turn.tr(
                    "I do not take over edited messages. Please go back, or send a new message."
                ),
            )
        case Typed(shared=Contact() as contact) if turn.form and turn.form.inquiring:
            actions.take_contact(turn, contact)
        case Typed(shared="location"):
            _warn(turn, turn.tr("I cannot read locations. Please type your answer."))
        case Typed(shared=Contact()):
            _warn(turn, turn.tr("I need no contact details before you make an inquiry."))
        case Typed(text=text):
            _typed(turn, as_plain(text))
        case Upload() if turn.form:
            uploads.attach(turn, turn.filled(turn.form), event)
        case Upload(file=file, album=album) if uploads.first_of_album(turn, album, "idle"):
            turn.lead_on(
                uploads.refusal(turn.tr, file)
                or turn.tr("You can attach files at the end, before you send the inquiry.")
            )
        case Unusable(what=what, album=album) if uploads.first_of_album(turn, album, what):
            _warn(turn, turn.tr(UNUSABLE[what]))


def _warn(turn: Turn, warning: str) -> None:
    if turn.form:
        turn.show(warning=warning)
    else:
        turn.lead_on("⚠️ " + warning)


def _acted(turn: Turn, action: InForm) -> bool:
    conversation = turn.conversation
    at_hand = conversation.side, conversation.form, conversation.offered
    if not (form := next((f for f in at_hand if f and f.id == action.form), None)):
        return False
    filled = turn.filled(form)
    paused = conversation.side and form is conversation.form
    current = not paused and any(button.action == action for button in form.buttons)
    if not (current or action in actions.lasting(filled)):
        return False
    if form is conversation.offered:
        turn.give_up(conversation.form)
        conversation.form, conversation.offered = form, None
    elif form is conversation.form:
        conversation.side = None
    return actions.act(turn, filled, action)


def _tap(turn: Turn, action: Action | None) -> None:
    if isinstance(action, InForm) and _acted(turn, action):
        turn.conversation.next_text = "for_form"
    elif action is None or action != turn.conversation.last_tap:
        outdated = turn.tr("That button is out of date.")
        turn.receipt = Receipt(toast=outdated)
        if turn.form:
            turn.show(f"{outdated} {turn.tr('We are here:')}")
        else:
            turn.lead_on(outdated)


def _typed(turn: Turn, text: str) -> None:
    tr, form = turn.tr, turn.form
    if form is None:
        if turn.conversation.last_form:
            information.help_(turn, "", tr("No form is open. This is what I can do:"))
        else:
            beginnings.start(turn, text if beginnings.named_network(turn, text) else "")
        return
    filled = turn.filled(form)
    question = filled.question if filled.step not in MENUS else None
    if question is None or question.read is None:
        choices = [b for b in _form_buttons(turn) if actions.verb_of(b) in ("choose", "open")]
        if button := words.typed_button(text, choices, loosely=True):
            _tap(turn, button.action)
        else:
            turn.show(warning=tr("I did not understand that. Please tap one of the buttons."))
        return
    if question.part == "contact":  # neither a name nor a remark, but a button further up
        above = flat(screens.estimate_buttons(filled) + screens.summary_buttons(filled))
        if button := words.typed_button(text, above):
            if actions.verb_of(button) == "send":
                form.focus, form.editing = None, False
            if button.action in actions.lasting(filled):
                _tap(turn, button.action)
            else:
                turn.show()
            return
    outcome = question.read(filled.answers, text) if text else Hint(tr("That was empty."))
    if isinstance(outcome, str) and turn.now.timestamp() - form.touched > _STALE_SECONDS:
        ask = tr(
            "Your form from the other day is still open. Is «{value}» your answer to «{title}»? "
            "To begin anew: /start",
            value=question.shown(filled.answers, outcome),
            title=question.title(filled.answers),
        )
        outcome = Doubt(ask, [outcome])
    match outcome:
        case Doubt(values=values) if values == form.doubts and len(values) == 1:
            actions.answer(turn, filled, question, values[0], typed=True)  # typed again
        case Doubt(text=ask, values=values):
            form.doubts = values
            turn.show(screen=screens.question_screen(filled, question, ask))
        case Hint(text=hint):
            turn.show(warning=hint)
        case str():
            actions.answer(turn, filled, question, outcome, typed=True)
