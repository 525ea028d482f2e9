"""What is confirmed before it happens: a decision, and deleting personal data."""

from collections.abc import Iterator
from typing import ClassVar

from bot.chat.staff.task import REASON, Task
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Answers, Question
from bot.documents import outcome_text, owner_news
from bot.inquiries import erasing, moving
from bot.messaging.markup import lines
from bot.messaging.messages import Screen, Section
from locales.translator import translatable
from storage import inquiries
from tariffs.problems import Phrase


class _Decision(Task):
    status: ClassVar[str]

    async def review(self, filled: FilledForm) -> Screen:
        tr = self.tr
        case = self.case
        reason = filled.answers.get("reason", "")
        event = moving.plan(self.turn.actor, case, self.status, reason, self.tx.today)
        news = tr.write(owner_news.status_news(event))
        if case.why_unreachable:
            told = Section(text=lines(news, "⚠️ " + tr.write(case.why_unreachable)))
        else:
            told = Section(title=tr("The owner will read:"), text=news)
        warnings = outcome_text.warning_lines(tr, moving.warnings(case, self.status), self.tx.today)
        return Screen(text=lines(case.name, case.address, *warnings), sections=[told])

    async def finish(self, filled: FilledForm) -> Phrase:
        reason = filled.answers.get("reason", "")
        outcome = await moving.move(self.tx, self.turn.actor, self.case, self.status, reason)
        return self.report(outcome)


class Approval(_Decision):
    title = translatable("Approve")
    confirm_label = translatable("Yes, approve")
    status = "approved"


class Refusal(_Decision):
    title = translatable("Decline")
    confirm_label = translatable("Yes, decline")
    status = "declined"

    def questions(self, answers: Answers) -> Iterator[Question]:
        yield REASON


class OwnOffer(_Decision):
    """Staff have sent an offer of their own, which ends one that the owner has accepted."""

    title = translatable("Offer sent")
    confirm_label = translatable("Yes, save it")
    status = "offer_sent"


class Erasure(Task):
    title = translatable("Delete the data")
    confirm_label = translatable("Yes, delete it for good")

    async def review(self, filled: FilledForm) -> Screen:
        case = self.case
        text = self.tr(
            "Delete name, address, contact, messages, attachments and offers for good? An open "
            "inquiry is then closed. The figures of the building stay."
        )
        others = [
            other.reference
            for other in await inquiries.of_chat(self.tx.db, case.chat or "")
            if other.id != case.id and self.turn.actor.works_for(other.network)
        ]
        if others:
            also = self.tr("The same person also has: {references}", references=", ".join(others))
            text = lines(text, also)
        return Screen(text=lines(case.name, case.address), sections=[Section(text=text)])

    async def finish(self, filled: FilledForm) -> Phrase:
        return self.report(await erasing.erase_case(self.tx, self.turn.actor, self.case))
