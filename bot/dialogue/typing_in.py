"""What to make of a typed text that is no button's label: answers, a question, or neither."""

import re
from dataclasses import replace

from bot.dialogue import actions, beginnings, screens, statements, topics, words
from bot.dialogue.forms import MENUS, FilledForm, all_questions
from bot.dialogue.question import Doubt, Hint, Question
from bot.dialogue.state import Form, Statement
from bot.dialogue.turn import MaybeForStaff, Turn
from bot.dialogue.understanding.message import understand
from bot.dialogue.understanding.sentence import Sentence, choices_in
from bot.messaging.markup import lines, paragraphs
from bot.messaging.messages import Button, flat
from locales.folding import folded
from locales.tokens import scan
from locales.vocabulary import phrases

_STALE_SECONDS = 24 * 3600
_SENTENCE_END = re.compile(r"(?<=[?!\n])|(?<=[^\W\d]{2}\.)(?= +[A-ZÄÖÜÀÉÈ])|(?<=\w),(?= +\D)")


def respond(turn: Turn, text: str, buttons: list[Button]) -> Button | None:
    """Returns the button that the text stands for, if that is all it does."""
    filled = turn.filled(turn.form or Form(id=""))
    question = filled.question if turn.form and filled.step not in MENUS else None
    if question and question.part == "contact":
        return _personal(turn, filled, question, text)
    if question and question.id == "place" and not topics.is_question(text):
        read(turn, filled, question, text)
        return None
    choices = [button for button in buttons if actions.verb_of(button) in ("choose", "open")]
    if not (question and question.read) and (button := words.nearest_button(text, choices)):
        return button
    # Not sending: that cannot be undone, and takes its very words.
    openers = [b for b in buttons if actions.verb_of(b) in ("inquire", "menu", "pdf")]
    if filled.step in ("estimate", "summary") and (button := words.wished_button(text, openers)):
        return button
    asks, has_digits = topics.is_question(text), any(map(str.isdigit, text))
    topic, said = _sorted_out(turn, filled, question, text, asks)
    correcting = filled.form.inquiring and not (question or asks)  # "Die E-Mail ist falsch"
    if not (topic or said or has_digits or correcting):
        topic = topics.find(turn, text)
    if topic:
        _answer_topic(turn, filled, topic, text)
    if said:
        _take(turn, filled, question, said, text)
    elif not topic and question and question.read and (has_digits or not asks):
        read(turn, filled, question, text)
    elif not topic:
        _not_understood(turn, filled, question, text, asks)
    return None


def _sorted_out(
    turn: Turn, filled: FilledForm, question: Question | None, text: str, asks: bool
) -> tuple[str | None, dict[str, Statement]]:
    """The topic that the text asks about, and what the rest of it states."""
    topic = topics.find(turn, text) if asks else None
    if question and question.read and not question.subject:
        return topic, {}  # a date, or a number of its own kind
    # "Was kostet ein EFH mit 12 kW?" and "Ich möchte auf 25 kW erhöhen" are answers themselves.
    is_answer = topic == "prices" or (topic == "customer" and filled.form.goal == "capacity")
    if topic and not is_answer:
        parts = _SENTENCE_END.split(text)
        text = "\n".join(p for p in parts if not (topics.is_question(p) or topics.find(turn, p)))
    said = understand(text, filled, question)
    telling = any(s.values or (s.sure and key != "network") for key, s in said.items())
    if asks and not telling and (topic or "?" in text):
        return topic, {}
    return (None if said and is_answer else topic), said


def _answer_topic(turn: Turn, filled: FilledForm, topic: str, text: str) -> None:
    named = dict(
        pair for token in Sentence(text, filled, None).tokens for pair in choices_in(token)
    )
    topics.answer(turn, topic, named.get("network"))


def _not_understood(
    turn: Turn, filled: FilledForm, question: Question | None, text: str, asks: bool
) -> None:
    tr = turn.tr
    ways_on = lines(tr("Common questions: /info"), topics.contact(turn))
    if not (turn.form or turn.conversation.last_form or "?" in text):
        beginnings.start(turn, "")
    elif (question or filled.step in MENUS) and not asks:
        turn.show(
            warning=paragraphs(
                tr("I did not understand that. Please tap one of the buttons."), ways_on
            )
        )
    elif question and question.explanation and _is_about(filled, question, text):
        turn.show("💡 " + tr(question.explanation))
    elif filled.step == "summary":
        turn.effects.append(MaybeForStaff())
        unsent = tr(
            "Your inquiry has not been sent yet, and I have changed nothing. Please tap «{send}», "
            "or «{change}».",
            send=tr("Send"),
            change=tr("Change answers"),
        )
        turn.ask(
            paragraphs("⚠️ " + unsent, ways_on if asks else ""), screens.summary_buttons(filled)
        )
    elif turn.form and not asks and (words.gist(text) or words.is_courtesy(text)):
        buttons = screens.screen(filled).buttons
        turn.ask(tr("To go on, please tap one of the buttons."), buttons)
    else:
        topics.offer(turn, tr("I have no answer to that. I can tell you about these:"))


def _is_about(filled: FilledForm, question: Question, text: str) -> bool:
    """Whether it picks up a word of the open question: "Was heisst kW?"."""
    prompt = folded(question.prompt(filled.answers))
    shared = set(folded(text).split()) & set(prompt.split())
    return not all(words.is_courtesy(w) or w in phrases("asking.begins") for w in shared)


