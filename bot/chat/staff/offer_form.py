"""The form for making an offer."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from bot.chat.staff import offer_items, offer_prices
from bot.chat.staff.offer_indices import AS_PRINTED, Indices, may_set_indices
from bot.chat.staff.task import Shortcut, Task
from bot.dialogue import typing_in, words
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import SKIPPED, Answers, Choice, Question, checked_by, text
from bot.dialogue.questions.amounts_and_days import day_in, taking_a_day
from bot.dialogue.turn import Turn
from bot.documents import offer_text, outcome_text
from bot.inquiries import offering
from bot.inquiries.earlier_terms import EarlierTerms, carried_over, earlier_terms
from bot.messaging.actions import tag
from bot.messaging.markup import lines
from bot.messaging.messages import OfferPdf, Screen, Section
from bot.prices import price_commands
from bot.prices.price_book import PriceBook
from bot.records.events import Corrected
from bot.records.offer import Offer, Terms
from locales.translator import translatable
from tariffs.money import NO_FRANCS
from tariffs.offer import OfferPricing, all_lines
from tariffs.problems import Phrase, Problem
from tariffs.result import Line
from tariffs.series import unset_indices

_USUAL_DAYS = {f"days{days}": days for days in (30, 60, offering.VALID_DAYS)}
"""The usual validities, by the verbs of their buttons under the review."""


def _last_day(today: date, days: int) -> str:
    return (today + timedelta(days=days)).isoformat()


def _usual_last_days(answers: Answers) -> list[Choice]:
    return [
        Choice(_last_day(answers.today, days), answers.tr.days(days))
        for days in _USUAL_DAYS.values()
    ]


_VALID_UNTIL = Question(
    id="valid_until",
    title=text("Valid until"),
    prompt=text("How long shall the offer hold? Choose, or type its last day."),
    choices=_usual_last_days,
    **taking_a_day(offering.checked_validity),
    optional=True,
)
_TEXT = Question(
    id="text",
    title=text("Own text"),
    prompt=text("What shall the letter say in your own words? The owner reads it as you write it."),
    choices=lambda answers: [Choice(SKIPPED, answers.tr("No text of my own"), words.NO)],
    read=checked_by(offering.checked_text),
    part="contact",  # The review shows it, so it needs no ✓ that repeats it.
    optional=True,
)


class Offering(Task):
    title = translatable("Make an offer")
    confirm_label = translatable("Send the offer")
    keeps_draft = True

    def prepare(self) -> None:
        self._on_file = offering.pricing_for(self.tx, self.turn.actor, self.case)
        self._indices = Indices(self._on_file, self.turn.actor, None)
        self.given = {_VALID_UNTIL.id: _last_day(self.tx.today, offering.VALID_DAYS)}

    async def load(self) -> None:
        """Read the prices anew if an index can be set, since a colleague may just have done so."""
        actor = self.turn.actor
        network = self.case.network
        tariffs = [self.tx.catalogue.tariff(network, day) for day in self._deciding_days()]
        if any(map(unset_indices, tariffs)) and may_set_indices(actor, network):
            with suppress(Problem):  # A broken file stops price changes, but no offer.
                self._indices = Indices(self._on_file, actor, await PriceBook.open(self.tx))

    def _deciding_days(self) -> set[date]:
        return {self._on_file.deciding_day(line) for line in self._on_file.tariff.charges}

    def first_answers(self) -> dict[str, str]:
        """A new offer begins from the last one."""
        earlier = earlier_terms(self.case, self._on_file)
        granted = self._granted_before(self._on_file, earlier.terms)
        answers = offer_prices.answers_from(earlier, kept=granted)
        answers |= offer_items.answers_from(earlier.terms.added)
        if earlier.terms.text:
            answers[_TEXT.id] = earlier.terms.text
        return answers

    def caught_up(self, answers: Mapping[str, str], last_step: float) -> dict[str, str]:
        """A price is asked again if a correction has changed its line since it was typed."""
        typed = self._carried_over(offer_prices.typed_prices(answers), last_step)
        return offer_prices.answers_from(typed, kept=[]) if typed else {}

    def question_has_changed(self, filled: FilledForm, last_step: float) -> bool:
        line_id = offer_prices.line_asked_about(filled.step)
        if line_id is None:
            return False
        prices = offer_prices.typed_prices(filled.answers.given) | {line_id: NO_FRANCS}
        typed = self._carried_over(prices, last_step)
        return typed is not None and line_id in typed.outdated_prices

    def _carried_over(self, prices: dict[str, Decimal], moment: float) -> EarlierTerms | None:
        """What holds of prices from that moment. It is None unless the case was corrected since."""
        since = self.case.events_since(moment)
        first = next((event for event in since if isinstance(event, Corrected)), None)
        building = first.before.profile.building() if first else None
        if building is None:
            return None
        then = replace(self._on_file, building=building)
        return carried_over(Terms(prices=prices), then, self._on_file)

    def _granted_before(self, pricing: OfferPricing, terms: Terms) -> list[Line]:
        """The lines that the regulation leaves to the clerk, and that the last offer had."""
        if self.case.offer is None:
            return []
        had = {line.id for line in all_lines(self.case.offer.offer.estimate) if line.amount}
        return [line for line in pricing.undecided(terms.prices) if line.id in had]

    def questions(self, answers: Answers) -> Iterator[Question]:
        yield from self._indices.questions(answers)
        yield from offer_prices.questions(self._indices.pricing(answers), answers.given)
        yield from offer_items.questions(answers)
        yield _TEXT
        yield _VALID_UNTIL

    def shortcuts(self, filled: FilledForm) -> list[Shortcut]:
        shortcuts = [Shortcut("📄 " + self.tr("Look at the PDF"), "pdf")]
        if question_id := offer_items.next_question_id(filled):
            shortcuts.append(Shortcut(self.tr("Add an item"), "open", tag(question_id)))
        return [*shortcuts, Shortcut(_TEXT.title(filled.answers), "open", _TEXT.id)]

    def short_row(self, filled: FilledForm) -> list[Shortcut]:
        usual = [Shortcut(self.tr.days(days), verb) for verb, days in _USUAL_DAYS.items()]
        return [Shortcut(_VALID_UNTIL.title(filled.answers), "open", _VALID_UNTIL.id), *usual]

    async def on_shortcut(self, filled: FilledForm, verb: str) -> bool:
        if verb in _USUAL_DAYS:
            filled.form.answers[_VALID_UNTIL.id] = _last_day(self.tx.today, _USUAL_DAYS[verb])
        if verb != "pdf" or filled.unanswered:
            return False
        pricing = self._indices.pricing(filled.answers)
        draft = self._draft(self._terms(filled.answers, pricing), pricing)
        await self.turn.reply(OfferPdf(draft=draft.offer, staff_form=filled.form.id), self.case)
        return True

    def on_text(self, engine: Turn, filled: FilledForm, typed: str) -> bool:
        """A day that is typed at the review is the offer's last."""
        if filled.step != "summary" or day_in(typed, self.tx.today) is None:
            return False
        typing_in.read(engine, filled, _VALID_UNTIL, typed)
        return True

    def _terms(self, answers: Answers, pricing: OfferPricing) -> Terms:
        return Terms(
            valid_until=date.fromisoformat(answers[_VALID_UNTIL.id]),
            prices=offer_prices.agreed_prices(pricing, answers.given),
            added=offer_items.own_lines(answers),
            text=answers.get(_TEXT.id, ""),
            as_printed=AS_PRINTED in answers,
        )

    def _draft(self, terms: Terms, pricing: OfferPricing) -> offering.Draft:
        return offering.draft(self.tx, self.turn.actor, self.case, terms, pricing.catalogue)

    async def review(self, filled: FilledForm) -> Screen:
        """Unlike the owner, the clerk sees the lines first. What every offer says is folded."""
        answers = filled.answers
        pricing = self._indices.pricing(answers)
        terms = self._terms(answers, pricing)
        draft = self._draft(terms, pricing)
        page = offer_text.offer_screen(self.tr, draft.offer)
        totals, own_text, *standard_texts = page.sections
        warnings = outcome_text.warning_lines(self.tr, draft.warnings, self.tx.today)
        typed = offer_prices.beside_the_tariff(self.tr, pricing, terms.prices)
        sections = [
            *page.details,
            totals,
            own_text.model_copy(update={"title": _TEXT.title(answers)}),
            Section(text=lines(*typed, self._taken_over(terms, pricing, draft.offer))),
            Section(text=lines(*self._indices.notes(answers), *warnings)),
        ]
        return page.model_copy(update={"sections": sections, "details": standard_texts})

    def _taken_over(self, terms: Terms, pricing: OfferPricing, offer: Offer) -> str:
        """Name what the offer has from the last one."""
        tr = self.tr
        earlier = earlier_terms(self.case, self._on_file).terms
        same = {name for name, price in terms.prices.items() if earlier.prices.get(name) == price}
        same |= {line.id for line in self._granted_before(pricing, terms)}
        items = [tr.tariff_text(one.label) for one in all_lines(offer.estimate) if one.id in same]
        items += [item.label for item in terms.added if item in earlier.added]
        if terms.text and terms.text == earlier.text:
            items.append(tr("Own text"))
        if not items:
            return ""
        return "↪️ " + tr(
            "As in offer {number}: {items}. To change or remove any, tap «{change}».",
            number=offer.name_of(offer.supersedes),
            items="; ".join(items),
            change=tr("Change answers"),
        )

    async def finish(self, filled: FilledForm) -> Phrase:
        """Save the indices and send the offer, all or nothing."""
        actor = self.turn.actor
        answers = filled.answers
        pricing = self._indices.pricing(answers)
        terms = self._terms(answers, pricing)
        has_saved = False
        try:
            for revision in self._indices.revisions(answers):
                await price_commands.revise(await PriceBook.open(self.tx), actor, revision)
                has_saved = True
            outcome = await offering.send(self.tx, actor, self.case, terms, pricing.catalogue)
        except Problem as problem:
            if has_saved:  # A Problem would be shown, and the index committed without the offer.
                raise RuntimeError("The offer has failed after its index was saved.") from problem
            raise
        return self.report(outcome)
