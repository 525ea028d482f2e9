"""What a new offer takes over from the last one."""

from dataclasses import dataclass, replace
from decimal import Decimal

from bot.records.case import Case
from bot.records.offer import Offer, Terms
from tariffs.offer import OfferPricing, OwnLine, all_lines, is_added
from tariffs.problems import Problem
from tariffs.result import Line


@dataclass(frozen=True)
class EarlierTerms:
    terms: Terms
    """The prices that still fit, the own lines and the paragraph. The validity begins anew."""
    outdated_prices: dict[str, Decimal]
    """The clerk's prices for lines whose amount or quantity in the tariff has changed since."""


def earlier_terms(case: Case, pricing: OfferPricing) -> EarlierTerms:
    """A price for 6 m of line is none for 12 m, so it is not taken over without asking."""
    if case.offer is None:
        return EarlierTerms(Terms(), {})
    offer = case.offer.offer
    agreed = agreed_prices(offer)
    then = replace(pricing, building=offer.estimate.building, on=offer.estimate.date)
    text = offer.terms.text if offer.terms else ""
    return carried_over(Terms(prices=agreed, added=_own_lines(offer), text=text), then, pricing)


def carried_over(terms: Terms, then: OfferPricing, pricing: OfferPricing) -> EarlierTerms:
    """What holds today of terms that were set under another pricing."""
    fitting = {}
    outdated = {}
    for line_id, amount in terms.prices.items():
        line = pricing.by_tariff(line_id, terms.prices)
        if line and _is_as_then(line, then, terms.prices):
            fitting[line_id] = amount
        elif line:
            outdated[line_id] = amount
    return EarlierTerms(terms.model_copy(update={"prices": fitting}), outdated)


def agreed_prices(offer: Offer) -> dict[str, Decimal]:
    """In an offer that has no terms, a price of the clerk's is known by its lack of a working."""
    if offer.terms:
        return offer.terms.prices
    return {
        line.id: line.amount
        for line in all_lines(offer.estimate)
        if line.amount is not None
        and not is_added(line)
        and all(step.result.name != line.id for step in line.working)
    }


def _own_lines(offer: Offer) -> list[OwnLine]:
    if offer.terms:
        return offer.terms.added
    added = filter(is_added, offer.estimate.one_time.lines)
    return [OwnLine(str(line.label), line.amount or Decimal(0)) for line in added]


def _is_as_then(line: Line, then: OfferPricing, agreed: dict[str, Decimal]) -> bool:
    try:
        earlier = then.by_tariff(line.id, agreed)
    except Problem:  # The tariff of that day is no longer on file, or no longer fits.
        return False
    return earlier is not None and _basis(earlier) == _basis(line)


def _basis(line: Line) -> object:
    return line.amount, line.ends, line.quantity
