"""The answer to an offer: the owner gives it, or a clerk records it."""

from dataclasses import replace
from datetime import date

from bot.app import Transaction
from bot.inquiries import rules
from bot.inquiries.recording import record_and_deliver
from bot.inquiries.rules import Action
from bot.records import outcome as outcomes
from bot.records.actor import Actor
from bot.records.case import Case
from bot.records.events import OfferAnswered
from bot.records.issued_offer import Answer, IssuedOffer
from bot.records.outcome import CaseWarning, Outcome
from storage import inquiry_changes
from tariffs.problems import Problem


def offer_to_answer(
    actor: Actor, case: Case, today: date, number: int | None = None
) -> IssuedOffer:
    """The offer that the actor can answer. Raises a Problem that says why if there is none.

    `number` is that of the offer which they are looking at, and which may have been replaced.
    """
    issued = case.offer
    if issued and number not in (None, issued.number) and rules.has_access(actor, case):
        raise Problem(
            "That offer no longer holds. Offer {number} replaces it.", number=issued.offer.name_of()
        )
    rules.require(actor, case, Action.ANSWER_OFFER, today)
    assert issued
    return issued


def answer_warnings(case: Case) -> tuple[CaseWarning, ...]:
    return (outcomes.OfferIsOvertaken(),) if case.offer_is_overtaken else ()


async def answer(
    tx: Transaction, actor: Actor, case: Case, how: Answer, number: int | None = None
) -> Outcome:
    """Accept or decline the offer: the owner does, or a clerk records that they have."""
    issued = offer_to_answer(actor, case, tx.today, number)
    await inquiry_changes.answer_offer(tx.db, case.id, issued.number, how, tx.timestamp)
    outcome = await record_and_deliver(
        tx, actor, case.id, OfferAnswered(number=issued.number, answer=how)
    )
    return replace(outcome, warnings=answer_warnings(case))
