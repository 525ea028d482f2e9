"""Judging what a message has stated, and storing answers in a form.

A statement waits in `Form.said` until its question applies. It is judged then, because its limits
and choices can depend on earlier answers.
"""

from bot.dialogue import numbers
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import SKIPPED, Answers, Doubt, Hint, Question
from bot.dialogue.state import Form, Statement
from locales.reading import Reading

Verdict = str | Hint | Doubt
"""The answer to store, the reason why there is none, or what to ask the owner first."""

_ONLY_FOR_ESTIMATING_LOAD = ("basis", "quantity", "area")


def clear_focus(form: Form) -> None:
    """Leave the question or menu that was opened, so that the form goes on where it stands."""
    form.focus = None
    form.editing = False


def store(filled: FilledForm, question: Question, value: str) -> None:
    """Store an answer, and drop the answers and statements that it makes obsolete."""
    form = filled.form
    if form.answers.get(question.id) != value:
        for obsolete in question.resets(filled.answers, value):
            form.answers.pop(obsolete, None)
        if question.part == "building":
            form.prices_seen = ""  # The owner expects new prices now, and needs no warning.
    if "network" in filled.answers:
        # An only network is never asked for. It must stay this form's if another is added.
        form.answers["network"] = filled.answers["network"]
    form.answers |= question.stands_for(filled.answers, value) or {question.id: value}
    form.said.pop(question.id, None)
    if question.id == "load" and value != SKIPPED:
        for obsolete in _ONLY_FOR_ESTIMATING_LOAD:
            form.said.pop(obsolete, None)
    if question is filled.question:
        clear_focus(form)


def judge(filled: FilledForm, question: Question, said: Statement) -> Verdict | None:
    """Judge a statement. Returns None if the question cannot use it, or if it says nothing new."""
    if said.choice is not None:
        return _judge_choice(filled, question, said.choice, sure=said.sure)
    verdict = judge_number(filled.answers, question, said)
    earlier = filled.answers.get(question.id)
    only_repeats = isinstance(verdict, Doubt) and verdict.values == [earlier]
    if only_repeats and question is not filled.question:
        return None
    return verdict


def judge_number(answers: Answers, question: Question, said: Statement) -> Verdict:
    """Check a stated number against the question's units and limits."""
    assert question.measure
    reading = Reading(tuple(said.values), said.unit, said.sure)
    return numbers.judge(answers, reading, question.measure(answers), said.likely)


def _judge_choice(
    filled: FilledForm, question: Question, value: str, *, sure: bool
) -> str | Doubt | None:
    answers = filled.answers
    if all(choice.value != value for choice in question.choices(answers)):
        return None
    must_confirm = not sure
    if question is not filled.question and question.id in answers:
        if answers[question.id] == value:
            return None
        # A change to an earlier answer is confirmed, unless the estimate or the summary shows it
        # at once. A change of network always is.
        must_confirm = must_confirm or filled.question is not None or question.id == "network"
    if not must_confirm:
        return value
    use_or_area = filled.form.said.get("quantity") or filled.form.said.get("area")
    if question.id == "load" and use_or_area:
        return _ask_instead_of_load(answers, question, use_or_area)
    shown = question.shown(answers, value)
    return Doubt(answers.tr("Do you mean {value}?", value=shown), [value])


def _ask_instead_of_load(answers: Answers, question: Question, said: Statement) -> Doubt:
    """Ask about a figure that was typed at the load: a year's use, an area, or a slip for kW."""
    tr = answers.tr
    value = said.values[0]
    shown = tr.quantity(value, said.unit or "")
    if said.unit == "kWh" and question.measure:
        explanation = tr("kWh is the heat used in a year. Here I need the load, in kW.")
        as_load = judge_number(answers, question, Statement(values=[value], unit="kW"))
        if isinstance(as_load, str):
            ask = tr("Do you mean {value}?", value=tr.quantity(value, "kW"))
            return Doubt(f"{explanation} {ask}", [as_load])
        shown = f"{explanation}\n{shown}"
    ask = tr(
        "{value}: Shall I estimate the load from that? Or type the load per SIA 384, in kW.",
        value=shown,
    )
    return Doubt(ask, [SKIPPED], [tr("Yes, estimate it")])
