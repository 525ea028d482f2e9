"""Staff take an offer back."""

from dataclasses import replace
from datetime import date

from bot.app import Transaction
from bot.inquiries import rules
from bot.inquiries.reasons import checked_reason
from bot.inquiries.recording import record, record_and_deliver
from bot.inquiries.rules import Action
from bot.records.actor import Clerk
from bot.records.case import Case
from bot.records.events import OfferWithdrawn, StatusChanged
from bot.records.outcome import CaseWarning, Outcome, WithdrawsAcceptedOffer
from storage import inquiry_changes


def plan(clerk: Clerk, case: Case, reason: str, today: date) -> OfferWithdrawn:
    """Check the withdrawal and return its event, without making it."""
    rules.require(clerk, case, Action.WITHDRAW_OFFER, today)
    return OfferWithdrawn(number=case.offers[-1].number, reason=checked_reason(reason))


def warnings(case: Case) -> tuple[CaseWarning, ...]:
    accepted = case.accepted_offer
    return (WithdrawsAcceptedOffer(accepted),) if accepted else ()


async def withdraw(tx: Transaction, clerk: Clerk, case: Case, reason: str) -> Outcome:
    """End the offer. A case that was waiting for the answer to it is the staff's again."""
    event = plan(clerk, case, reason, tx.today)
    await inquiry_changes.withdraw_offer(tx.db, case.id, event.number)
    if case.status == "offer_sent":
        await record(tx, clerk, case.id, StatusChanged(status="in_progress"))
    outcome = await record_and_deliver(tx, clerk, case.id, event)
    return replace(outcome, warnings=warnings(case))
