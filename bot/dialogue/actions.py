"""What an answer or a form's button does."""

from bot.chat.events import Receipt
from bot.chat.markup import lines
from bot.chat.messages import Keyboard, Pdf, Text
from bot.dialogue import building_questions, screens
from bot.dialogue.answers import OPTION
from bot.dialogue.forms import MENUS, Position
from bot.dialogue.question import SKIPPED, Question
from bot.dialogue.turn import Follow, Submit, Turn, flat
from bot.documents.working import working_text


def answer(turn: Turn, position: Position, question: Question, value: str, *, typed: bool) -> None:
    tr, form = turn.world.tr, position.form
    shown = question.shown(position.scene, value)
    if form.answers.get(question.id) != value:
        outdated = list(question.resets(position.scene, value))
        if question is building_questions.NETWORK:
            outdated += [key for key in form.answers if key.startswith(OPTION)]
        for key in outdated:
            form.answers.pop(key, None)
        if question.part == "building":
            form.prices_seen = ""
    if "network" in position.scene.answers:
        form.answers["network"] = position.scene.answers["network"]
    form.answers[question.id] = value
    form.focus, form.editing = None, False
    turn.receipt = Receipt(record=f"✓ {question.title(position.scene)}: {shown}")
    # A typed number is repeated, so that the owner sees how it was read.
    lead = f"✓ {shown}" if typed and question.part == "building" else ""
    if question is building_questions.LINE and value == SKIPPED:
        lead = lines(tr("The length stays open."), tr(building_questions.LINE_EXPLANATION))
    turn.show(lead)


def back(turn: Turn, position: Position) -> None:
    form, question = position.form, position.question
    if form.editing or position.step in MENUS:
        form.focus, form.editing = None, False
    else:
        previous = position.progress.before(question)
        if question and question.part == "contact" and previous and previous.part == "building":
            form.focus, form.inquiring = None, False
        elif previous:
            form.focus = previous.id
    turn.show()


def onward(turn: Turn, position: Position, without: str) -> Keyboard:
    """Under a reply to one of the estimate's buttons: the others, to save scrolling back."""
    if position.step != "estimate" or turn.conversation.side:
        return turn.onward()
    rows = screens.estimate_buttons(position)
    rows = [[button for button in row if not button.data.endswith(without)] for row in rows]
    return [row for row in rows if row]


def lasting_buttons(position: Position) -> list[str]:
    """The estimate's buttons that go on working while the owner is further on in the form."""
    if not position.priceable:
        return []
    spent = (":back", ":inquire") if position.form.inquiring else (":back",)
    buttons = flat(screens.estimate_buttons(position))
    return [button.data for button in buttons if not button.data.endswith(spent)]


def act(turn: Turn, position: Position, action: str) -> bool:
    """Do what a button says. False if the form has moved on so that it no longer can be done."""
    tr, form, question, scene = turn.world.tr, position.form, position.question, position.scene
    match action.split(":"):
        case ["choose", tag] if question:
            values = [c.value for c in question.choices(scene) if screens.tag(c.value) == tag]
            if values:
                answer(turn, position, question, values[0], typed=False)
            return bool(values)
        case ["pick", n, _] if question and int(n) < len(form.doubts):
            answer(turn, position, question, form.doubts[int(n)], typed=False)
        case ["keep"] if question and question.id in scene.answers:
            form.focus, form.editing = None, False
            turn.show()
        case ["again"]:
            turn.show()
        case ["explain"] if question:
            turn.show("💡 " + tr(question.explanation))
        case ["back"]:
            back(turn, position)
        case ["inquire"] if position.priceable:
            form.inquiring, form.focus, form.editing = True, None, False
            turn.show()
        case ["open", tag]:
            ids = [q.id for q in position.progress.questions if screens.tag(q.id) == tag]
            if ids:
                form.focus, form.editing = ids[0], True
                turn.show()
            return bool(ids)
        case ["menu", name]:
            form.focus = name
            turn.show()
        case ["detach"]:
            form.files, form.focus = [], None
            turn.show()
        case ["pdf"] if position.estimate:
            buttons = onward(turn, position, ":pdf")
            turn.conversation.aside = flat(buttons)
            turn.replies.append(
                Pdf(
                    language=tr.language,
                    profile=position.profile,
                    estimate=position.estimate,
                    buttons=buttons,
                )
            )
        case ["working"] if position.estimate:
            buttons = onward(turn, position, ":working")
            turn.conversation.aside = flat(buttons)
            turn.replies.append(Text(text=working_text(tr, position.estimate), buttons=buttons))
        case ["follow"] if position.priceable:
            building = position.estimate.building if position.estimate else None
            turn.effects.append(Follow(scene.answers["network"], building))
        case ["send", prices] if position.step == "summary":
            if prices == position.prices:
                turn.effects.append(Submit(position))
            else:
                turn.show(tr("Not sent yet. Please look at the new figures first."))
        case _:
            return False
    return True
