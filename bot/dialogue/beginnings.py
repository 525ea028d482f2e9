"""Beginning, resuming and cancelling forms."""

from bot.chat.markup import paragraphs
from bot.chat.messages import Text, command_button
from bot.dialogue import screens, words
from bot.dialogue.forms import Position
from bot.dialogue.state import Form, Goal
from bot.dialogue.turn import Turn, flat
from locales.folding import folded


def named_network(turn: Turn, text: str) -> str | None:
    world = turn.world
    for network in world.networks:
        if folded(text) in (folded(network), folded(world.catalogue.name(network))):
            return network
    return None


def current_network(turn: Turn) -> str | None:
    """The network that the owner is evidently concerned with."""
    if len(turn.world.networks) == 1:
        return turn.world.networks[0]
    network = turn.form.answers.get("network") if turn.form else None
    return network if network in turn.world.networks else None


def _greeting(turn: Turn, form: Form) -> str:
    tr = turn.world.tr
    if network := Position(turn.world, form).scene.answers.get("network"):
        return tr(
            "Hello! After five questions I can tell you what a connection to district heating in "
            "{network} will cost. It is free and commits you to nothing.",
            network=turn.world.catalogue.name(network),
        )
    return tr(
        "Hello! After five questions I can tell you what a connection to district heating will "
        "cost. It is free and commits you to nothing."
    )


def start(turn: Turn, argument: str = "") -> None:
    tr, conversation = turn.world.tr, turn.conversation
    network = named_network(turn, argument)
    fresh, old = turn.new_form("inquiry", network), conversation.form
    conversation.side = conversation.earlier = None
    step = Position(turn.world, old).step if old and old.answers.keys() - {"network"} else None
    if old and step not in (None, "estimate"):
        _offer(turn, old, fresh)
        return
    conversation.form = fresh
    unknown = argument and not network and tr("I do not know the network in that link.")
    screen = screens.screen(Position(turn.world, fresh))
    if step:
        conversation.earlier = old
        previous = command_button(tr("Back to the last estimate"), "letzte", words.CONTINUE)
        screen = screen.model_copy(update={"buttons": [*screen.buttons, [previous]]})
    else:
        turn.give_up(old)
    turn.show(paragraphs(_greeting(turn, fresh), unknown or ""), screen)


def _offer(turn: Turn, old: Form, fresh: Form) -> None:
    """Ask whether to go on. An answer to either form decides it too."""
    tr, conversation = turn.world.tr, turn.conversation
    conversation.earlier = fresh
    position = Position(turn.world, fresh)
    anew = screens.button(position, "start", "again", tr("Begin anew"), "neu|von vorne|neustart")
    go_on = command_button("▶️ " + tr("Continue"), "weiter", f"{words.CONTINUE}|{words.YES}")
    old.doubts = []
    conversation.buttons = [anew, *turn.form_buttons(), *flat(screens.screen(position).buttons)]
    conversation.aside = [go_on, anew]
    text = tr("You have already begun a form. Would you like to continue, or to begin anew?")
    turn.replies.append(Text(text=text, buttons=[[go_on], [anew]]))


def switch(turn: Turn) -> None:
    """Take up the other form that /start has left at hand."""
    conversation = turn.conversation
    if conversation.earlier:
        if conversation.form and conversation.earlier.id > conversation.form.id:
            turn.give_up(conversation.form)
        conversation.form, conversation.earlier = conversation.earlier, None
        conversation.side = None


def resume(turn: Turn) -> None:
    if turn.form:
        turn.show()
    else:
        turn.tell(turn.world.tr("No form is open."), [[turn.new_estimate()]])


def cancel(turn: Turn) -> None:
    tr, conversation = turn.world.tr, turn.conversation
    if conversation.side:
        conversation.side = None
        conversation.buttons = turn.form_buttons()
        turn.tell(tr("Cancelled."))
    elif conversation.form:
        turn.give_up(conversation.form)
        conversation.form = conversation.earlier = None
        conversation.buttons = []
        turn.tell(tr("Cancelled. Your answers are discarded."), [[turn.new_estimate()]])
    else:
        resume(turn)


def begin_side(turn: Turn, goal: Goal, argument: str) -> None:
    network = named_network(turn, argument) or current_network(turn)
    turn.conversation.side = turn.new_form(goal, network)
    turn.show()
