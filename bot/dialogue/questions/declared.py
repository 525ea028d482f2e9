"""The question that follows from a field's row in the table. A simple field needs no other."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from bot.dialogue import numbers, words
from bot.dialogue.question import SKIPPED, Answers, Choice, Doubt, Hint, Measure, Question, text
from bot.records.field import Ambiguous, AnyField, Asked, OneOf, Parsed, Quantity
from tariffs.building import QUESTIONS, UNASKED
from tariffs.problems import Problem


def plain_question(field: AnyField) -> Question:
    """Return the question for a field. A hand-written one begins with this and refines it."""
    question = Question(
        id=field.question_id,
        title=text(field.label),
        prompt=text(field.prompt),
        hint=text(field.hint),
        explanation=field.explanation,
        choices=_WAYS_PAST[field.asked],
        part="contact" if field.asked is Asked.AT_SUMMARY else "building",
        optional=field.is_optional,
        counted=field.asked is Asked.NUMBERED,
        stand_in=_stand_in(field),
    )
    match field.type:
        case OneOf() as alternatives:
            return _with_alternatives(question, alternatives)
        case Quantity() as quantity:
            measure = measure_of(quantity)
            return numbers.measured(question, lambda answers: measure)
        case Parsed() as parser:
            return _with_parser(question, parser)
    raise TypeError(f"No question can read the type of {field.key}")


def questions_for(fields: Iterable[AnyField], hand_written: Iterable[Question]) -> list[Question]:
    """Return each field's question: the hand-written one with its id, or else the plain one."""
    by_id = {question.id: question for question in hand_written}
    return [by_id.get(field.question_id) or plain_question(field) for field in fields]


def measure_of(quantity: Quantity) -> Measure:
    return Measure(
        units=(quantity.unit,),
        example=quantity.example,
        check=lambda value, unit: quantity.limits(value),
    )


def dont_know(answers: Answers) -> list[Choice]:
    return [Choice(SKIPPED, answers.tr("I don't know"), words.DONT_KNOW)]


def skip(answers: Answers) -> list[Choice]:
    return [Choice(SKIPPED, answers.tr("Skip"), words.SKIP)]


def does_not_apply(answers: Answers) -> list[Choice]:
    return [Choice(SKIPPED, answers.tr("Does not apply"), f"{words.NO}|{words.SKIP}")]


def _no_answer(answers: Answers) -> list[Choice]:
    return [Choice(SKIPPED, answers.tr("No answer"), f"{words.NO}|{words.SKIP}")]


# The button that leaves a field without a value, or clears the value that it has.
_WAYS_PAST = {
    Asked.NUMBERED: dont_know,
    Asked.BEFORE_ESTIMATE: skip,
    Asked.AT_ESTIMATE: does_not_apply,
    Asked.AT_SUMMARY: _no_answer,
}


def _stand_in(field: AnyField) -> str | None:
    if field.question_id not in QUESTIONS:
        return None  # no tariff can leave it out
    return field.type.to_answer(UNASKED[field.key]) if field.key in UNASKED else SKIPPED


def _with_alternatives(question: Question, one_of: OneOf) -> Question:
    def choices(answers: Answers) -> list[Choice]:
        own = [
            Choice(one.answer, answers.tr(one.label), words.words_for(question.id, one.answer))
            for one in one_of.alternatives
        ]
        return own + question.choices(answers) if question.optional else own

    values = {*one_of.by_answer, SKIPPED} if question.optional else {*one_of.by_answer}
    return replace(question, choices=choices, values=lambda answers: values)


def _with_parser(question: Question, parser: Parsed[Any]) -> Question:
    """The limits hold for what is typed. A stored answer stays, even once they have moved on."""

    def read(answers: Answers, typed: str) -> str | Hint | Doubt:
        tr = answers.tr
        try:
            return parser.to_answer(parser.parse(typed, answers.today))
        except Ambiguous as doubt:
            values = [parser.to_answer(candidate) for candidate in doubt.candidates]
            if len(values) > 1:
                return Doubt(tr("Which of these do you mean?"), values)
            return Doubt(tr("Do you mean {value}?", value=show(answers, values[0])), values)
        except Problem as problem:
            return Hint(tr.write(problem))

    def show(answers: Answers, answer: str) -> str:
        return parser.shown(answers.tr, parser.from_answer(answer))

    return replace(question, read=read, show=show)
