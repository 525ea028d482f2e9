"""The offer form's questions on the prices of the tariff's lines."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from bot.dialogue import numbers, words
from bot.dialogue.question import SKIPPED, Answers, Choice, Doubt, Hint, Question
from bot.dialogue.questions.amounts_and_days import amount_answer, amount_in, read_amount
from bot.documents import offer_text, wording
from bot.inquiries.earlier_terms import EarlierTerms
from bot.messaging.markup import lines
from locales.translator import Translator
from tariffs.offer import Agreed, OfferPricing, all_lines, is_deduction, is_far_from
from tariffs.result import Line

_LINE = "="
"""Begins the id of the question on one of the tariff's lines."""
_OUTDATED = "?"
"""Begins a price that was set when the tariff gave another for its line. It is asked again."""
_WAIVED = "0 CHF"


def line_asked_about(question_id: str) -> str | None:
    return question_id.removeprefix(_LINE) if question_id.startswith(_LINE) else None


def typed_prices(given: Mapping[str, str]) -> dict[str, Decimal]:
    """The prices that the form holds, by the ids of their lines."""
    return {
        question_id.removeprefix(_LINE): amount_in(answer)
        for question_id, answer in given.items()
        if question_id.startswith(_LINE) and answer and not answer.startswith(_OUTDATED)
    }


def agreed_prices(pricing: OfferPricing, given: Mapping[str, str]) -> dict[str, Decimal]:
    """Those of the form's prices whose lines appear. A rebate may go when its fee changes."""
    prices = typed_prices(given)
    while gone := next((one for one in prices if pricing.by_tariff(one, prices) is None), None):
        del prices[gone]
    return prices


def beside_the_tariff(tr: Translator, pricing: OfferPricing, agreed: Agreed) -> list[str]:
    """Each typed price with the tariff's, which may have moved since it was typed."""
    found = []
    for line_id, amount in agreed.items():
        line = pricing.by_tariff(line_id, agreed)
        if amount and line and line.amount not in (None, amount):
            comparison = tr(
                "{label}: your price of {amount}, where the tariff now gives {by_tariff}",
                label=tr.tariff_text(line.label),
                amount=tr.money(amount),
                by_tariff=wording.amount(tr, line),
            )
            found.append(f"✏️ {comparison}")
    return found


def answers_from(earlier: EarlierTerms, kept: list[Line]) -> dict[str, str]:
    """The answers that the last offer gives. It had the `kept` lines as in the tariff."""
    answers = {_LINE + line.id: SKIPPED for line in kept}
    for line_id, amount in earlier.terms.prices.items():
        answers[_LINE + line_id] = amount_answer(amount)
    for line_id, amount in earlier.outdated_prices.items():
        answers[_LINE + line_id] = _OUTDATED + amount_answer(amount)
    return answers


def questions(pricing: OfferPricing, given: Mapping[str, str]) -> Iterator[Question]:
    """A question on each line. Open lines come first: pricing one may settle others."""
    agreed = agreed_prices(pricing, given)
    unpriced = {line.id for line in pricing.unpriced(agreed)}
    askings = []
    for line in all_lines(pricing.estimate(agreed)):
        if line.id in agreed:
            others = {name: amount for name, amount in agreed.items() if name != line.id}
            needs_price = any(one.id == line.id for one in pricing.unpriced(others))
            by_tariff = pricing.by_tariff(line.id, agreed) or line
        else:
            needs_price = line.id in unpriced
            by_tariff = line
        askings.append(_Asking(pricing, agreed, by_tariff, needs_price, given.get(_LINE + line.id)))
    for asking in sorted(askings, key=lambda asking: not asking.needs_price):
        yield asking.question()


