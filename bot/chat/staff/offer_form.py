"""The form for making an offer."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import partial

from bot.chat.staff.task import Shortcut, Task
from bot.dialogue import numbers, words
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import SKIPPED, Answers, Choice, Question, checked_by, fixed, text
from bot.dialogue.questions.amounts_and_days import read_amount, taking_a_day
from bot.documents import offer_text, outcome_text, wording
from bot.inquiries import offering
from bot.messaging.actions import tag
from bot.messaging.markup import lines
from bot.messaging.messages import OfferPdf, Screen, Section
from bot.records.offer import Terms
from locales.translator import translatable
from tariffs.offer import OwnLine, all_lines, is_deduction
from tariffs.problems import Phrase
from tariffs.result import Line

_LINE = "="
"""Begins the id of the question on one of the tariff's lines."""
_WAIVED = "0 CHF"
_USUAL_DAYS = (30, 60, offering.VALID_DAYS)
_OWN_ITEMS = range(1, offering.MOST_ADDED + 1)


def _usual_last_days(answers: Answers) -> list[Choice]:
    return [
        Choice((answers.today + timedelta(days=days)).isoformat(), answers.tr.days(days))
        for days in _USUAL_DAYS
    ]


_VALID_UNTIL = Question(
    id="valid_until",
    title=text("Valid until"),
    prompt=text("How long shall the offer hold? Choose, or type its last day."),
    choices=_usual_last_days,
    **taking_a_day(offering.checked_validity),
)


def _line_question(line: Line, *, needs_price: bool) -> Question:
    """An open item or a range must be priced, and an optional line decided. Others may change."""

    def prompt(answers: Answers) -> str:
        tr = answers.tr
        if line.amount is None:
            by_tariff = wording.open_item(tr, line)
        else:
            priced = f"{wording.with_quantity(tr, line)}: {wording.amount(tr, line)}"
            by_tariff = wording.cited(priced, line.source)
        if line.optional and not needs_price:
            return lines(by_tariff, tr("The regulation leaves this to you. Does it apply?"))
        return lines(by_tariff, tr("What is its price, in francs without VAT, in all?"))

    def choices(answers: Answers) -> list[Choice]:
        tr = answers.tr
        waive = tr("Do not grant it") if is_deduction(line) else tr("Waive it")
        if needs_price:
            return [Choice(_WAIVED, waive)]
        keep = tr("Yes, as in the tariff")
        return [Choice(SKIPPED, keep, words.YES), Choice(_WAIVED, waive, words.NO)]

    return Question(
        id=_LINE + line.id,
        title=lambda answers: answers.tr.tariff_text(line.label),
        prompt=prompt,
        choices=choices,
        read=partial(read_amount, negative=is_deduction(line)),
        show=numbers.show,
        fits=lambda answers, answer: bool(answer) or not needs_price,
        optional=not (needs_price or line.optional),
    )


def _own_item_questions(answers: Answers) -> Iterator[Question]:
    """The name and price of each item that the clerk has added, and the name of one more."""
    for number in _OWN_ITEMS:
        label_id = f"added{number}"
        yield Question(
            id=label_id,
            title=fixed(answers.tr("Own item {n}", n=number)),
            prompt=text("What is the item called? It is added to the one-time costs."),
            choices=lambda answers: [Choice(SKIPPED, answers.tr("No such item"))],
            read=checked_by(offering.checked_label),
            optional=True,
        )
        if label_id not in answers:
            return
        if answers[label_id]:
            yield Question(
                id=f"amount{number}",
                title=fixed(answers[label_id]),
                prompt=text("What is its price, in francs without VAT, in all?"),
                hint=text("For a deduction, begin with a minus."),
                read=read_amount,
                show=numbers.show,
            )


def _as_printed_question(answers: Answers, doubts: list[str]) -> Question:
    ask = answers.tr(
        "Offer at the prices as printed? The offer then says so. Otherwise cancel, and "
        "settle that first (/neuerpreis, or on the server)."
    )
    return Question(
        id="as_printed",
        title=text("Prices"),
        prompt=fixed(lines(*(f"⚠️ {doubt}" for doubt in doubts), ask)),
        choices=lambda answers: [Choice("yes", answers.tr("Yes, as printed"), words.YES)],
    )


