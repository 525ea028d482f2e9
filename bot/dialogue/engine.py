"""The dialogue's entry: it hands each event to what deals with it, and touches no database."""

from bot.buildings.register import register_of
from bot.dialogue import actions, screens, typing_in, uploads, words
from bot.dialogue.forms import FilledForm
from bot.dialogue.questions import address as address_questions
from bot.dialogue.state import ForStaff, SentForm
from bot.dialogue.turn import Turn
from bot.messaging.actions import Action, Command, InForm
from bot.messaging.incoming import Contact, Edited, Event, Receipt, Tap, Typed, Unusable, Upload
from bot.messaging.markup import as_plain
from bot.messaging.messages import Button, command_button, flat
from locales.translator import translatable
from locales.vocabulary import phrases

UNUSABLE = {
    "sticker": translatable("I cannot read stickers. Please type your answer or tap a button."),
    "other": translatable("I can only read text, PDF files and photos."),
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
        anywhere = (
            command_button("", c.name, words=f"@command.{c.name}")
            for c in turn.commands
            if phrases(f"command.{c.name}")
        )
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
    if filled.form is turn.conversation.side:
        turn.close_side()
        return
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
        case Typed(shared="location", text=text) if _located(turn, text):
            pass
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


def _located(turn: Turn, text: str) -> bool:
    """A shared location begins with the address. False where no register could place it."""
    form = turn.form or turn.new_form("inquiry", None)
    chosen, point = turn.filled(form).answers.get("network"), address_questions.point_in(text)
    for network in [chosen] if chosen else turn.networks:
        register = register_of(turn.settings.db, network)
        if (
            register
            and form.goal == "inquiry"
            and not form.inquiring
            and (chosen or (point and register.near(*point)))
        ):
            asked_at = "load" if "kind" in form.answers else "kind"
            form.answers = (
                {address_questions.ASKED_AT: asked_at} | form.answers | {"network": network}
            )
            turn.conversation.form, form.focus, form.editing, form.doubts = form, "place", False, []
            typing_in.read(turn, turn.filled(form), address_questions.PLACE, text)
            return True
    return False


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
    if button := typing_in.respond(turn, text, _form_buttons(turn)):
        _tap(turn, button.action)
