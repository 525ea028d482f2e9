"""The form of /neuerpreis, with which a chat revises, confirms or withdraws prices."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from bot.chat.staff import price_questions
from bot.chat.staff.price_questions import CONFIRM, WITHDRAW
from bot.chat.staff.task import Shortcut, Task
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Answers, Question
from bot.documents import index_text
from bot.documents.revision_text import revision_text, waiting_text, warning_lines, with_labels
from bot.documents.tariff_text import tariff_text
from bot.messaging.markup import bold, lines, paragraphs
from bot.messaging.messages import Screen
from bot.prices import price_commands, price_rights, waiting
from bot.prices.price_book import PriceBook
from bot.prices.price_commands import NewPrices
from bot.prices.price_events import describe
from locales.translator import translatable
from tariffs.catalogue import Catalogue
from tariffs.problems import Phrase, Problem
from tariffs.revision_warnings import LeftWithoutIndex

_COVER = "cover"


class Repricing(Task):
    title = translatable("Prices")
    confirm_label = translatable("Yes, save it")

    def prepare(self) -> None:
        self._covering_day: date | None = None
        """The day from which the reviewed index would reach the inquiries that it leaves out."""
        self.networks = list(self.turn.actor.price_networks)
        if not self.networks:
            raise Problem(
                "This chat may not change prices. Whoever runs the server can allow it: fernwaerme "
                "staff allow CHAT --prices"
            )
        price_rights.check_is_identified(self.turn.actor)

    def questions(self, answers: Answers) -> Iterator[Question]:
        return price_questions.questions(self.turn.actor, answers)

    async def review(self, filled: FilledForm) -> Screen:
        book = await PriceBook.open(self.tx)
        answers = filled.answers
        try:
            if answers["subject"] == CONFIRM:
                return await self._review_confirmation(book, answers)
            if answers["subject"] == WITHDRAW:
                return self._review_withdrawal(book, answers)
            return await self._review_revision(book, price_questions.new_prices(answers))
        except Problem as problem:
            raise with_labels(self.tr, answers.tariff, problem) from None

    async def _review_confirmation(self, book: PriceBook, answers: Answers) -> Screen:
        tr = self.tr
        network = answers["network"]
        indices = price_questions.new_indices(answers)
        change = price_commands.preview_confirmation(book, self.turn.actor, network, indices)
        unconfirmed = change.edit.builds_on.catalogue if change.edit.builds_on else change.before
        parts = [tariff_text(tr, unconfirmed, network, book.today)]
        if indices:
            parts.append(tr("The index is saved as of {date}.", date=indices.valid_from))
            parts.append(warning_lines(tr, change.warnings))
        parts.append(await self._left_open_by_confirmation(book, network, indices, change.after))
        parts.append(bold(tr("Are these the prices that you charge today?")))
        return Screen(text=paragraphs(*parts))

    def _review_withdrawal(self, book: PriceBook, answers: Answers) -> Screen:
        network = answers["network"]
        day = price_questions.withdrawn_day(answers)
        change = price_commands.preview_withdrawal(book, self.turn.actor, network, day)
        effects = revision_text(self.tr, change.before, change.after, network, day)
        return Screen(heading=self.tr("Withdraw a change"), text=effects)

    async def _review_revision(self, book: PriceBook, new: NewPrices) -> Screen:
        change = price_commands.preview_revision(book, self.turn.actor, new)
        effects = revision_text(
            self.tr, change.before, change.after, new.network, new.valid_from, change.warnings
        )
        reason = self.tr("Reason: {reason}", reason=new.reason)
        left_open = await self._left_open(book, new, change.after)
        return Screen(text=paragraphs(effects, reason, left_open))

    async def _left_open(self, book: PriceBook, new: NewPrices, revised: Catalogue) -> str:
        """Name the waiting inquiries that an index does not reach, and note the day that would."""
        warnings = await waiting.warnings(book, new, revised)
        for warning in warnings:
            if isinstance(warning, LeftWithoutIndex):
                self._covering_day = warning.covering_day
        return lines(*("⚠️ " + self.tr.write(waiting_text(warning)) for warning in warnings))

    async def _left_open_by_confirmation(
        self, book: PriceBook, network: str, indices: NewPrices | None, confirmed: Catalogue
    ) -> str:
        missing = index_text.still_missing(self.tr, confirmed.tariff(network, book.today))
        passed_over = await self._left_open(book, indices, confirmed) if indices else ""
        return lines(missing, passed_over)

    def shortcuts(self, filled: FilledForm) -> list[Shortcut]:
        if self._covering_day is None:
            return []
        label = self.tr("From {date}", date=self._covering_day)
        return [Shortcut(label, _COVER)]

    async def on_shortcut(self, filled: FilledForm, verb: str) -> bool:
        """Take the covering day as the answer. The form then shows its review anew."""
        if verb == _COVER and filled.step == "summary":
            with suppress(Problem):
                await self.review(filled)
            if self._covering_day:
                question_id = price_questions.day_question_id(filled.answers)
                filled.form.answers[question_id] = self._covering_day.isoformat()
                self._covering_day = None
        return False

    async def finish(self, filled: FilledForm) -> Phrase:
        book = await PriceBook.open(self.tx)
        actor = self.turn.actor
        here = self.turn.incoming.reply_to
        answers = filled.answers
        network = answers["network"]
        if answers["subject"] == WITHDRAW:
            day = price_questions.withdrawn_day(answers)
            withdrawn = await price_commands.withdraw(book, actor, network, day, answered_in=here)
            return describe(withdrawn.event)
        if answers["subject"] == CONFIRM:
            indices = price_questions.new_indices(answers)
            change = await price_commands.confirm(book, actor, network, indices, answered_in=here)
            left_open = await self._left_open_by_confirmation(book, network, indices, change.after)
        else:
            new = price_questions.new_prices(answers)
            change = await price_commands.revise(book, actor, new, answered_in=here)
            left_open = await self._left_open(book, new, change.after)
        if not left_open:
            return describe(change.event)
        return Phrase("{done}\n\n{left_open}", done=describe(change.event), left_open=left_open)
