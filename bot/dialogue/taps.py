"""What an answer or a form's button does."""

from bot.dialogue import beginnings, screens, statements
from bot.dialogue.forms import MENUS, FilledForm
from bot.dialogue.question import SKIPPED, Question
from bot.dialogue.questions.contact_questions import CONTACT, NAME
from bot.dialogue.turn import Follow, Submit, Turn
from bot.documents.working import working_screen
from bot.messaging.actions import Action, InForm, tag
from bot.messaging.incoming import Contact, Receipt
from bot.messaging.markup import lines, with_icon
from bot.messaging.messages import Button, Keyboard, Pdf, flat


def answer(turn: Turn, filled: FilledForm, question: Question, value: str, *, typed: bool) -> None:
    """Store the answer, and show what comes next."""
    tr = turn.tr
    shown = question.shown(filled.answers, value)
    statements.store(filled, question, value)
    turn.receipt = Receipt(record=f"✓ {question.title(filled.answers)}: {shown}")
    skips_line = question.id == "line" and value == SKIPPED
    if skips_line and turn.filled(filled.form).step != "measure":
        turn.show(lines(tr("The length stays open."), tr(question.explanation)))
    elif typed and question.part == "building" and question.id != "place":
        turn.show(f"✓ {shown}")  # The owner sees how the number was read.
    else:
        turn.show()


def take_contact(turn: Turn, contact: Contact) -> None:
    """Take name and telephone from a contact card, each if it is asked for or has no answer yet."""
    form = turn.form
    assert form
    filled = turn.filled(form)
    confirmations = []
    for question, text in ((NAME, contact.name), (CONTACT, contact.phone)):
        is_open = question is filled.question
        if question.id in form.answers and not is_open:
            continue
        assert question.read
        value = question.read(filled.answers, text)
        if isinstance(value, str):
            form.answers[question.id] = value
            confirmations.append(f"✓ {question.title(filled.answers)}: {value}")
            if is_open:
                statements.clear_focus(form)
    if confirmations:
        turn.show(lines(*confirmations))
    else:
        turn.show(warning=turn.tr("I cannot use that contact card here."))


def go_back(turn: Turn, _argument: str) -> None:
    """The command for going back. Without an open form, it does what resuming does."""
    if turn.form:
        _go_back_in(turn, turn.filled(turn.form))
    else:
        beginnings.resume(turn, "")


def _go_back_in(turn: Turn, filled: FilledForm) -> None:
    """Show the page that a change began from, or else the question or estimate before this."""
    form = filled.form
    if form.editing or filled.step in MENUS:
        statements.clear_focus(form)
    elif previous := filled.before(filled.question):
        is_at_contact = filled.question is not None and filled.question.part == "contact"
        estimate_lies_between = is_at_contact and previous.part == "building" and not form.straight
        if estimate_lies_between:
            form.focus = None
            form.inquiring = False
        else:
            form.focus = previous.id
    turn.show()


def verb_of(button: Button) -> str:
    """What a form's button does, such as "choose" or "send". Other buttons have no verb."""
    return button.action.verb if isinstance(button.action, InForm) else ""


def lasting_actions(filled: FilledForm) -> list[Action]:
    """The estimate's actions that go on working while the owner is further on in the form."""
    if not filled.priceable:
        return []
    spent_verbs = ("back", "inquire") if filled.form.inquiring else ("back",)
    buttons = flat(screens.estimate_buttons(filled))
    return [button.action for button in buttons if verb_of(button) not in spent_verbs]


def act(turn: Turn, filled: FilledForm, action: InForm) -> bool:
    """Do what a button says. Returns False if the form has moved on, so that it cannot be done."""
    form = filled.form
    question = filled.question
    match action.verb:
        case "choose" | "pick" if action.screen != tag(filled.step):
            return False  # A new tariff or setting has moved the form on.
        case "choose" if question:
            return _choose(turn, filled, question, action.value)
        case "pick" if question and int(action.value) < len(form.doubts):
            answer(turn, filled, question, form.doubts[int(action.value)], typed=False)
        case "keep" if question and question.id in filled.answers:
            statements.clear_focus(form)
            turn.show()
        case "again":
            turn.show()
        case "explain" if question:
            explain(turn, question)
        case "back":
            _go_back_in(turn, filled)
        case "open":
            return _open_question(turn, filled, action.value)
        case "menu":
            form.focus = action.value
            turn.show()
        case "detach":
            form.files = []
            form.focus = None
            turn.show()
        case "send" if filled.step == "summary":
            _send(turn, filled, prices_seen=action.value)
        case _:
            return _act_on_estimate(turn, filled, action.verb)
    return True


def explain(turn: Turn, question: Question) -> None:
    """Ask the open question again, under its explanation."""
    turn.show(with_icon("💡", turn.tr(question.explanation)))


def _choose(turn: Turn, filled: FilledForm, question: Question, value_tag: str) -> bool:
    for choice in question.choices(filled.answers):
        if tag(choice.value) == value_tag:
            answer(turn, filled, question, choice.value, typed=False)
            return True
    return False


def _open_question(turn: Turn, filled: FilledForm, question_tag: str) -> bool:
    for question in filled.questions:
        if tag(question.id) == question_tag:
            filled.form.focus = question.id
            filled.form.editing = True
            turn.show()
            return True
    return False


def _send(turn: Turn, filled: FilledForm, prices_seen: str) -> None:
    """Submit the form, but only at the prices that stood above the tapped button."""
    if prices_seen == filled.prices:
        turn.effects.append(Submit(filled))
    else:
        turn.show(turn.tr("Not sent yet. Please look at the new figures first."))


def _act_on_estimate(turn: Turn, filled: FilledForm, verb: str) -> bool:
    """Do what one of the estimate's own buttons says, and return whether that was possible."""
    match verb:
        case "inquire" if filled.priceable:
            filled.form.inquiring = True
            statements.clear_focus(filled.form)
            turn.show()
        case "pdf" if filled.estimate:
            pdf = Pdf(
                language=turn.tr.language,
                profile=filled.profile,
                estimate=filled.estimate,
                buttons=_other_buttons(turn, filled, verb),
            )
            turn.reply(pdf)
        case "working" if filled.estimate:
            working = working_screen(turn.tr, filled.estimate)
            turn.reply(working.with_buttons(_other_buttons(turn, filled, verb)))
        case "follow" if filled.priceable:
            building = filled.estimate.building if filled.estimate else None
            turn.effects.append(Follow(filled.answers["network"], building))
        case _:
            return False
    return True


def _other_buttons(turn: Turn, filled: FilledForm, tapped_verb: str) -> Keyboard:
    """The estimate's other buttons, repeated under a reply to one of them to save scrolling back.

    An owner who is no longer at the estimate gets the way back into the form instead.
    """
    if filled.step != "estimate" or turn.conversation.side:
        return turn.onward()
    rows = [
        [button for button in row if verb_of(button) != tapped_verb]
        for row in screens.estimate_buttons(filled)
    ]
    return [row for row in rows if row]
