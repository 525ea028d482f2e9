"""From status to status, with word to the other side."""

from dataclasses import replace

from bot.app import Transaction
from bot.delivery import cards
from bot.inquiries import correspondence
from bot.records import statuses
from locales.translator import translator
from storage import inquiry_changes
from storage.inquiries import Inquiry
from tariffs.problems import Phrase, Problem

_NEWS = {
    "in_progress": Phrase("The operator is now working on your inquiry."),
    "waiting": Phrase("The operator is waiting for an answer from you. You can write it here."),
    "offer_sent": Phrase("The operator has sent you an offer."),
    "approved": Phrase("Your inquiry has been approved."),
    "declined": Phrase("Your inquiry has been declined. If you have questions, write them here."),
}


MAX_REASON = 1000


def checked_reason(reason: str) -> str:
    if not (reason := reason.strip()):
        raise Problem("Give a reason: the owner reads it.")
    if len(reason) > MAX_REASON:
        raise Problem("A text may have {limit} characters at most.", limit=MAX_REASON)
    return reason


def news_of(target: str, reason: str) -> Phrase:
    if reason:
        return Phrase("{news}\nReason: {reason}", news=_NEWS[target], reason=reason)
    return _NEWS[target]


def require_possible(inquiry: Inquiry, target: str) -> None:
    """A new inquiry can go wherever one in progress can."""
    if inquiry.chat is None:
        raise Problem("The personal data has been deleted.")
    taken_on = replace(inquiry, status="in_progress") if inquiry.status == "new" else inquiry
    if inquiry.status == "withdrawn":
        raise Problem("The status is: {status}", status=Phrase(statuses.NAMES[inquiry.status]))
    if target not in (
        possible := dict.fromkeys(statuses.moves(inquiry) + statuses.moves(taken_on))
    ):
        raise Problem(
            "The status is «{status}», and can become: {targets}",
            status=Phrase(statuses.NAMES[inquiry.status]),
            targets=", ".join(possible),
        )


async def move(
    tx: Transaction, inquiry: Inquiry, target: str, clerk: str, reason: str = ""
) -> None:
    require_possible(inquiry, target)
    reason = checked_reason(reason) if reason or target == "declined" else ""
    await inquiry_changes.set_status(
        tx.db, inquiry.id, target, is_open=target in statuses.OPEN, actor=clerk, now=tx.timestamp
    )
    if target in ("offer_sent", "declined"):
        await inquiry_changes.end_offers(tx.db, inquiry.id)
    if reason:
        text = translator(tx.settings.language)("Reason: {reason}", reason=reason)
        await correspondence.record_event(tx, inquiry, clerk, text)
    await cards.refresh(tx, inquiry)
    if not inquiry.is_request:
        news = news_of(target, reason)
        await correspondence.tell_owner(tx, inquiry, news, invites_answer=target != "in_progress")


async def withdraw(tx: Transaction, inquiry: Inquiry) -> None:
    await inquiry_changes.set_status(
        tx.db, inquiry.id, "withdrawn", is_open=False, actor="", now=tx.timestamp
    )
    await inquiry_changes.end_offers(tx.db, inquiry.id)
    news = Phrase("{reference}: The owner has withdrawn the inquiry.", reference=inquiry.reference)
    await cards.pass_news(tx, inquiry, news)
