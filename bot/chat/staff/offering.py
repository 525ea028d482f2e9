"""Making an offer, and noting an answer to it that came by phone or letter."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import partial

from bot.chat.staff.staff_turn import StaffTurn
from bot.chat.staff.task import Task
from bot.dialogue import numbers, words
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import SKIPPED, Answers, Choice, Hint, Question, fixed, text
from bot.dialogue.questions.staff import read_amount, taking_a_day
from bot.documents import offer_text, wording
from bot.inquiries import correspondence, offering
from bot.messaging.actions import tag
from bot.messaging.markup import lines
from bot.messaging.messages import OfferPdf, Screen, Section
from bot.records.offer import STATES, Offer, Terms, offer_of
from bot.records.stored import filed_on, profile_of
from locales.translator import translatable
from storage import offers
from storage.inquiries import Inquiry
from tariffs.offer import all_lines, unpriced, unset_indices
from tariffs.problems import Phrase
from tariffs.result import Estimate, Line

_LINE, _WAIVED = "=", "0 CHF"


def _read_label(answers: Answers, typed: str) -> str | Hint:
    if len(label := " ".join(typed.split())) <= offering.MAX_LABEL:
        return label
    return Hint(answers.tr("A text may have {limit} characters at most.", limit=offering.MAX_LABEL))


def _days(answers: Answers) -> list[Choice]:
    ends = {n: answers.today + timedelta(days=n) for n in (30, 60, offering.VALID_DAYS)}
    return [Choice(day.isoformat(), answers.tr("{n} days", n=n)) for n, day in ends.items()]


_VALID_UNTIL = Question(
    id="valid_until",
    title=text("Valid until"),
    prompt=text("How long shall the offer hold? Choose, or type its last day."),
    choices=_days,
    **taking_a_day(offering.checked_validity),
)


def _line_question(line: Line, *, is_loose: bool) -> Question:
    """A loose line must be priced and an optional one decided; any other can be changed."""
    deducts = line.deduction or (line.amount or 0) < 0

    def prompt(answers: Answers) -> str:
        tr = answers.tr
        stands = f"{wording.with_quantity(tr, line)}: {wording.amount(tr, line)}"
        stands = (
            wording.open_item(tr, line)
            if line.amount is None
            else wording.cited(stands, line.source)
        )
        if line.optional and not is_loose:
            return lines(stands, tr("The regulation leaves this to you. Does it apply?"))
        return lines(stands, tr("What is its price, in francs without VAT, in all?"))

    def choices(answers: Answers) -> list[Choice]:
        tr = answers.tr
        keep = Choice(SKIPPED, tr("Yes, as in the tariff"), words.YES)
        waive = Choice(
            _WAIVED, tr("Do not grant it") if deducts else tr("Waive it"), words.NO * (not is_loose)
        )
        return [waive] if is_loose else [keep, waive]

    return Question(
        id=_LINE + line.id,
        title=lambda a: a.tr.tariff_text(line.label),
        prompt=prompt,
        choices=choices,
        read=partial(read_amount, negative=deducts),
        show=numbers.show,
        fits=lambda a, answer: bool(answer) or not is_loose,
        optional=not (is_loose or line.optional),
    )


def _own_lines(answers: Answers) -> Iterator[Question]:
    for n in range(1, offering.MOST_ADDED + 1):
        label = f"added{n}"
        yield Question(
            id=label,
            title=fixed(answers.tr("Own item {n}", n=n)),
            prompt=text("What is the item called? It is added to the one-time costs."),
            choices=lambda a: [Choice(SKIPPED, a.tr("No such item"))],
            read=_read_label,
            optional=True,
        )
        if label not in answers:
            return
        if answers[label]:
            yield Question(
                id=f"amount{n}",
                title=fixed(answers[label]),
                prompt=text("What is its price, in francs without VAT, in all?"),
                hint=text("For a deduction, begin with a minus."),
                read=read_amount,
                show=numbers.show,
            )


def _prices(answers: Answers) -> dict[str, Decimal]:
    amounts = {key: answers.number(key) for key in answers if key.startswith(_LINE)}
    return {key[1:]: amount for key, amount in amounts.items() if amount is not None}


class Offering(Task):
    title, do_it = translatable("Make an offer"), translatable("Send the offer")

    def __init__(self, turn: StaffTurn, inquiry: Inquiry | None) -> None:
        super().__init__(turn, inquiry)
        self._house, self._filed = offering.building_of(self.inquiry), filed_on(self.inquiry)
        self._plain = self._priced({})

    def _priced(self, prices: dict[str, Decimal]) -> Estimate:
        tx, network = self.tx, self.inquiry.network
        return tx.catalogue.for_inquiry(network, self._house, tx.today, self._filed, prices)

    def _doubts(self, answers: Answers) -> str:
        unset = unset_indices(answers.catalogue, self._plain, self._filed, {})
        return lines(*(f"⚠️ {doubt}" for doubt in offer_text.doubts(self.tr, self._plain, unset)))

    def questions(self, answers: Answers) -> Iterator[Question]:
        if doubts := self._doubts(answers):
            ask = answers.tr(
                "Offer at the prices as printed? The offer then says so. Otherwise cancel, and "
                "settle that first (/neuerpreis, or on the server)."
            )
            yield Question(
                id="as_printed",
                title=text("Prices"),
                prompt=fixed(lines(doubts, ask)),
                choices=lambda a: [Choice("yes", a.tr("Yes, as printed"), words.YES)],
            )
        asked: set[str] = set()
        # A line that follows from an open one is known once that is priced.
        while loose := [
            x for x in unpriced(answers.tariff, self._priced(_prices(answers))) if x.id not in asked
        ]:
            asked.add(loose[0].id)
            yield _line_question(loose[0], is_loose=True)
        for line in all_lines(self._priced(_prices(answers))):
            if line.id not in asked:
                yield _line_question(line, is_loose=False)
        yield from _own_lines(answers)
        yield _VALID_UNTIL

    def shortcuts(self, filled: FilledForm) -> list[tuple[str, str, str]]:
        free = (
            q.id
            for q in filled.questions
            if q.id.startswith("added") and not filled.answers.get(q.id)
        )
        add = [(self.tr("Add an item"), "open", tag(name)) for name in free][:1]
        return [("📄 " + self.tr("Look at the PDF"), "pdf", ""), *add]

    async def on_shortcut(self, filled: FilledForm, verb: str) -> bool:
        if verb == "pdf":
            await self.turn.reply(OfferPdf(draft=await self._draft(filled.answers)), self.inquiry)
        return verb == "pdf"

    async def _draft(self, answers: Answers) -> Offer:
        labels = {n: answers.get(f"added{n}") for n in range(1, offering.MOST_ADDED + 1)}
        terms = Terms(
            valid_until=date.fromisoformat(answers["valid_until"]),
            prices=_prices(answers),
            added=[
                (label, answers.number(f"amount{n}") or Decimal(0))
                for n, label in labels.items()
                if label
            ],
        )
        return await offering.draft(self.tx, self.inquiry, terms)

    async def review(self, filled: FilledForm) -> Screen:
        tr, inquiry = self.tr, self.inquiry
        page = offer_text.offer_screen(tr, drafted := await self._draft(filled.answers))
        earlier, why = (
            await offers.current(self.tx.db, inquiry.id),
            await correspondence.out_of_reach(self.tx, inquiry),
        )
        warnings: tuple[object, ...] = (
            profile_of(inquiry).load_is_estimated and tr("The load is only an estimate."),
            earlier and earlier.answer and offer_text.standing(tr, earlier, self.tx.today),
            why and tr.write(why),
        )
        labels = {
            line.label for line in drafted.estimate.one_time.lines if isinstance(line.label, str)
        }
        before = offer_of(earlier).estimate.one_time.lines if earlier else ()
        dropped = [
            ": ".join(offer_text.row(tr, x))
            for x in before
            if x.id.startswith("added_") and x.label not in labels
        ]
        warnings += (
            dropped and tr("The earlier offer also had: {items}", items="; ".join(dropped)),
        )
        warned = Section(text=lines(*(f"⚠️ {warning}" for warning in warnings if warning)))
        sections = [*page.details, page.sections[0], warned]
        return page.model_copy(update={"sections": sections, "details": []})

    async def finish(self, filled: FilledForm) -> Phrase:
        drafted = await self._draft(filled.answers)
        return (await offering.send(self.tx, self.inquiry, drafted, self.turn.clerk))[1]


class Answer(Task):
    title, do_it = translatable("Note the answer"), translatable("Yes, note it")

    def questions(self, answers: Answers) -> Iterator[Question]:
        yield Question(
            id="answer",
            title=text("Answer to the offer"),
            prompt=text("How has the owner answered the offer, by phone or letter?"),
            choices=lambda a: [Choice(how, a.tr(STATES[how])) for how in ("accepted", "declined")],
        )

    async def review(self, filled: FilledForm) -> Screen:
        sent = await offering.answerable(self.tx, self.inquiry, None, by_staff=True)
        now = offer_text.standing(self.tr, sent, self.tx.today)
        return Screen(text=f"{now}\n→ {self.tr(STATES[filled.answers['answer']])}")

    async def finish(self, filled: FilledForm) -> Phrase:
        sent = await offering.answerable(self.tx, self.inquiry, None, by_staff=True)
        await offering.answer(
            self.tx, self.inquiry, sent, filled.answers["answer"], self.turn.clerk
        )
        return await correspondence.outcome(self.tx, self.inquiry, Phrase("The answer is noted."))