def _is_stale(turn: Turn, form: Form) -> bool:
    return turn.now.timestamp() - form.touched > _STALE_SECONDS


def _doubted(said: dict[str, Statement]) -> dict[str, Statement]:
    return {key: statement.model_copy(update={"sure": False}) for key, statement in said.items()}


def _take(
    turn: Turn, filled: FilledForm, question: Question | None, said: dict[str, Statement], text: str
) -> None:
    """Show what was understood, and go on to the first question that is left."""
    tr, greeting = turn.tr, ""
    if not turn.form:
        turn.conversation.form = turn.new_form("inquiry", None)
        filled, greeting = turn.filled(turn.conversation.form), tr("Hello!")
    form, known = filled.form, {q.id: q for q in all_questions(filled.form.goal)}
    said = {key: statement for key, statement in said.items() if key in known}
    for key in filled.answers.tariff.spec.leave_out if "network" in filled.answers else ():
        said.pop(key, None)
    warning = ""
    if question and question.measure and question.read:
        if [*said] == [question.id] and (only := said[question.id]).values:
            _conclude(turn, filled, question, statements.judge(filled, question, only), only.sure)
            return
        lone = len(scan(text)) == 1 and all(statement.values for statement in said.values())
        if (
            lone
            and question.id not in said
            and isinstance(hint := question.read(filled.answers, text), Hint)
        ):
            said, warning = _doubted(said), hint.text  # a figure in another unit may be a slip
    if _is_stale(turn, form):
        said = _doubted(said)
    form.said |= said
    turn.conversation.next_text = "for_form"
    understood = (_understood(filled, known[key], said[key]) for key in known if key in said)
    turn.show(paragraphs(greeting, lines(*understood)), warning)


def _understood(filled: FilledForm, question: Question, said: Statement) -> str:
    """No ✓ for what the owner will yet be asked about."""
    answers, title = filled.answers, question.title(filled.answers)
    if not said.sure or len(said.values) > 1:
        return ""
    if question in filled.questions:
        verdict = statements.judge(filled, question, said)
        return f"✓ {title}: {question.shown(answers, verdict)}" if isinstance(verdict, str) else ""
    supposed = replace(answers)  # the questions between have no answers yet
    supposed.update({"kind": "single-family", "age": "existing", "load": ""} | answers)
    if said.choice is not None:
        labels = [c.label for c in question.choices(supposed) if c.value == said.choice]
        return f"✓ {title}: {labels[0]}" if labels else ""
    if question.id in ("load", "line") and question.measure:
        supposed["kind"] = (filled.form.said.get("kind") or Statement()).choice or supposed["kind"]
        if not isinstance(statements.judge_number(supposed, question, said), str):
            return ""
    return f"✓ {title}: {filled.tr.quantity(said.values[0], said.unit or '')}"


def _personal(turn: Turn, filled: FilledForm, question: Question, text: str) -> Button | None:
    """Such a text never changes the network or a figure."""
    above = flat(screens.estimate_buttons(filled) + screens.summary_buttons(filled))
    if button := words.typed_button(text, above):  # no name, but a button further up
        if actions.verb_of(button) == "send":
            filled.form.focus, filled.form.editing = None, False
        if button.action in actions.lasting(filled):
            return button
        turn.show()
        return None
    has_contact = question.id == "contact" and ("@" in text or sum(map(str.isdigit, text)) > 6)
    asks = topics.is_question(text) or (question.id == "contact" and len(text.split()) > 3)
    if asks and question.id not in ("remark", "message") and not has_contact:
        if topic := topics.find(turn, text):
            _answer_topic(turn, filled, topic, text)
            return None
        if len(text.split()) > 3 and "?" in text:
            _not_understood(turn, filled, question, text, asks=True)
            return None
    read(turn, filled, question, text)
    return None


def read(turn: Turn, filled: FilledForm, question: Question, text: str) -> None:
    """As that question's answer, and as nothing else."""
    assert question.read
    outcome = question.read(filled.answers, text) if text else Hint(turn.tr("That was empty."))
    _conclude(turn, filled, question, outcome, plain=not question.measure or len(scan(text)) == 1)


def _conclude(
    turn: Turn,
    filled: FilledForm,
    question: Question,
    outcome: str | Hint | Doubt | None,
    plain: bool,
) -> None:
    """`plain` says that typing it again may count as a yes."""
    form = filled.form
    if (
        isinstance(outcome, Doubt)
        and len(outcome.values) == 1
        and not question.measure
        and _is_stale(turn, form)
    ):
        outcome = outcome.values[0]
    if isinstance(outcome, str) and _is_stale(turn, form):
        ask = turn.tr(
            "Your form from the other day is still open. Is «{value}» your answer to «{title}»? "
            "To begin anew: /start",
            value=question.shown(filled.answers, outcome),
            title=question.title(filled.answers),
        )
        outcome = Doubt(ask, [outcome])
    match outcome:
        case Doubt(values=[value]) if plain and [value] == form.doubts:
            actions.answer(turn, filled, question, value, typed=True)
        case Doubt(values=values):
            form.doubts = values
            turn.show(screen=screens.question_screen(filled, question, outcome))
        case Hint(text=hint):
            turn.show(warning=hint)
        case str():
            actions.answer(turn, filled, question, outcome, typed=True)
