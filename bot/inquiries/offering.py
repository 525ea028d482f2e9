"""Drafting and sending an offer."""

import asyncio
from dataclasses import dataclass, replace
from datetime import date, timedelta

from bot.app import Transaction
from bot.documents.offer_letter import offer_pdf
from bot.inquiries import rules
from bot.inquiries.note_marks import looks_internal
from bot.inquiries.offer_warnings import warnings_for
from bot.inquiries.recording import record, record_and_deliver
from bot.inquiries.rules import Action
from bot.records.actor import Clerk
from bot.records.case import Case
from bot.records.events import OfferIssued, StatusChanged
from bot.records.offer import Offer, Terms
from bot.records.outcome import CaseWarning, Outcome
from storage import inquiry_changes
from storage.offers import SentOffer
from tariffs.catalogue import Catalogue
from tariffs.offer import OfferPricing
from tariffs.offer_conditions import conditions_of
from tariffs.problems import Problem, check_length

VALID_DAYS = 90
LONGEST_DAYS = 730
MOST_ADDED = 10
MAX_LABEL = 100
MAX_TEXT = 1000


@dataclass(frozen=True)
class Draft:
    offer: Offer
    warnings: tuple[CaseWarning, ...]


class PricesAreUnsettled(Problem):
    """An index is not set or the prices are not confirmed, and the clerk has not agreed to that."""

    def __init__(self, offer: Offer) -> None:
        super().__init__("Not sent. An index is not set, or the prices are not confirmed.")
        self.offer = offer


def pricing_for(
    tx: Transaction, clerk: Clerk, case: Case, catalogue: Catalogue | None = None
) -> OfferPricing:
    """What prices the case's offer. Raises a Problem if there can be no offer.

    A `catalogue` has the tariffs with a change that is not in force yet, such as a new index.
    """
    rules.require(clerk, case, Action.OFFER, tx.today)
    building = case.profile.building()
    assert building, "The rules demand a load."
    return OfferPricing(catalogue or tx.catalogue, case.network, building, tx.today, case.filed_on)


def checked_validity(day: date, today: date) -> date:
    last = today + timedelta(days=LONGEST_DAYS)
    if not today <= day <= last:
        raise Problem(
            "An offer must hold until a day from {first} to {last}.", first=today, last=last
        )
    return day


def checked_label(label: str) -> str:
    """The name of a clerk's own item, on one line."""
    label = " ".join(label.split())
    check_length(label, MAX_LABEL)
    return label


def checked_text(text: str) -> str:
    """The clerk's own paragraph."""
    text = text.strip()
    check_length(text, MAX_TEXT)
    if looks_internal(text):
        raise Problem("The owner reads this text. Please add an internal note separately.")
    return text


def _checked_terms(terms: Terms, today: date) -> Terms:
    if len(terms.added) > MOST_ADDED:
        raise Problem("An offer can have {limit} items of its own at most.", limit=MOST_ADDED)
    valid_until = terms.valid_until or today + timedelta(days=VALID_DAYS)
    return Terms(
        valid_until=checked_validity(valid_until, today),
        prices=terms.prices,
        added=[item._replace(label=checked_label(item.label)) for item in terms.added],
        text=checked_text(terms.text),
    )


def draft(
    tx: Transaction, clerk: Clerk, case: Case, terms: Terms, catalogue: Catalogue | None = None
) -> Draft:
    """Check the terms and work the offer out, without sending it."""
    pricing = pricing_for(tx, clerk, case, catalogue)
    terms = _checked_terms(terms, tx.today)
    assert terms.valid_until
    offered = pricing.offered(terms.prices, terms.added)
    offer = Offer(
        reference=case.reference,
        language=case.owner_language,
        name=case.name,
        address=case.address,
        profile=case.profile,
        estimate=offered,
        valid_until=terms.valid_until,
        unset_indices=[(index.label, index.day) for index in pricing.unset_indices(terms.prices)],
        supersedes=case.offer.number if case.offer else 0,
        terms=terms,
        conditions=conditions_of(pricing, offered, terms.prices, terms.valid_until),
        clerk=clerk.name if clerk.is_named else "",
    )
    return Draft(offer, warnings_for(case, offer, pricing, terms))


async def send(
    tx: Transaction, clerk: Clerk, case: Case, terms: Terms, catalogue: Catalogue | None = None
) -> Outcome:
    """Issue the offer. Its PDF is made now and kept, so that no setting or release changes it."""
    drafted = draft(tx, clerk, case, terms, catalogue)
    if drafted.offer.as_printed and not terms.as_printed:
        raise PricesAreUnsettled(drafted.offer)
    number = await inquiry_changes.next_number(tx.db, case.reference)
    offer = drafted.offer.model_copy(update={"number": number})
    row = SentOffer(
        inquiry_id=case.id,
        number=number,
        sent_at=tx.timestamp,
        sent_by=clerk.name,
        valid_until=offer.valid_until.isoformat(),
        answer=None,
        answered_at=None,
        content=offer.model_dump_json(exclude_defaults=True),
    )
    pdf = await asyncio.to_thread(offer_pdf, offer, tx.settings)
    await inquiry_changes.add_offer(tx.db, row, pdf)
    if case.status not in ("offer_sent", "approved"):
        await record(tx, clerk, case.id, StatusChanged(status="offer_sent"))
    outcome = await record_and_deliver(tx, clerk, case.id, OfferIssued(number=number))
    return replace(outcome, warnings=drafted.warnings)
