"""The forms for putting a case aside, and for taking it up again before its day."""

from collections.abc import Iterator
from datetime import date, timedelta

from bot.chat.staff.task import Task
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import SKIPPED, Answers, Choice, Question, checked_by, text
from bot.dialogue.questions.amounts_and_days import taking_a_day
from bot.documents import history_text
from bot.inquiries import postponing, rules
from bot.inquiries.rules import Action
from bot.messaging.markup import lines
from bot.messaging.messages import Screen, Section
from locales.translator import translatable
from tariffs.problems import Phrase

_USUAL_DAYS = (14, 30, 90)


def _usual_days(answers: Answers) -> list[Choice]:
    return [
        Choice((answers.today + timedelta(days=days)).isoformat(), answers.tr.days(days))
        for days in _USUAL_DAYS
    ]


_UNTIL = Question(
    id="until",
    title=text("Put aside until"),
    prompt=text("When shall I remind you? Choose, or type the day."),
    choices=_usual_days,
    **taking_a_day(postponing.checked_day),
)
_REASON = Question(
    id="reason",
    title=text("Reason"),
    prompt=text("What are you waiting for? The owner does not see it."),
    choices=lambda answers: [Choice(SKIPPED, answers.tr("Without a reason"))],
    read=checked_by(postponing.checked_remark),
)


def _until(filled: FilledForm) -> date:
    return date.fromisoformat(filled.answers["until"])


class Postponing(Task):
    title = translatable("Put aside")
    confirm_label = translatable("Yes, put it aside")

    def prepare(self) -> None:
        rules.require(self.turn.actor, self.case, Action.POSTPONE, self.tx.today)

    def questions(self, answers: Answers) -> Iterator[Question]:
        yield _UNTIL
        yield _REASON

    async def review(self, filled: FilledForm) -> Screen:
        tr = self.tr
        case = self.case
        reason = filled.answers["reason"]
        event = postponing.plan(self.turn.actor, case, _until(filled), reason, self.tx.today)
        plan = lines(
            tr("I will remind you on {date}. The owner is not told.", date=event.until),
            history_text.reason(tr, event.reason) if event.reason else "",
        )
        return Screen(text=lines(case.name, case.address), sections=[Section(text=plan)])

    async def finish(self, filled: FilledForm) -> Phrase:
        until = _until(filled)
        reason = filled.answers["reason"]
        outcome = await postponing.postpone(self.tx, self.turn.actor, self.case, until, reason)
        return self.report(outcome)


class Resuming(Task):
    title = translatable("Take it up again")
    confirm_label = translatable("Yes, take it up again")

    def prepare(self) -> None:
        rules.require(self.turn.actor, self.case, Action.RESUME, self.tx.today)

    async def review(self, filled: FilledForm) -> Screen:
        case = self.case
        plan = self.tr("The reminder on {date} is then dropped.", date=case.postponed_until)
        return Screen(text=lines(case.name, case.address), sections=[Section(text=plan)])

    async def finish(self, filled: FilledForm) -> Phrase:
        return self.report(await postponing.resume(self.tx, self.turn.actor, self.case))
