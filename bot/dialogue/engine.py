"""The dialogue's entry: it hands each event to what deals with it, and touches no database."""

from bot.chat.events import Command, Event, Receipt, Tap, Typed, Unusable, Upload
from bot.chat.messages import COMMAND
from bot.dialogue import actions, beginnings, information, screens, uploads, words
from bot.dialogue.forms import MENUS, Position
from bot.dialogue.question import Doubt, Hint
from bot.dialogue.state import Conversation, World
from bot.dialogue.turn import Turn, flat
from locales.translator import later

_STALE_SECONDS = 24 * 3600
UNUSABLE = {
    "edit": later("I do not take over edited messages. Please go back, or send a new message."),
    "voice": later("I cannot listen to voice messages. Please type your answer."),
    "sticker": later("I cannot read stickers. Please type your answer or tap a button."),
    "location": later("I cannot read locations. Please type your answer."),
    "other": later("I can only read text, PDF files and photos."),
}


def interpret(conversation: Conversation, event: Event) -> Event:
    """A typed label is a tap, and a tap on a command's button is that command."""
    if isinstance(event, Typed):
        buttons = [*conversation.aside, *conversation.buttons, *words.EVERYWHERE]
        if button := words.typed_button(event.text, buttons):
            event = Tap(button.data)
    if isinstance(event, Tap):
        data = conversation.redirects.get(event.data, event.data)
        if data.startswith(COMMAND):
            name, _, argument = data.removeprefix(COMMAND).partition(" ")
            return Command(name, argument)
    return event


def new_turn(conversation: Conversation, world: World) -> Turn:
    """On a copy, so that the conversation that is passed in stays as it is."""
    copy = Conversation.model_validate_json(conversation.model_dump_json())
    copy.aside, copy.held, copy.writing_to = [], [], ""
    return Turn(world, copy)


def respond(conversation: Conversation, event: Event, world: World) -> Turn:
    """`event` has been through `interpret`."""
    turn = new_turn(conversation, world)
    play(turn, conversation, event)
    return turn


def play(turn: Turn, conversation: Conversation, event: Event) -> None:
    """As `respond`, for a caller that already has an untouched new turn of this conversation."""
    world = turn.world
    turn.conversation.last_tap = event.data if isinstance(event, Tap) else ""
    match event:
        case Command():
            _command(turn, event)
        case Tap(data=data):
            _tap(turn, data, doubled=data == conversation.last_tap)
            if not turn.replies:
                turn.conversation.aside = conversation.aside
        case Typed(text=text):
            _typed(turn, text)
        case Upload() if turn.form:
            uploads.attach(turn, Position(world, turn.form), event)
        case Upload(album=album) if uploads.first_of_album(turn, album, "idle"):
            _idle(turn, world.tr("You can attach files at the end, before you send the inquiry."))
        case Unusable(what=what, album=album) if uploads.first_of_album(turn, album, what):
            hint = "⚠️ " + world.tr(UNUSABLE[what])
            if turn.form:
                turn.show(hint)
            else:
                _idle(turn, hint)


def _command(turn: Turn, command: Command) -> None:
    match command.name:
        case "start":
            beginnings.start(turn, command.argument)
        case "letzte":
            earlier, form = turn.conversation.earlier, turn.conversation.form
            if earlier and form and earlier.id < form.id:
                beginnings.switch(turn)
            beginnings.resume(turn)
        case "zurueck" if turn.form:
            actions.back(turn, Position(turn.world, turn.form))
        case "weiter" | "zurueck":
            turn.conversation.unsettled = False
            beginnings.resume(turn)
        case "abbrechen":
            beginnings.cancel(turn)
        case "leistung":
            beginnings.begin_side(turn, "capacity", command.argument)
        case "kuendigung":
            beginnings.begin_side(turn, "termination", command.argument)
        case "tarif":
            information.prices(turn, command.argument)
        case "info":
            information.info(turn, command.argument)
        case "kunde":
            information.customer(turn)
        case "sprache":
            information.language(turn, command.argument)
        case "privacy":
            information.privacy_notice(turn)
        case "hilfe":
            information.help_(turn)
        case _:
            information.help_(turn, turn.world.tr("I do not know that command. These work:"))


def _idle(turn: Turn, text: str) -> None:
    turn.tell(text, [[turn.new_estimate()]])


def _tap(turn: Turn, data: str, *, doubled: bool) -> None:
    conversation = turn.conversation
    current = any(button.data == data for button in conversation.buttons)
    form_id, _, rest = data.removeprefix(screens.FORM).partition(":")
    screen, _, action = rest.partition(":")
    if current and conversation.earlier and conversation.earlier.id == form_id:
        beginnings.switch(turn)
    for form in conversation.side, conversation.form:
        if form and form.id == form_id:
            position = Position(turn.world, form)
            # A new tariff or setting can move the form on while a question is on the screen.
            moved = action.startswith(("choose", "pick")) and screen != screens.tag(position.step)
            if (current and not moved) or data in actions.lasting_buttons(position):
                if form is conversation.form:
                    conversation.side = None
                if actions.act(turn, position, action):
                    conversation.unsettled = False
                    return
    if doubled:
        return
    outdated = turn.world.tr("That button is out of date.")
    turn.receipt = Receipt(toast=outdated)
    if turn.form:
        turn.show(f"{outdated} {turn.world.tr('We are here:')}")
    else:
        _idle(turn, outdated)


def _typed(turn: Turn, text: str) -> None:
    tr, form = turn.world.tr, turn.form
    if form is None:
        if turn.conversation.last_form:
            information.help_(turn, tr("No form is open. This is what I can do:"))
        else:
            beginnings.start(turn, text if beginnings.named_network(turn, text) else "")
        return
    position = Position(turn.world, form)
    question = position.question if position.step not in MENUS else None
    if question is None or question.read is None:
        choices = [
            b for b in turn.conversation.buttons if ":choose:" in b.data or ":open:" in b.data
        ]
        if button := words.typed_button(text, choices, loosely=True):
            _tap(turn, button.data, doubled=False)
        else:
            turn.show("⚠️ " + tr("I did not understand that. Please tap one of the buttons."))
        return
    if question.part == "contact":  # neither a name nor a remark, but a button further up
        above = flat(screens.estimate_buttons(position) + screens.summary_buttons(position))
        if button := words.typed_button(text, above):
            if ":send:" in button.data:
                form.focus, form.editing = None, False
            if button.data not in actions.lasting_buttons(position):
                turn.show()
            else:
                _tap(turn, button.data, doubled=False)
            return
    outcome = question.read(position.scene, text) if text else Hint(tr("That was empty."))
    if isinstance(outcome, str) and turn.world.now.timestamp() - form.touched > _STALE_SECONDS:
        ask = tr(
            "Your form from the other day is still open. Is «{value}» your answer to «{title}»? "
            "To begin anew: /start",
            value=question.shown(position.scene, outcome),
            title=question.title(position.scene),
        )
        outcome = Doubt(ask, [outcome])
    match outcome:
        case Doubt(values=values) if values == form.doubts and len(values) == 1:
            actions.answer(turn, position, question, values[0], typed=True)  # typed again
        case Doubt(text=ask, values=values):
            form.doubts = values
            turn.show(screen=screens.question_screen(position, question, ask))
        case Hint(text=hint):
            turn.show("⚠️ " + hint)
        case str():
            actions.answer(turn, position, question, outcome, typed=True)
