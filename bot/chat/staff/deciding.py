"""What is confirmed before it happens: approving, declining, and deleting personal data."""

from collections.abc import Iterator
from typing import ClassVar

from bot.chat.staff.task import REASON, Task
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Answers, Question
from bot.inquiries import correspondence, erasing, moving
from bot.messaging.markup import lines
from bot.messaging.messages import Screen, Section
from bot.records import statuses
from locales.translator import translatable
from storage import inquiries
from tariffs.problems import Phrase


class _Decision(Task):
    target: ClassVar[str]

    async def review(self, filled: FilledForm) -> Screen:
        tr, inquiry = self.tr, self.inquiry
        moving.require_possible(inquiry, self.target)
        news = tr.write(moving.news_of(self.target, filled.answers.get("reason", "")))
        told = Section(title=tr("The owner will read:"), text=news)
        if why := await correspondence.out_of_reach(self.tx, inquiry):
            told = Section(text=lines(news, "⚠️ " + tr.write(why)))
        return Screen(text=lines(inquiry.name, inquiry.address), sections=[told])

    async def finish(self, filled: FilledForm) -> Phrase:
        reason = filled.answers.get("reason", "")
        await moving.move(self.tx, self.inquiry, self.target, self.turn.clerk, reason)
        done = Phrase("The status is now: {status}.", status=Phrase(statuses.NAMES[self.target]))
        return await correspondence.outcome(self.tx, self.inquiry, done)


class Approval(_Decision):
    title, do_it, target = translatable("Approve"), translatable("Yes, approve"), "approved"


class Refusal(_Decision):
    title, do_it, target = translatable("Decline"), translatable("Yes, decline"), "declined"

    def questions(self, answers: Answers) -> Iterator[Question]:
        yield REASON


class Erasure(Task):
    title, do_it = translatable("Delete the data"), translatable("Yes, delete it for good")

    async def review(self, filled: FilledForm) -> Screen:
        text = self.tr(
            "Delete name, address, contact, messages, attachments and offers for good? An open "
            "inquiry is then closed. The figures of the building stay."
        )
        own = await inquiries.of_chat(self.tx.db, self.inquiry.chat or "")
        others = [
            i.reference for i in own if i.id != self.inquiry.id and i.network in self.turn.networks
        ]
        if others:
            text = lines(
                text,
                self.tr("The same person also has: {references}", references=", ".join(others)),
            )
        return Screen(
            text=lines(self.inquiry.name, self.inquiry.address), sections=[Section(text=text)]
        )

    async def finish(self, filled: FilledForm) -> Phrase:
        await erasing.erase_inquiry(self.tx, self.inquiry, self.turn.clerk)
        return Phrase(
            "✓ {reference}: The personal data has been deleted.", reference=self.inquiry.reference
        )
