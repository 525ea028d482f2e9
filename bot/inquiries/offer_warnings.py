"""What a clerk should know before an offer goes out."""

from collections.abc import Iterator

from bot.inquiries.earlier_terms import agreed_prices
from bot.inquiries.estimating import figure_warnings
from bot.records import outcome as outcomes
from bot.records.case import Case
from bot.records.offer import Offer, Terms
from bot.records.outcome import CaseWarning
from bot.records.postal_address import has_postcode
from tariffs.offer import Agreed, OfferPricing, all_lines, deducts_more, is_added, is_far_from
from tariffs.series import as_published


def warnings_for(
    case: Case, offer: Offer, pricing: OfferPricing, terms: Terms
) -> tuple[CaseWarning, ...]:
    warnings = [
        *_about_the_case(case),
        *_about_prices(pricing, terms.prices),
        *_about_indices(pricing, terms.prices),
    ]
    for end in offer.conditions.end_dates:
        if end.moves_one_time_total and end.day < offer.valid_until:
            warnings.append(outcomes.OutlastsTheTariff(end.day))
            break
    if case.offer:
        warnings += _about_what_is_dropped(case.offer.offer, offer, terms.prices)
    return tuple(warnings)


def _about_the_case(case: Case) -> Iterator[CaseWarning]:
    if case.profile.load_is_estimated:
        yield outcomes.LoadIsEstimated()
    yield from figure_warnings(case.profile)
    if case.offer and case.offer.answer:
        yield outcomes.ReplacesAnsweredOffer(case.offer)
    if case.why_unreachable:
        yield outcomes.OwnerIsUnreachable(case.why_unreachable)
        if not (case.profile.postal_address or has_postcode(case.address)):
            yield outcomes.AddressIsIncomplete()


def _about_prices(pricing: OfferPricing, agreed: Agreed) -> Iterator[CaseWarning]:
    for line_id, amount in agreed.items():
        by_tariff = pricing.by_tariff(line_id, agreed)
        if by_tariff and is_far_from(by_tariff, amount):
            yield outcomes.PriceIsFar(by_tariff, amount)
        elif by_tariff and deducts_more(by_tariff, amount):
            yield outcomes.DeductsMore(by_tariff, amount)
    for line in pricing.unmoved_shares(agreed):
        yield outcomes.ShareStays(line)


def _about_indices(pricing: OfferPricing, agreed: Agreed) -> Iterator[CaseWarning]:
    """A level that was mistyped, and mended only from a later day, would go unnoticed."""
    for used in pricing.used_indices(agreed):
        index = pricing.tariff.spec.indices.get(used.name)
        present = pricing.tariff.constants.get(used.name)
        if index and present and used.value and used.value != present:
            then = pricing.catalogue.tariff(pricing.network, used.day).spec.indices[used.name]
            yield outcomes.IndexHasMoved(
                used.label, used.day, as_published(then, used.value), as_published(index, present)
            )


def _about_what_is_dropped(earlier: Offer, offer: Offer, agreed: Agreed) -> Iterator[CaseWarning]:
    earlier_lines = all_lines(earlier.estimate)
    labels = [line.label for line in all_lines(offer.estimate)]
    own_items = [line for line in earlier_lines if is_added(line) and line.label not in labels]
    if own_items:
        yield outcomes.DropsOwnItems(tuple(own_items))
    no_longer_agreed = agreed_prices(earlier).keys() - agreed.keys()
    amounts = {line.id: line.amount for line in all_lines(offer.estimate)}
    repriced = [
        line
        for line in earlier_lines
        if line.id in no_longer_agreed and amounts.get(line.id, line.amount) != line.amount
    ]
    if repriced:
        yield outcomes.DropsAgreedPrices(tuple(repriced))