def _prices(answers: Answers) -> dict[str, Decimal]:
    """The prices that the clerk has set so far, by the ids of their lines."""
    prices = {}
    for question_id in answers:
        amount = answers.number(question_id) if question_id.startswith(_LINE) else None
        if amount is not None:
            prices[question_id.removeprefix(_LINE)] = amount
    return prices


def _terms(answers: Answers) -> Terms:
    added = [
        OwnLine(answers[f"added{number}"], answers.number(f"amount{number}") or Decimal(0))
        for number in _OWN_ITEMS
        if answers.get(f"added{number}")
    ]
    return Terms(
        valid_until=date.fromisoformat(answers["valid_until"]),
        prices=_prices(answers),
        added=added,
        as_printed="as_printed" in answers,
    )


class Offering(Task):
    title = translatable("Make an offer")
    confirm_label = translatable("Send the offer")

    def prepare(self) -> None:
        self._pricing = offering.pricing_for(self.tx, self.turn.actor, self.case)

    def _doubts(self, prices: dict[str, Decimal]) -> list[str]:
        unset = [(index.label, index.day) for index in self._pricing.unset_indices(prices)]
        return offer_text.doubts(self.tr, self._pricing.estimate(prices), unset)

    def questions(self, answers: Answers) -> Iterator[Question]:
        doubts_at_first = self._doubts({})
        if doubts_at_first:
            yield _as_printed_question(answers, doubts_at_first)
        yield from self._line_questions(answers)
        # An index may move only a line that had no amount until the clerk priced another.
        if not doubts_at_first and (doubts := self._doubts(_prices(answers))):
            yield _as_printed_question(answers, doubts)
        yield from _own_item_questions(answers)
        yield _VALID_UNTIL

    def _line_questions(self, answers: Answers) -> Iterator[Question]:
        """Open lines come first, one by one: pricing one may settle another that follows it."""
        asked: set[str] = set()
        while True:
            unpriced = self._pricing.unpriced(_prices(answers))
            still_open = [line for line in unpriced if line.id not in asked]
            if not still_open:
                break
            asked.add(still_open[0].id)
            yield _line_question(still_open[0], needs_price=True)
        for line in all_lines(self._pricing.estimate(_prices(answers))):
            if line.id not in asked:
                yield _line_question(line, needs_price=False)

    def shortcuts(self, filled: FilledForm) -> list[Shortcut]:
        shortcuts = [Shortcut("📄 " + self.tr("Look at the PDF"), "pdf")]
        unused = [
            question.id
            for question in filled.questions
            if question.id.startswith("added") and not filled.answers.get(question.id)
        ]
        if unused:
            shortcuts.append(Shortcut(self.tr("Add an item"), "open", tag(unused[0])))
        return shortcuts

    async def on_shortcut(self, filled: FilledForm, verb: str) -> bool:
        if verb != "pdf":
            return False
        draft = OfferPdf(draft=self._draft(filled).offer, staff_form=filled.form.id)
        await self.turn.reply(draft, self.case)
        return True

    def _draft(self, filled: FilledForm) -> offering.Draft:
        return offering.draft(self.tx, self.turn.actor, self.case, _terms(filled.answers))

    async def review(self, filled: FilledForm) -> Screen:
        """Unlike the owner, the clerk sees the lines first, and then the totals."""
        draft = self._draft(filled)
        page = offer_text.offer_screen(self.tr, draft.offer)
        warnings = outcome_text.warning_lines(self.tr, draft.warnings, self.tx.today)
        sections = [*page.details, page.sections[0], Section(text=lines(*warnings))]
        return page.model_copy(update={"sections": sections, "details": []})

    async def finish(self, filled: FilledForm) -> Phrase:
        terms = _terms(filled.answers)
        return self.report(await offering.send(self.tx, self.turn.actor, self.case, terms))
