"""The form for noting an answer to an offer that came by phone or letter."""

from collections.abc import Iterator

from bot.chat.staff.task import Task
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Answers, Choice, Question, text
from bot.documents import offer_standing, outcome_text
from bot.inquiries import offer_answers
from bot.messaging.markup import lines
from bot.messaging.messages import Screen
from bot.records.issued_offer import ANSWERS, STATES, Answer
from locales.translator import translatable
from tariffs.problems import Phrase


def _chosen_answer(filled: FilledForm) -> Answer:
    return "accepted" if filled.answers["answer"] == "accepted" else "declined"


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

    async def review(self, filled: FilledForm) -> Screen:
        tr = self.tr
        today = self.tx.today
        issued = offer_answers.offer_to_answer(self.turn.actor, self.case, today)
        text = lines(
            offer_standing.standing(tr, issued, today),
            f"→ {tr(STATES[_chosen_answer(filled)])}",
            *outcome_text.warning_lines(tr, offer_answers.answer_warnings(self.case), today),
        )
        return Screen(text=text)

    async def finish(self, filled: FilledForm) -> Phrase:
        how = _chosen_answer(filled)
        return self.report(await offer_answers.answer(self.tx, self.turn.actor, self.case, how))
