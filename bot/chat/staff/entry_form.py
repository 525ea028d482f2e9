"""/erfassen: a clerk enters an inquiry that came by phone or letter, on the owners' own form."""

from collections.abc import Iterator
from dataclasses import replace

from bot.chat.staff.task import Shortcut, Task
from bot.dialogue import words
from bot.dialogue.forms import AT_THE_SUMMARY, FilledForm, all_questions
from bot.dialogue.question import SKIPPED, Answers, Choice, Question, text
from bot.dialogue.questions.contact_questions import CONTACT, NAME, REMARK
from bot.documents import description, headline
from bot.inquiries import filing
from bot.messaging.actions import tag
from bot.messaging.markup import lines
from bot.messaging.messages import Screen, Section
from locales.translator import translatable
from tariffs.problems import Phrase

# The same questions, worded for a clerk who answers them about the owner.
ABOUT_THE_OWNER = {
    "name": replace(NAME, prompt=text("What is the owner's name?")),
    "contact": replace(
        CONTACT,
        prompt=text("How can the owner be reached?"),
        choices=lambda answers: [Choice(SKIPPED, answers.tr("By letter only"), words.SKIP)],
    ),
    "remark": replace(REMARK, prompt=text("What else has the owner said?")),
}


class Entering(Task):
    title = translatable("Enter an inquiry")
    confirm_label = translatable("Save the inquiry")

    def source(self, answers: Answers | None) -> Iterator[Question]:
        for question in all_questions("inquiry", answers):
            yield ABOUT_THE_OWNER.get(question.id, question)

    def shortcuts(self, filled: FilledForm) -> list[Shortcut]:
        return [
            Shortcut(question.title(filled.answers), "open", tag(question.id))
            for question in (REMARK, *AT_THE_SUMMARY)
        ]

    async def review(self, filled: FilledForm) -> Screen:
        tr = self.tr
        person = filing.person_of(filled)
        estimate = filled.estimate
        totals = (
            headline.totals(tr, estimate, filled.profile)
            if estimate
            else Section(text=tr("No estimate."))
        )
        return Screen(
            heading=tr("Is all of this right?"),
            text=lines(person.name, person.address, person.contact, person.remark),
            sections=[Section(rows=description.rows(tr, filled.profile, estimate)), totals],
        )

    async def finish(self, filled: FilledForm) -> Phrase:
        network = filled.answers["network"]
        person = filing.person_of(filled)
        outcome = await filing.enter(self.tx, self.turn.actor, network, person, filled.profile)
        return self.report(outcome)
