"""No answer is lost between the form and the inquiry."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from bot.dialogue.answers import answers_of, profile
from bot.dialogue.forms import all_questions, check_questions
from bot.dialogue.question import Answers, Hint, Question, text
from bot.dialogue.questions.declared import plain_question
from bot.records.field import Asked, Quantity
from bot.records.profile import AGE, FIELDS, WATER, Profile
from locales.translator import translator
from tariffs import load_tariffs

HOUSE = {"kind": "single-family", "age": "existing", "hot_water": "yes"}
# Together these take every way to a load.
WAYS = [
    {"load": "12 kW"},
    {
        "load": "",
        "basis": "logs",
        "wood": "softwood",
        "quantity": "15 Ster",
        "made_hot_water": "no",
    },
    {"load": "", "basis": "area", "area": "180 m²", "standard": "good", "own_load": "9 kW"},
]


class WatchedAnswers(Answers):
    """It notes which answers are looked at."""

    def __getitem__(self, question_id):
        self.looked_at.add(question_id)
        return super().__getitem__(question_id)

    def get(self, question_id, default=None):
        self.looked_at.add(question_id)
        return super().get(question_id, default)


def answers_with(given):
    answers = WatchedAnswers(translator("en"), date(2026, 12, 21), load_tariffs(), [], given)
    answers.update(given | {"network": "rafz"})
    answers.looked_at = set()
    return answers


def test_a_question_that_no_field_owns_is_refused():
    colour = Question(id="colour", title=text("Colour"), prompt=text("Which colour?"))
    with pytest.raises(TypeError, match="Nothing reads the answer to colour"):
        check_questions([*all_questions("inquiry"), colour])


def test_a_field_cannot_take_the_id_of_another_question():
    clashing = plain_question(replace(WATER, question_id="remark"))
    with pytest.raises(TypeError, match="Two questions have the id remark"):
        check_questions([*all_questions("inquiry"), clashing])


def test_the_profile_reads_the_answer_to_every_question_about_a_field():
    looked_at = set()
    for way in WAYS:
        answers = answers_with(HOUSE | way)
        profile(answers)
        looked_at |= answers.looked_at
    unread = {question.id for question in all_questions("inquiry")} - looked_at
    about_the_person = {"name", "address", "contact", "remark"}
    only_leading_to_others = {"proposal", "measure"}
    assert unread == about_the_person | only_leading_to_others


def test_the_form_asks_once_for_every_field():
    asked = [question.id for question in all_questions("inquiry")]
    for field in FIELDS:
        for question_id in field.question_id, *field.side_question_ids:
            assert asked.count(question_id) == 1, question_id


def test_a_profile_comes_back_whole_from_its_answers():
    figures = {field.key: Decimal("12.5") for field in FIELDS if isinstance(field.type, Quantity)}
    house = Profile(
        kind="commercial", new=True, hot_water=False, options={"reservation": "40"}, **figures
    )
    assert profile(answers_with(answers_of(house))) == house


def test_a_plain_question_reads_by_the_limits_of_its_field():
    question = plain_question(WATER)
    answers = answers_with({})
    assert question.read(answers, "8'000 m3") == "8000 m³"
    assert question.read(answers, "0") == Hint(
        "The water volume must be above 0 and at most 20'000'000 m³."
    )


def test_an_optional_choice_can_be_cleared():
    question = plain_question(replace(AGE, asked=Asked.AT_SUMMARY))
    answers = answers_with({})
    assert [choice.value for choice in question.choices(answers)] == ["new", "existing", ""]
    assert question.holds(answers, "")
