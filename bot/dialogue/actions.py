"""What an answer or a form's button does."""

from bot.dialogue import beginnings, screens, statements
from bot.dialogue.forms import MENUS, FilledForm
from bot.dialogue.question import SKIPPED, Question
from bot.dialogue.questions import building as building_questions
from bot.dialogue.questions.contact import CONTACT, NAME
from bot.dialogue.turn import Follow, Submit, Turn
from bot.documents.working import working_text
from bot.messaging.actions import Action, InForm, tag
from bot.messaging.incoming import Contact, Receipt
from bot.messaging.markup import lines
from bot.messaging.messages import Button, Keyboard, Pdf, flat


def answer(turn: Turn, filled: FilledForm, question: Question, value: str, *, typed: bool) -> None:
    tr, shown = turn.tr, question.shown(filled.answers, value)
    statements.store(filled, question, value)
    turn.receipt = Receipt(record=f"✓ {question.title(filled.answers)}: {shown}")
    # A typed number is repeated, so that the owner sees how it was read.
    lead = f"✓ {shown}" if typed and question.part == "building" and question.id != "place" else ""
    if question.id == "line" and value == SKIPPED and turn.filled(filled.form).step != "measure":
        lead = lines(tr("The length stays open."), tr(building_questions.LINE_EXPLANATION))
    turn.show(lead)


def take_contact(turn: Turn, contact: Contact) -> None:
    """A contact card answers the open question if it can, and any other that has no answer yet."""
    assert turn.form
    filled, taken = turn.filled(turn.form), []
    for question, text in (NAME, contact.name), (CONTACT, contact.phone):
        wanted = question is filled.question or question.id not in turn.form.answers
        if (
            wanted
            and question.read
            and isinstance(value := question.read(filled.answers, text), str)
        ):
            turn.form.answers[question.id] = value
            taken.append(f"✓ {question.title(filled.answers)}: {value}")
            if question is filled.question:
                turn.form.focus, turn.form.editing = None, False
    turn.show(lines(*taken), "" if taken else turn.tr("I cannot use that contact card here."))


def go_back(turn: Turn, _: str) -> None:
    if turn.form:
        _back(turn, turn.filled(turn.form))
    else:
        beginnings.resume(turn, "")


def _back(turn: Turn, filled: FilledForm) -> None:
    form, question = filled.form, filled.question
    if form.editing or filled.step in MENUS:
        form.focus, form.editing = None, False
    else:
        previous = filled.before(question)
        crosses = (
            question and previous and (previous.part, question.part) == ("building", "contact")
        )
        if crosses and not form.straight:
            form.focus, form.inquiring = None, False
        elif previous:
            form.focus = previous.id
    turn.show()


def verb_of(button: Button) -> str:
    return button.action.verb if isinstance(button.action, InForm) else ""


def _onward(turn: Turn, filled: FilledForm, without: str) -> Keyboard:
    """Under a reply to one of the estimate's buttons: the others, to save scrolling back."""
    if filled.step != "estimate" or turn.conversation.side:
        return turn.onward()
    rows = ([b for b in row if verb_of(b) != without] for row in screens.estimate_buttons(filled))
    return [row for row in rows if row]


def lasting(filled: FilledForm) -> list[Action]:
    """The estimate's actions that go on working while the owner is further on in the form."""
    spent = ("back", "inquire") if filled.form.inquiring else ("back",)
    buttons = flat(screens.estimate_buttons(filled)) if filled.priceable else []
    return [button.action for button in buttons if verb_of(button) not in spent]


def act(turn: Turn, filled: FilledForm, action: InForm) -> bool:
    """Do what a button says. False if the form has moved on so that it no longer can be done."""
    tr, form, question, answers = turn.tr, filled.form, filled.question, filled.answers
    match action.verb:
        case "choose" | "pick" if action.screen != tag(filled.step):
            return False  # a new tariff or setting has moved the form on
        case "choose" if question:
            values = [c.value for c in question.choices(answers) if tag(c.value) == action.value]
            if values:
                answer(turn, filled, question, values[0], typed=False)
            return bool(values)
        case "pick" if question and int(action.value) < len(form.doubts):
            answer(turn, filled, question, form.doubts[int(action.value)], typed=False)
        case "keep" if question and question.id in answers:
            form.focus, form.editing = None, False
            turn.show()
        case "again":
            turn.show()
        case "explain" if question:
            turn.show("💡 " + tr(question.explanation))
        case "back":
            _back(turn, filled)
        case "inquire" if filled.priceable:
            form.inquiring, form.focus, form.editing = True, None, False
            turn.show()
        case "open":
            ids = [q.id for q in filled.questions if tag(q.id) == action.value]
            if ids:
                form.focus, form.editing = ids[0], True
                turn.show()
            return bool(ids)
        case "menu":
            form.focus = action.value
            turn.show()
        case "detach":
            form.files, form.focus = [], None
            turn.show()
        case "pdf" if filled.estimate:
            profile, estimate, buttons = (
                filled.profile,
                filled.estimate,
                _onward(turn, filled, "pdf"),
            )
            turn.reply(
                Pdf(language=tr.language, profile=profile, estimate=estimate, buttons=buttons)
            )
        case "working" if filled.estimate:
            turn.ask(working_text(tr, filled.estimate), _onward(turn, filled, "working"))
        case "follow" if filled.priceable:
            building = filled.estimate.building if filled.estimate else None
            turn.effects.append(Follow(answers["network"], building))
        case "send" if filled.step == "summary":
            if action.value == filled.prices:
                turn.effects.append(Submit(filled))
            else:
                turn.show(tr("Not sent yet. Please look at the new figures first."))
        case _:
            return False
    return True