@dataclass(frozen=True)
class _Asking:
    """An open item or a range must be priced, and an optional line decided. Others may change."""

    pricing: OfferPricing
    agreed: Agreed
    line: Line
    """The line as the tariff prices it, given the clerk's other prices."""
    needs_price: bool
    answer: str | None

    def question(self) -> Question:
        return Question(
            id=_LINE + self.line.id,
            title=lambda answers: answers.tr.tariff_text(self.line.label),
            prompt=self._prompt,
            hint=self._hint,
            choices=self._choices,
            read=self._read,
            show=numbers.show,
            fits=self._fits,
            resets=self._answers_on_lines_that_go,
            stands_for=self._with_outdated_prices,
            optional=not (self.needs_price or self.line.optional or self._outdated),
        )

    @property
    def _outdated(self) -> str | None:
        """The price that the clerk had set for this line before it changed."""
        if self.answer and self.answer.startswith(_OUTDATED):
            return self.answer.removeprefix(_OUTDATED)
        return None

    def _prompt(self, answers: Answers) -> str:
        tr = answers.tr
        line = self.line
        if line.amount is None:
            by_tariff = wording.open_item(tr, line)
        else:
            priced = f"{wording.with_quantity(tr, line)}: {wording.amount(tr, line)}"
            by_tariff = wording.cited(priced, line.source)
        if line.optional and not self.needs_price:
            return lines(by_tariff, tr("The regulation leaves this to you. Does it apply?"))
        return lines(by_tariff, tr("What is its price, in francs without VAT, in all?"))

    def _hint(self, answers: Answers) -> str:
        if not self._outdated:
            return ""
        earlier = numbers.show(answers, self._outdated)
        return answers.tr("This item has changed since {amount} was set for it.", amount=earlier)

    def _choices(self, answers: Answers) -> list[Choice]:
        tr = answers.tr
        waive = tr("Do not grant it") if is_deduction(self.line) else tr("Waive it")
        if self.needs_price:
            choices = [Choice(_WAIVED, waive)]
        else:
            keep = tr("Yes, as in the tariff")
            choices = [Choice(SKIPPED, keep, words.YES), Choice(_WAIVED, waive, words.NO)]
        if self._outdated and amount_in(self._outdated):
            as_before = tr("As before: {amount}", amount=numbers.show(answers, self._outdated))
            choices.insert(0, Choice(self._outdated, as_before))
        return choices

    def _read(self, answers: Answers, typed: str) -> str | Hint | Doubt:
        verdict = read_amount(answers, typed, negative=is_deduction(self.line))
        match verdict:
            case str(answer) | Doubt(values=[answer]) if is_far_from(self.line, amount_in(answer)):
                far = offer_text.far_price(answers.tr, self.line, amount_in(answer))
                return Doubt(lines(far, answers.tr("Is that right?")), [answer])
        return verdict

    def _fits(self, answers: Answers, answer: str) -> bool:
        return not self._outdated and (answer != SKIPPED or not self.needs_price)

    def _agreed_with(self, answer: str) -> dict[str, Decimal]:
        others = {name: amount for name, amount in self.agreed.items() if name != self.line.id}
        return others | typed_prices({_LINE + self.line.id: answer})

    def _answers_on_lines_that_go(self, answers: Answers, answer: str) -> tuple[str, ...]:
        """Should such a line come back with yet another price, it is decided anew."""
        agreed = self._agreed_with(answer)
        return tuple(
            question_id
            for question_id in answers.given
            if question_id.startswith(_LINE)
            and self.pricing.by_tariff(question_id.removeprefix(_LINE), agreed) is None
        )

    def _with_outdated_prices(self, answers: Answers, answer: str) -> dict[str, str]:
        """A typed rebate does not follow its fee, so it is asked again when the fee moves it."""
        stored = {_LINE + self.line.id: answer}
        agreed = self._agreed_with(answer)
        for line_id, amount in self.agreed.items():
            before = self.pricing.by_tariff(line_id, self.agreed)
            after = self.pricing.by_tariff(line_id, agreed)
            if amount and before and after and before.amount != after.amount:
                stored[_LINE + line_id] = _OUTDATED + amount_answer(amount)
        return stored
