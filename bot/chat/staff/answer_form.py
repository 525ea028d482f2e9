"""The form for noting an answer to an offer that came by phone or letter."""

from collections.abc import Iterator
from datetime import date, timedelta

from bot.chat.staff.task import Task
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Answers, Choice, Hint, Question, text
from bot.documents import offer_standing, outcome_text
from bot.inquiries import offer_answers
from bot.messaging.markup import lines
from bot.messaging.messages import Screen
from bot.records.issued_offer import ANSWERS, STATES, Answer
from locales.reading import read_day
from locales.translator import translatable
from tariffs.problems import Phrase, Problem


def _chosen_answer(filled: FilledForm) -> Answer:
    return "accepted" if filled.answers["answer"] == "accepted" else "declined"


def _latest_days(answers: Answers) -> list[Choice]:
    yesterday = answers.today - timedelta(days=1)
    return [
        Choice(answers.today.isoformat(), answers.tr("Today")),
        Choice(yesterday.isoformat(), answers.tr("Yesterday")),
    ]


class NotingAnswer(Task):
    title = translatable("Note the answer")
    confirm_label = translatable("Yes, note it")

    def questions(self, answers: Answers) -> Iterator[Question]:
        yield Question(
            id="answer",
            title=text("Answer to the offer"),
            prompt=text("How has the owner answered the offer, by phone or letter?"),
            choices=lambda answers: [Choice(how, answers.tr(STATES[how])) for how in ANSWERS],
        )
        issued = self.case.offer
        if issued and issued.sent_on < answers.today:  # Otherwise only today is possible.
            yield Question(
                id="day",
                title=text("Day of the answer"),
                prompt=text("Of which day is the answer? Choose, or type the letter's date."),
                choices=_latest_days,
                read=self._read_day,
                show=lambda answers, day: answers.tr.day(date.fromisoformat(day)),
            )

    def _read_day(self, answers: Answers, typed: str) -> str | Hint:
        day = read_day(typed, answers.today, looks_back=True)
        if day is None:
            return Hint(self.tr("I need one day, like {example}.", example=answers.today))
        try:
            return offer_answers.checked_day(self.case.offers[-1], day, answers.today).isoformat()
        except Problem as problem:
            return Hint(self.tr.write(problem))

    def _chosen_day(self, filled: FilledForm) -> date:
        day = filled.answers.get("day")
        return date.fromisoformat(day) if day else self.tx.today

    async def review(self, filled: FilledForm) -> Screen:
        tr = self.tr
        today = self.tx.today
        issued = offer_answers.offer_to_answer(self.turn.actor, self.case, today)
        day = offer_answers.checked_day(issued, self._chosen_day(filled), today)
        text = lines(
            offer_standing.standing(tr, issued, today),
            f"→ {tr(STATES[_chosen_answer(filled)])} ({tr.day(day)})",
            *outcome_text.warning_lines(tr, offer_answers.answer_warnings(self.case, day), today),
        )
        return Screen(text=text)

    async def finish(self, filled: FilledForm) -> Phrase:
        how = _chosen_answer(filled)
        day = self._chosen_day(filled)
        outcome = await offer_answers.answer(self.tx, self.turn.actor, self.case, how, on=day)
        return self.report(outcome)
