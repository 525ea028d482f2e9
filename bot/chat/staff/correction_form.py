"""Correcting an inquiry's figures or contact details, on the questions that the owner answered."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from bot.chat.staff.entry_form import ABOUT_THE_OWNER
from bot.chat.staff.task import REASON, Task
from bot.dialogue.answers import answers_of, profile
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import SKIPPED, Answers, Question
from bot.dialogue.questions import building_questions, extra_questions
from bot.dialogue.questions.contact_questions import ADDRESS
from bot.dialogue.questions.declared import questions_for
from bot.documents import headline, owner_news
from bot.inquiries import correcting, rules
from bot.inquiries.rules import Action
from bot.messaging.messages import Screen, Section
from bot.records.profile import CORRECTABLE_FIELDS
from locales.translator import translatable
from tariffs.problems import Phrase, Problem

_FIELD_QUESTIONS = questions_for(
    CORRECTABLE_FIELDS,
    hand_written=(
        building_questions.HOT_WATER,
        replace(building_questions.LOAD, choices=lambda answers: []),  # a load cannot be cleared
        building_questions.LINE,
        replace(building_questions.HEAT, applies=lambda answers: True),
        replace(building_questions.WATER, applies=lambda answers: answers.tariff.uses("water")),
        extra_questions.RESERVE,
    ),
)
_BUILDING_QUESTIONS = [question for question in _FIELD_QUESTIONS if question.part == "building"]
_SUMMARY_QUESTIONS = [question for question in _FIELD_QUESTIONS if question.part == "contact"]
_OWNER_QUESTIONS = (ABOUT_THE_OWNER["name"], ADDRESS, ABOUT_THE_OWNER["contact"])


def _from_the_menu(question: Question) -> Question:
    """Return the question as one that is asked only when opened, and that resets no other.

    One that has an answer stays in the menu even if an owner would not be asked it. Otherwise that
    answer would be cleared although nobody has touched it.
    """

    def applies(answers: Answers) -> bool:
        return question.id in answers.given or question.applies(answers)

    return replace(
        question, applies=applies, optional=True, counted=False, resets=lambda answers, answer: ()
    )


class Correction(Task):
    """The form begins with the case's values as its answers, and with the menu of its questions."""

    title = translatable("Correct")
    confirm_label = translatable("Yes, correct it")
    begins_at = "edit"

    def prepare(self) -> None:
        case = self.case
        rules.require(self.turn.actor, case, Action.CORRECT, self.tx.today)
        self.given = answers_of(case.profile) | {
            "name": case.name,
            "address": case.address,
            "contact": correcting.contact_of(case),
        }

    def questions(self, answers: Answers) -> Iterator[Question]:
        of_tariff = extra_questions.of_tariff(answers.tariff)
        correctable = [*_BUILDING_QUESTIONS, *of_tariff, *_OWNER_QUESTIONS, *_SUMMARY_QUESTIONS]

        def any_answer_differs(answers: Answers) -> bool:
            return any(
                answers.get(question.id, SKIPPED) != self.given.get(question.id, SKIPPED)
                for question in correctable
            )

        yield from map(_from_the_menu, correctable)
        yield replace(REASON, applies=any_answer_differs)

    def _changes(self, answers: Answers) -> dict[str, Any]:
        """Return all values that can be corrected. The command finds out which of them differ."""
        house = profile(answers)
        changes = {field.key: getattr(house, field.key) for field in CORRECTABLE_FIELDS}
        changes["options"] = dict.fromkeys(self.case.profile.options) | house.options
        return changes | {question.id: answers[question.id] for question in _OWNER_QUESTIONS}

    async def review(self, filled: FilledForm) -> Screen:
        tr = self.tr
        case = self.case
        if "reason" not in filled.answers:  # It is asked as soon as an answer differs.
            raise Problem("That changes nothing.")
        changes = self._changes(filled.answers)
        event = correcting.plan(self.tx, self.turn.actor, case, changes, filled.answers["reason"])
        sections = owner_news.correction_sections(tr, event.before, event.after, event.reason)
        if case.estimate and event.after.estimate != case.estimate:
            so_far = headline.rows(tr, case.estimate, case.profile)
            sections.append(Section(title=tr("So far"), rows=so_far))
        if case.why_unreachable:
            return Screen(text="⚠️ " + tr.write(case.why_unreachable), sections=sections)
        return Screen(text=tr("The owner will read:"), sections=sections)

    async def finish(self, filled: FilledForm) -> Phrase:
        changes = self._changes(filled.answers)
        reason = filled.answers["reason"]
        outcome = await correcting.correct(self.tx, self.turn.actor, self.case, changes, reason)
        return self.report(outcome)
