"""The offer form's questions on prices that are not settled: a missing index, or no confirmation.

An index that the clerk gives prices the offer at once, but is saved only when that is sent.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from bot.chat.staff import offer_prices
from bot.chat.staff.index_questions import index_prices, index_question
from bot.dialogue import words
from bot.dialogue.question import SKIPPED, Answers, Choice, Doubt, Hint, Question, fixed, text
from bot.documents import index_text, offer_text
from bot.messaging.markup import lines, paragraphs
from bot.prices import price_commands, price_rights
from bot.prices.price_book import PriceBook
from bot.prices.price_commands import NewPrices
from bot.records.actor import Clerk
from locales.translator import Translator
from tariffs.catalogue import Catalogue
from tariffs.offer import OfferPricing, UsedIndex
from tariffs.problems import Problem

AS_PRINTED = "as_printed"


@dataclass(frozen=True)
class _Missing:
    """An index without a value, and what the clerk has made of that."""

    index: UsedIndex
    before: OfferPricing
    """The pricing with the indices that were given before this one."""
    revision: NewPrices | None


def _question_id(index: UsedIndex) -> str:
    return f"index {index.name} {index.day}"


def _as_printed(tr: Translator, value: str) -> Choice:
    return Choice(value, tr("Yes, as printed"), words.YES)


def _doubts(pricing: OfferPricing, answers: Answers) -> list[str]:
    prices = offer_prices.agreed_prices(pricing, answers.given)
    unset = [(index.label, index.day) for index in pricing.unset_indices(prices)]
    doubts = offer_text.doubts(answers.tr, pricing.estimate(prices), unset)
    return [f"⚠️ {doubt}" for doubt in doubts]


class Indices:
    """The indices of one offer. Without a `book`, the clerk cannot set any."""

    def __init__(self, pricing: OfferPricing, actor: Clerk, book: PriceBook | None) -> None:
        self._on_file = replace(pricing, catalogue=book.catalogue) if book else pricing
        self._actor = actor
        self._book = book
        self._previews: dict[tuple[Catalogue, str], Catalogue] = {}
        """Trying a revision takes long, and each step of the form needs it several times."""

    def pricing(self, answers: Answers) -> OfferPricing:
        """The pricing with all indices that the clerk has given."""
        _, pricing = self._work_out(answers)
        return pricing

    def revisions(self, answers: Answers) -> list[NewPrices]:
        all_missing, _ = self._work_out(answers)
        return [missing.revision for missing in all_missing if missing.revision]

    def questions(self, answers: Answers) -> Iterator[Question]:
        all_missing, pricing = self._work_out(answers)
        for missing in all_missing:
            yield self._index_question(answers, missing)
        if doubts := _doubts(pricing, answers):
            yield self._as_printed_question(answers, doubts)

    def notes(self, answers: Answers) -> list[str]:
        """What the review says of the levels that the clerk has typed."""
        tr = answers.tr
        all_missing, _ = self._work_out(answers)
        notes = [_will_be_saved(answers, one.index) for one in all_missing if one.revision]
        for index in self._on_file.used_indices({}):
            if index.value is not None and answers.given.get(_question_id(index)):
                tariff = self._on_file.catalogue.tariff(self._on_file.network, index.day)
                note = tr(
                    "«{index}» has been set to {level} meanwhile. The offer goes by that, and "
                    "your figure is not saved.",
                    index=tr.tariff_text(index.label),
                    level=index_text.level(tr, tariff.spec.indices[index.name], index.value),
                )
                notes.append(f"⚠️ {note}")
        return notes

    def _work_out(self, answers: Answers) -> tuple[list[_Missing], OfferPricing]:
        """The earliest day comes first, since its level also holds on later days."""
        pricing = self._on_file
        found: list[_Missing] = []
        prices = offer_prices.typed_prices(answers.given)
        while self._book:
            known = [missing.index for missing in found]
            unset = [*pricing.unset_indices(prices), *pricing.unset_indices({})]
            unknown = [index for index in unset if index not in known]
            if not unknown:
                break
            index = min(unknown, key=lambda index: index.day)
            before = pricing
            revision = None
            if answer := answers.given.get(_question_id(index)):
                try:
                    revision = index_prices(answers, index.name, answer, index.day)
                    pricing = self._revised(before, revision)
                except Problem:  # It is asked again, and the clerk then reads why.
                    revision = None
            found.append(_Missing(index, before, revision))
        return found, pricing

    def _revised(self, pricing: OfferPricing, revision: NewPrices) -> OfferPricing:
        assert self._book
        key = (pricing.catalogue, repr(revision))
        if key not in self._previews:
            book = replace(self._book, catalogue=pricing.catalogue)
            self._previews[key] = price_commands.preview_revision(book, self._actor, revision).after
        return replace(pricing, catalogue=self._previews[key])

    def _index_question(self, answers: Answers, missing: _Missing) -> Question:
        tr = answers.tr
        index = missing.index
        plain = index_question(_question_id(index), index.name, index.day)

        def prompt(answers: Answers) -> str:
            return lines(*_doubts(missing.before, answers), plain.prompt(answers))

        def hint(answers: Answers) -> str:
            ways_on = tr(
                "It is saved for the whole network when you send the offer. Or offer at the "
                "prices as printed? The offer then says so."
            )
            return paragraphs(plain.hint(answers), ways_on)

        def read(answers: Answers, typed: str) -> str | Hint | Doubt:
            assert plain.read
            verdict = plain.read(answers, typed)
            if isinstance(verdict, str):
                try:
                    revision = index_prices(answers, index.name, verdict, index.day)
                    self._revised(missing.before, revision)
                except Problem as problem:
                    return Hint(tr.write(problem))
            return verdict

        def stands_for(answers: Answers, answer: str) -> dict[str, str]:
            return {plain.id: SKIPPED, AS_PRINTED: "yes"} if answer == SKIPPED else {}

        prices = offer_prices.typed_prices(answers.given)
        is_needed = index in missing.before.unset_indices(prices)
        return replace(
            plain,
            prompt=prompt,
            hint=hint,
            choices=lambda answers: [_as_printed(tr, SKIPPED)],
            read=read,
            fits=lambda answers, answer: answer == SKIPPED or missing.revision is not None,
            stands_for=stands_for,
            optional=AS_PRINTED in answers.given or not is_needed,
        )

    def _as_printed_question(self, answers: Answers, doubts: list[str]) -> Question:
        tr = answers.tr
        ask = tr(
            "Offer at the prices as printed? The offer then says so. Otherwise cancel, and "
            "settle that first (/neuerpreis, or on the server)."
        )
        who_can = tr(
            "You cannot settle it here. That takes whoever runs the server, or a clerk who writes "
            "under their own name in a chat that may change prices."
        )
        hint = ""
        if self.revisions(answers):
            hint = tr("The index that you have given counts all the same.")
        elif any(index.value for index in self._on_file.used_indices({})):
            hint = tr("The index that is set counts all the same.")
        if not may_set_indices(self._actor, self._on_file.network):
            hint = lines(hint, who_can)
        return Question(
            id=AS_PRINTED,
            title=text("Prices"),
            prompt=fixed(lines(*doubts, ask)),
            hint=fixed(hint),
            choices=lambda answers: [_as_printed(tr, "yes")],
        )


def may_set_indices(actor: Clerk, network: str) -> bool:
    try:
        price_rights.check_may_change_prices(actor, network)
    except Problem:
        return False
    return True


def _will_be_saved(answers: Answers, index: UsedIndex) -> str:
    question = index_question(_question_id(index), index.name, index.day)
    return "📈 " + answers.tr(
        "With the offer, «{index}» is saved for all of {network}: {level} from {date}.",
        index=answers.tr.tariff_text(index.label),
        network=answers.tariff.spec.name,
        level=question.show(answers, answers.given[question.id]),
        date=index.day,
    )
