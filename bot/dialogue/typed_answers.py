"""Taking what was understood of a typed text into the form, or asking back about it."""

from dataclasses import replace

from bot.dialogue import screens, statements, taps
from bot.dialogue.forms import FilledForm, all_questions
from bot.dialogue.question import SKIPPED, Answers, Doubt, Hint, Question
from bot.dialogue.state import Form, Statement
from bot.dialogue.statements import Verdict
from bot.dialogue.turn import Turn
from bot.messaging.markup import command_link, lines, paragraphs
from locales.tokens import scan

_STALE_SECONDS = 24 * 3600
# These stand in for missing answers while a statement about a later question is checked.
_SUPPOSED_ANSWERS = {"kind": "single-family", "age": "existing", "load": SKIPPED}


def take_verdict(
    turn: Turn,
    filled: FilledForm,
    question: Question,
    verdict: Verdict | None,
    *,
    repeating_confirms: bool,
) -> None:
    """Store the answer to one question, ask back about it, or say why it is none.

    With `repeating_confirms`, typing the very value that was just asked about counts as a yes.
    """
    form = filled.form
    if _is_stale(turn, form):
        verdict = _verdict_in_stale_form(filled, question, verdict)
    match verdict:
        case Doubt() if repeating_confirms and _is_repeated(form, verdict):
            taps.answer(turn, filled, question, verdict.values[0], typed=True)
        case Doubt(values=values):
            form.doubts = values
            turn.show(screen=screens.question_screen(filled, question, verdict))
        case Hint(text=hint) if form.doubts and form.said:
            # What else was said waits, or the hint would stand above another question.
            turn.show(warning=hint, screen=screens.question_screen(filled, question))
        case Hint(text=hint):
            turn.show(warning=hint)
        case str():
            taps.answer(turn, filled, question, verdict, typed=True)


def _is_repeated(form: Form, doubt: Doubt) -> bool:
    """Whether the text has one reading, which is the one that has just been asked about."""
    has_one_reading = len(doubt.values) == 1 or doubt.first_is_as_typed
    return has_one_reading and form.doubts == doubt.values


def _is_stale(turn: Turn, form: Form) -> bool:
    """Whether the form has lain so long that its owner may have forgotten the open question."""
    return turn.now.timestamp() - form.touched > _STALE_SECONDS


def _verdict_in_stale_form(
    filled: FilledForm, question: Question, verdict: Verdict | None
) -> Verdict | None:
    """Turn an answer into the question whether it is meant for this form at all."""
    match verdict:
        case str():
            value = verdict
        case Doubt(values=[only]) if not question.measure:
            value = only
        case _:
            return verdict
    ask = filled.tr(
        "Your form from the other day is still open. Is «{value}» your answer to «{title}»? "
        "To begin anew: {link}",
        link=command_link("start"),
        value=question.shown(filled.answers, value),
        title=question.title(filled.answers),
    )
    return Doubt(ask, [value])


def take_statements(
    turn: Turn, filled: FilledForm, question: Question | None, said: dict[str, Statement], text: str
) -> None:
    """Show what was understood, and go on to the first question that is left.

    `question` is the open one, and `said` is what `text` states. If no form is open, one begins.
    """
    greeting = ""
    if not turn.form:
        turn.conversation.form = turn.new_form("inquiry", None)
        filled = turn.filled(turn.conversation.form)
        greeting = turn.tr("Hello!")
    form = filled.form
    questions = _askable_questions(filled)
    said = {key: statement for key, statement in said.items() if key in questions}
    warning = ""
    if question and question.measure and question.read:
        if list(said) == [question.id] and said[question.id].values:
            figure = said[question.id]
            verdict = statements.judge(filled, question, figure)
            take_verdict(turn, filled, question, verdict, repeating_confirms=figure.sure)
            return
        if hint := _wrong_unit_hint(filled, question, said, text):
            said = _doubted(said)
            warning = hint.text
    if _is_stale(turn, form):
        said = _doubted(said)
    form.said |= said
    turn.conversation.next_text = "for_form"
    ticks = [_tick(filled, questions[key], said[key]) for key in questions if key in said]
    turn.show(paragraphs(greeting, lines(*ticks)), warning)


def _askable_questions(filled: FilledForm) -> dict[str, Question]:
    """The form's questions by id and in order, without those that its tariff leaves out."""
    questions = {question.id: question for question in all_questions(filled.form.goal)}
    if "network" in filled.answers:
        for left_out in filled.answers.tariff.spec.leave_out:
            questions.pop(left_out, None)
    return questions


def _wrong_unit_hint(
    filled: FilledForm, question: Question, said: dict[str, Statement], text: str
) -> Hint | None:
    """The hint for a lone figure that fits another question. "12 m" at the load may be a slip."""
    assert question.read
    if question.id in said or not all(statement.values for statement in said.values()):
        return None
    if len(scan(text)) != 1:
        return None
    verdict = question.read(filled.answers, text)
    return verdict if isinstance(verdict, Hint) else None


def _doubted(said: dict[str, Statement]) -> dict[str, Statement]:
    return {key: statement.doubted() for key, statement in said.items()}


def _tick(filled: FilledForm, question: Question, said: Statement) -> str:
    """The line with a ✓ for a statement, or nothing if the owner will yet be asked about it."""
    if not said.sure or len(said.values) > 1:
        return ""
    if question in filled.questions:
        verdict = statements.judge(filled, question, said)
        shown = question.shown(filled.answers, verdict) if isinstance(verdict, str) else None
    else:
        shown = _shown_in_advance(filled, question, said)
    if shown is None:
        return ""
    return f"✓ {question.title(filled.answers)}: {shown}"


def _shown_in_advance(filled: FilledForm, question: Question, said: Statement) -> str | None:
    """How a statement about a question that is yet to come reads, or None if it will not pass."""
    supposed = _with_supposed_answers(filled.answers)
    if said.choice is not None:
        choices = question.choices(supposed)
        return next((choice.label for choice in choices if choice.value == said.choice), None)
    if question.id in ("load", "line") and question.measure:
        # Which figures are usual depends on the kind of building, which may be waiting too.
        stated_kind = filled.form.said.get("kind")
        if stated_kind and stated_kind.choice:
            supposed["kind"] = stated_kind.choice
        if not isinstance(statements.judge_number(supposed, question, said), str):
            return None
    return filled.tr.quantity(said.values[0], said.unit or "")


def _with_supposed_answers(answers: Answers) -> Answers:
    supposed = replace(answers)  # This copies the fields, but none of the dictionary's items.
    supposed.update(_SUPPOSED_ANSWERS)
    supposed.update(answers)
    return supposed
