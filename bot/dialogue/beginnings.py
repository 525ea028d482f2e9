"""Beginning, resuming and cancelling forms."""

from bot.dialogue import screens, words
from bot.dialogue.questions.contact import MAX_REMARK
from bot.dialogue.state import Form, Goal
from bot.dialogue.turn import Turn
from bot.messaging.markup import paragraphs
from bot.messaging.messages import command_button, flat
from locales.folding import folded


def named_network(turn: Turn, text: str) -> str | None:
    for network in turn.networks:
        if folded(text) in (folded(network), folded(turn.catalogue.name(network))):
            return network
    return None


def current_network(turn: Turn) -> str | None:
    """The network that the owner is evidently concerned with."""
    if len(turn.networks) == 1:
        return turn.networks[0]
    network = turn.form.answers.get("network") if turn.form else None
    return network if network in turn.networks else None


def _greeting(turn: Turn, form: Form) -> str:
    tr = turn.tr
    filled = turn.filled(form)
    if (network := filled.answers.get("network")) and len(filled.counted("building")) != 5:
        return tr(
            "Hello! After a few questions I can tell you what a connection to district heating in "
            "{network} will cost. It is free and commits you to nothing.",
            network=turn.catalogue.name(network),
        )
    if network:
        return tr(
            "Hello! After five questions I can tell you what a connection to district heating in "
            "{network} will cost. It is free and commits you to nothing.",
            network=turn.catalogue.name(network),
        )
    return tr(
        "Hello! After five questions I can tell you what a connection to district heating will "
        "cost. It is free and commits you to nothing."
    )


def start(turn: Turn, argument: str) -> None:
    tr, conversation = turn.tr, turn.conversation
    network = named_network(turn, argument)
    fresh, old = turn.new_form("inquiry", network), conversation.form
    conversation.side = conversation.previous = conversation.offered = None
    step = turn.filled(old).step if old and old.answers.keys() - {"network"} else None
    if old and step not in (None, "estimate"):
        _offer(turn, old, fresh)
        return
    conversation.form = fresh
    unknown = argument and not network and tr("I do not know the network in that link.")
    screen = screens.screen(turn.filled(fresh))
    if old and step:
        conversation.previous, old.buttons = old, []
        previous = command_button(tr("Back to the last estimate"), "letzte", words=words.CONTINUE)
        screen = screen.model_copy(update={"buttons": [*screen.buttons, [previous]]})
    else:
        turn.give_up(old)
    turn.show(paragraphs(_greeting(turn, fresh), unknown or ""), screen=screen)


def _offer(turn: Turn, old: Form, fresh: Form) -> None:
    """Ask whether to go on. An answer to either form decides it too."""
    tr, filled = turn.tr, turn.filled(fresh)
    anew = screens.button(filled, "start", tr("Begin anew"), "again", typed="@say.new")
    go_on = command_button("▶️ " + tr("Continue"), "weiter", words=f"{words.CONTINUE}|{words.YES}")
    old.doubts, fresh.buttons = [], [anew, *flat(screens.screen(filled).buttons)]
    turn.close_side()
    turn.conversation.offered = fresh
    text = tr("You have already begun a form. Would you like to continue, or to begin anew?")
    turn.ask(text, [[go_on], [anew]])


def last_estimate(turn: Turn, _: str) -> None:
    conversation = turn.conversation
    if conversation.previous:
        conversation.form, conversation.previous, conversation.side = (
            conversation.previous,
            None,
            None,
        )
    resume(turn, "")


def resume(turn: Turn, _: str) -> None:
    if turn.form:
        turn.conversation.next_text = "for_form"
        turn.show()
    else:
        turn.lead_on(turn.tr("No form is open."))


def cancel(turn: Turn, _: str) -> None:
    tr, conversation = turn.tr, turn.conversation
    if conversation.side:
        turn.close_side()
        turn.tell(tr("Cancelled."))
    elif conversation.form:
        turn.give_up(conversation.form)
        conversation.form = conversation.previous = conversation.offered = None
        turn.lead_on(tr("Cancelled. Your answers are discarded."))
    else:
        resume(turn, "")


def begin_side(goal: Goal, turn: Turn, argument: str) -> None:
    network = named_network(turn, argument) or current_network(turn)
    turn.conversation.side, turn.conversation.next_text = turn.new_form(goal, network), "for_form"
    turn.show()


def begin_request(turn: Turn, form_id: str) -> None:
    """From the result of a customer's form on to the contact details."""
    conversation = turn.conversation
    if conversation.answered and conversation.answered.id == form_id:
        conversation.side, conversation.answered = conversation.answered, None
        conversation.side.inquiring, conversation.next_text = True, "for_form"
    if conversation.side and conversation.side.id == form_id:
        turn.show()
    else:
        turn.lead_on(turn.tr("That button is out of date.") + " /kunde")


def begin_question(turn: Turn, message: str) -> None:
    if network := named_network(turn, message):
        message = ""
    form = turn.conversation.side = turn.new_form("question", network or current_network(turn))
    form.inquiring = form.straight = True
    form.answers |= {"message": message} if 0 < len(message) <= MAX_REMARK else {}
    turn.conversation.next_text = "for_form"
    turn.show()
