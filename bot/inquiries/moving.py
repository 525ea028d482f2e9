"""Changing a case's status: staff move or close it, and its owner can withdraw it."""

from dataclasses import replace
from datetime import date

from bot.app import Transaction
from bot.inquiries import rules
from bot.inquiries.reasons import checked_reason
from bot.inquiries.recording import record_and_deliver
from bot.inquiries.rules import Action
from bot.records.actor import Clerk, Owner
from bot.records.case import Case
from bot.records.events import Closed, StatusChanged, Withdrawn
from bot.records.outcome import (
    CaseWarning,
    EndsAcceptedOffer,
    OfferIsNotAccepted,
    OfferIsOvertaken,
    Outcome,
)
from storage import inquiry_changes
from tariffs.problems import Problem

# Moving to "offer_sent" by hand means that staff have sent an offer that they wrote themselves.
_ENDS_OFFERS = ("offer_sent", "declined", "withdrawn")


class StatusIsNotPossible(Problem):
    pass


def plan(clerk: Clerk, case: Case, status: str, reason: str, today: date) -> StatusChanged:
    """Check a move and return its event, without making it."""
    rules.require(clerk, case, Action.MOVE, today)
    if status not in rules.possible(clerk, case, today).statuses:
        raise StatusIsNotPossible(
            "Nothing changed. The status is already: {status}", status=case.status_name
        )
    if reason or status == "declined":
        reason = checked_reason(reason)
    return StatusChanged(status=status, reason=reason)


def warnings(case: Case, status: str) -> tuple[CaseWarning, ...]:
    """What a clerk should know about moving the case to that status."""
    found: list[CaseWarning] = []
    if status in _ENDS_OFFERS and case.accepted_offer:
        found.append(EndsAcceptedOffer(case.accepted_offer))
    if status == "approved" and case.offer:
        if not case.accepted_offer:
            found.append(OfferIsNotAccepted(case.offer))
        if case.offer_is_overtaken and not case.offer.ended:
            found.append(OfferIsOvertaken())
    return tuple(found)


async def move(tx: Transaction, clerk: Clerk, case: Case, status: str, reason: str = "") -> Outcome:
    event = plan(clerk, case, status, reason, tx.today)
    if status in _ENDS_OFFERS:
        await inquiry_changes.end_offers(tx.db, case.id)
    outcome = await record_and_deliver(tx, clerk, case.id, event)
    return replace(outcome, warnings=warnings(case, status))


def plan_closing(clerk: Clerk, case: Case, reason: str, today: date) -> Closed:
    """Check that the case can be closed and return the event, without closing it."""
    rules.require(clerk, case, Action.CLOSE, today)
    ended_offer = case.offer.number if case.offer and case.offer.holds(today) else 0
    return Closed(reason=checked_reason(reason), ended_offer=ended_offer)


async def close(tx: Transaction, clerk: Clerk, case: Case, reason: str) -> Outcome:
    """End the case without refusing its owner.

    An offer that has expired or was declined stays so, since that is why most cases are closed.
    """
    event = plan_closing(clerk, case, reason, tx.today)
    if event.ended_offer:
        await inquiry_changes.end_offers(tx.db, case.id)
    outcome = await record_and_deliver(tx, clerk, case.id, event)
    return replace(outcome, warnings=warnings(case, "withdrawn"))


async def withdraw(tx: Transaction, owner: Owner, case: Case) -> Outcome:
    rules.require(owner, case, Action.WITHDRAW, tx.today)
    await inquiry_changes.end_offers(tx.db, case.id)
    return await record_and_deliver(tx, owner, case.id, Withdrawn())
