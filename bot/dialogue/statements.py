"""Taking answers into a form: at once, or when the question for a statement comes up."""

from bot.dialogue import numbers
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import SKIPPED, Answers, Doubt, Hint, Question
from bot.dialogue.state import Statement
from locales.reading import Reading

_FROM_USE = ("basis", "quantity", "area")


def store(filled: FilledForm, question: Question, value: str) -> None:
    form = filled.form
    if form.answers.get(question.id) != value:
        for key in question.resets(filled.answers, value):
            form.answers.pop(key, None)
        if question.part == "building":
            form.prices_seen = ""
    if "network" in filled.answers:
        form.answers["network"] = filled.answers["network"]
    form.answers |= question.stands_for(filled.answers, value) or {question.id: value}
    form.said.pop(question.id, None)
    for key in _FROM_USE if question.id == "load" and value else ():
        form.said.pop(key, None)
    if question is filled.question:
        form.focus, form.editing = None, False


def _instead_of_load(answers: Answers, question: Question, use: Statement) -> Doubt:
    """A doubtful figure at the load question, which may be a year's use, or a slip for kW."""
    tr, value = answers.tr, use.values[0]
    shown = tr.quantity(value, use.unit or "")
    if use.unit == "kWh" and question.measure:
        slip = numbers.judge(answers, Reading((value,), "kW", True), question.measure(answers))
        what = tr("kWh is the heat used in a year. Here I need the load, in kW.")
        if isinstance(slip, str):
            return Doubt(
                f"{what} {tr('Do you mean {value}?', value=tr.quantity(value, 'kW'))}", [slip]
            )
        shown = f"{what}\n{shown}"
    ask = tr(
        "{value}: Shall I estimate the load from that? Or type the load per SIA 384, in kW.",
        value=shown,
    )
    return Doubt(ask, [SKIPPED], [tr("Yes, estimate it")])


def judge_number(answers: Answers, question: Question, said: Statement) -> str | Hint | Doubt:
    assert question.measure
    reading = Reading(tuple(said.values), said.unit, said.sure)
    return numbers.judge(answers, reading, question.measure(answers), said.likely)


def judge(filled: FilledForm, question: Question, said: Statement) -> str | Hint | Doubt | None:
    """None if it says nothing that the question can use, or nothing new."""
    answers, earlier = filled.answers, filled.answers.get(question.id)
    if said.choice is None:
        verdict = judge_number(answers, question, said)
        repeats = isinstance(verdict, Doubt) and verdict.values == [earlier]
        return None if repeats and question is not filled.question else verdict
    if all(choice.value != said.choice for choice in question.choices(answers)):
        return None
    if question is not filled.question and earlier is not None:
        if earlier == said.choice:
            return None
        if said.sure and filled.question is None and question.id != "network":
            return said.choice  # the estimate or summary shows it at once
    elif said.sure:
        return said.choice
    use = filled.form.said.get("quantity") or filled.form.said.get("area")
    if question.id == "load" and use:
        return _instead_of_load(answers, question, use)
    return Doubt(
        answers.tr("Do you mean {value}?", value=question.shown(answers, said.choice)),
        [said.choice],
    )
