"""The amount that a clerk approves."""

from datetime import date

from bot.documents import description, headline, offer_text, planned, wording
from bot.documents.inquiry_text import current_estimate
from bot.messaging.messages import Section
from bot.records.case import Case
from locales.translator import Translator
from tariffs.catalogue import Catalogue


def amount(tr: Translator, catalogue: Catalogue, case: Case, today: date) -> Section:
    """The totals of the newest offer, or of the estimate if there is none or it has ended."""
    if case.offer and not case.offer.ended:
        offer = case.offer.offer
        title = offer_text.title(tr, offer)
        if case.accepted_offer:
            title = tr("Accepted offer {number}", number=offer.name_of())
        return Section(
            title=wording.cited(title, description.figures(tr, offer.profile)),
            rows=wording.totals(tr, offer.estimate),
            text=headline.vat(tr, offer.estimate),
        )
    estimate = current_estimate(catalogue, case, today)
    if estimate is None:
        return Section(text=tr("No estimate."))
    once, yearly = planned.of_estimate(estimate, case.profile, today)
    return Section(
        title=wording.cited(tr("Estimate"), description.figures(tr, case.profile)),
        rows=[(tr("One-time"), once.with_printed(tr)), (tr("Per year"), yearly.with_printed(tr))],
        text=headline.vat(tr, estimate),
    )
