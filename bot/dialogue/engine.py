"""The dialogue's entry: it hands each event to what deals with it, and touches no database."""

from bot.buildings.register import register_of
from bot.dialogue import screens, taps, typing_in, uploads, words
from bot.dialogue.answers import ASKED_AT
from bot.dialogue.forms import FilledForm
from bot.dialogue.questions import address_questions
from bot.dialogue.state import Form, ForStaff, SentForm
from bot.dialogue.turn import Turn
from bot.messaging.actions import Action, Command, InForm
from bot.messaging.incoming import Contact, Edited, Event, Tap, Typed, Unusable, Upload
from bot.messaging.markup import as_plain, with_icon
from bot.messaging.messages import Button, command_button, flat
from locales.translator import translatable
from locales.vocabulary import phrases

UNUSABLE = {
    "sticker": translatable("I cannot read stickers. Please type your answer or tap a button."),
    "other": translatable("I can only read text, PDF files and photos."),
}
# Some buttons of a form that has been sent go on working, as commands about its inquiry.
_COMMAND_AFTER_SENDING = {
    "pdf": "pdf",
    "working": "rechenweg",
    "follow": "folgen",
    "send": "gesendet",
}


def interpret(turn: Turn, event: Event) -> Event:
    """The event that is meant: a typed label is a tap, and a tap on a command is that command."""
    if isinstance(event, Typed) and not event.shared:
        button = words.typed_button(as_plain(event.text), _typable_buttons(turn))
        if button:
            event = Tap(button.action)
    sent = turn.conversation.sent
    match event:
        case Tap(action=Command() as command):
            return command
        case Tap(action=InForm() as action) if sent and action in sent.actions:
            return Command(_COMMAND_AFTER_SENDING[action.verb], sent.reference)
    return event


def _form_buttons(turn: Turn) -> list[Button]:
    """The buttons of the open form, and of the new one that is offered in its place."""
    forms = (turn.form, turn.conversation.offered)
    return [button for form in forms if form for button in form.buttons]


def _typable_buttons(turn: Turn) -> list[Button]:
    """The buttons that a text can stand for: the last reply's, the form's, and then commands."""
    next_text = turn.conversation.next_text
    if isinstance(next_text, ForStaff):
        of_form = []
    elif next_text == "for_form":
        of_form = _form_buttons(turn)
    else:
        # A "ja" may well be meant for the clerk, so only whole labels count.
        of_form = [button.model_copy(update={"words": ""}) for button in _form_buttons(turn)]
    commands = [
        command_button("", command.name, words=f"@command.{command.name}")
        for command in turn.commands
        if phrases(f"command.{command.name}")
    ]
    return [*turn.conversation.buttons, *of_form, *commands]


def finish(turn: Turn, filled: FilledForm, reference: str) -> None:
    """Close a form that has become the inquiry with that reference."""
    conversation = turn.conversation
    if filled.form is conversation.side:
        turn.close_side()
        return
    buttons = flat(screens.estimate_buttons(filled) + screens.summary_buttons(filled))
    lasting = [
        button.action for button in buttons if taps.verb_of(button) in _COMMAND_AFTER_SENDING
    ]
    conversation.sent = SentForm(reference=reference, actions=lasting)
    conversation.form = None
    conversation.previous = None
    conversation.offered = None


def respond(turn: Turn, event: Event) -> None:
    """Respond to anything but a command. `event` has been through `interpret`."""
    tr = turn.tr
    match event:
        case Tap(action=action):
            _respond_to_tap(turn, action)
        case Edited():
            warning = tr(
                "I do not take over edited messages. Please go back, or send a new message."
            )
            _warn(turn, warning)
        case Typed(shared=Contact() as contact):
            _respond_to_contact(turn, contact)
        case Typed(shared="location", text=text):
            _respond_to_location(turn, text)
        case Typed(text=text):
            if button := typing_in.respond(turn, as_plain(text), _form_buttons(turn)):
                _respond_to_tap(turn, button.action)
        case Upload():
            _respond_to_upload(turn, event)
        case Unusable(what=what, album=album):
            if uploads.first_of_album(turn, album, what):
                _warn(turn, tr(UNUSABLE[what]))


def _warn(turn: Turn, warning: str) -> None:
    if turn.form:
        turn.show(warning=warning)
    else:
        turn.lead_on(with_icon("⚠️", warning))


def _respond_to_contact(turn: Turn, contact: Contact) -> None:
    if turn.form and turn.form.inquiring:
        taps.take_contact(turn, contact)
    else:
        _warn(turn, turn.tr("I need no contact details before you make an inquiry."))


def _respond_to_upload(turn: Turn, upload: Upload) -> None:
    if turn.form:
        uploads.attach(turn, turn.filled(turn.form), upload)
    elif uploads.first_of_album(turn, upload.album, "idle"):
        too_early = turn.tr("You can attach files at the end, before you send the inquiry.")
        turn.lead_on(uploads.refusal(turn.tr, upload.file) or too_early)


def _respond_to_location(turn: Turn, text: str) -> None:
    """Take a shared location as the building's address, if a register can place it."""
    form = turn.form or turn.new_form("inquiry", None)
    is_about_building = form.goal == "inquiry" and not form.inquiring
    network = _network_to_search(turn, form, text) if is_about_building else None
    if network is None:
        _warn(turn, turn.tr("I cannot read locations. Please type your answer."))
        return
    asked_at = "load" if "kind" in form.answers else "kind"
    form.answers = {ASKED_AT: asked_at, **form.answers, "network": network}
    form.focus = "place"
    form.editing = False
    form.doubts = []
    turn.conversation.form = form
    typing_in.read(turn, turn.filled(form), address_questions.PLACE, text)


def _network_to_search(turn: Turn, form: Form, location: str) -> str | None:
    """The form's network if it has a register. If none is chosen, one that has a house there."""
    if chosen := turn.filled(form).answers.get("network"):
        return chosen if register_of(turn.settings.db, chosen) else None
    point = address_questions.point_in(location)
    if point is None:
        return None
    for network in turn.networks:
        register = register_of(turn.settings.db, network)
        if register and register.near(*point):
            return network
    return None


def _respond_to_tap(turn: Turn, action: Action | None) -> None:
    if isinstance(action, InForm) and _act_in_form(turn, action):
        turn.conversation.next_text = "for_form"
        return
    is_double_tap = action is not None and action == turn.conversation.last_tap
    if not is_double_tap:
        turn.refuse_old_button()


def _act_in_form(turn: Turn, action: InForm) -> bool:
    """Make the button's form the open one and act in it. Returns False for an outdated button."""
    conversation = turn.conversation
    at_hand = (conversation.side, conversation.form, conversation.offered)
    form = next((form for form in at_hand if form and form.id == action.form), None)
    if form is None:
        return False
    filled = turn.filled(form)
    is_paused = conversation.side is not None and form is conversation.form
    is_on_screen = not is_paused and any(button.action == action for button in form.buttons)
    if not (is_on_screen or action in taps.lasting_actions(filled)):
        return False
    if form is conversation.offered:
        turn.give_up(conversation.form)
        conversation.form = form
        conversation.offered = None
    elif form is conversation.form:
        conversation.side = None
    return taps.act(turn, filled, action)
