"""From status to status, with word to the other side."""

from bot.app import Transaction
from bot.inquiries import cards, talk
from bot.records import statuses
from storage import inquiry_changes
from storage.inquiries import Inquiry
from tariffs.problems import Phrase

_NEWS = {
    "in_progress": Phrase("The operator is now working on your inquiry."),
    "waiting": Phrase("The operator is waiting for an answer from you. You can write it here."),
    "offer_sent": Phrase("The operator has sent you an offer."),
    "approved": Phrase("Your inquiry has been approved."),
    "declined": Phrase("Your inquiry has been declined. If you have questions, write them here."),
}


async def move(tx: Transaction, inquiry: Inquiry, target: str, clerk: str) -> bool:
    """False if staff cannot take it there from where it is."""
    if inquiry.chat is None or target not in statuses.STAFF_MOVES[inquiry.status]:
        return False
    await inquiry_changes.set_status(
        tx.db, inquiry.id, target, is_open=target in statuses.OPEN, actor=clerk, now=tx.timestamp
    )
    await cards.refresh(tx, inquiry)
    await talk.tell_owner(tx, inquiry, _NEWS[target], invites_answer=target != "in_progress")
    return True


async def withdraw(tx: Transaction, inquiry: Inquiry) -> None:
    await inquiry_changes.set_status(
        tx.db, inquiry.id, "withdrawn", is_open=False, actor="", now=tx.timestamp
    )
    news = Phrase("{reference}: The owner has withdrawn the inquiry.", reference=inquiry.reference)
    await cards.pass_news(tx, inquiry, news)
