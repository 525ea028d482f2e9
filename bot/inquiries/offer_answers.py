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
from bot.records.times import start_of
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


def checked_day(issued: IssuedOffer, day: date, today: date) -> date:
    if day > today:
        raise Problem("{date} is in the future.", date=day)
    if day < issued.sent_on:
        raise Problem(
            "{date} is before the offer was sent, on {sent}.", date=day, sent=issued.sent_on
        )
    return day


def answer_warnings(case: Case, day: date) -> tuple[CaseWarning, ...]:
    """What a clerk should know about an answer of that day."""
    issued = case.offers[-1]
    warnings: list[CaseWarning] = []
    if case.offer_is_overtaken:
        warnings.append(outcomes.OfferIsOvertaken())
    if day > issued.offer.valid_until:
        warnings.append(outcomes.AnswerIsLate(issued, day))
    return tuple(warnings)


async def answer(
    tx: Transaction,
    actor: Actor,
    case: Case,
    how: Answer,
    number: int | None = None,
    *,
    on: date | None = None,
) -> Outcome:
    """Accept or decline the offer: the owner does, or a clerk records that they have `on` a day."""
    issued = offer_to_answer(actor, case, tx.today, number)
    day = checked_day(issued, on, tx.today) if on else tx.today
    is_earlier = day < tx.today
    answered_at = start_of(day) if is_earlier else tx.timestamp
    await inquiry_changes.answer_offer(tx.db, case.id, issued.number, how, answered_at)
    event = OfferAnswered(number=issued.number, answer=how, on=day if is_earlier else None)
    outcome = await record_and_deliver(tx, actor, case.id, event)
    return replace(outcome, warnings=answer_warnings(case, day))
