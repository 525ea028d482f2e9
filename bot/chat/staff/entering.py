"""An inquiry that came by phone or letter, on the owners' own form."""

from collections.abc import Iterator
from dataclasses import replace

from bot.chat.staff.task import Shortcut, Task
from bot.dialogue import words
from bot.dialogue.forms import FilledForm, all_questions
from bot.dialogue.question import SKIPPED, Answers, Choice, Question, text
from bot.dialogue.questions.contact import CONTACT, NAME, REMARK
from bot.documents import description, headline
from bot.inquiries import filing
from bot.messaging.markup import lines
from bot.messaging.messages import Screen, Section
from locales.translator import translatable
from tariffs.problems import Phrase

# The same questions, as they are put to someone else than the owner.
ABOUT_THE_OWNER = {
    "name": replace(NAME, prompt=text("What is the owner's name?")),
    "contact": replace(
        CONTACT,
        prompt=text("How can the owner be reached?"),
        choices=lambda a: [Choice(SKIPPED, a.tr("By letter only"), words.SKIP)],
    ),
    "remark": replace(REMARK, prompt=text("What else has the owner said?")),
}


class Entering(Task):
    title, do_it = translatable("Enter an inquiry"), translatable("Save the inquiry")

    def source(self, answers: Answers | None) -> Iterator[Question]:
        return (ABOUT_THE_OWNER.get(q.id, q) for q in all_questions("inquiry", answers))

    def shortcuts(self, filled: FilledForm) -> list[Shortcut]:
        return [Shortcut(self.tr("Remark"), "open", "remark")]

    async def review(self, filled: FilledForm) -> Screen:
        person, estimate = filing.person_of(filled), filled.estimate
        return Screen(
            heading=self.tr("Is all of this right?"),
            text=lines(person.name, person.address, person.contact, person.remark),
            sections=[
                Section(rows=description.rows(self.tr, filled.profile, estimate)),
                headline.totals(self.tr, estimate)
                if estimate
                else Section(text=self.tr("No estimate.")),
            ],
        )

    async def finish(self, filled: FilledForm) -> Phrase:
        person, network = filing.person_of(filled), filled.answers["network"]
        outcome = await filing.enter(self.tx, self.turn.actor, network, person, filled.profile)
        return self.report(outcome)
