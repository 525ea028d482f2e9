"""What has become of an offer, in words and as JSON."""

from datetime import date
from typing import Any

from bot.documents.offer_text import offer_json, title
from bot.records.issued_offer import STATES, IssuedOffer
from bot.records.times import swiss_time
from locales.translator import Translator


def standing(tr: Translator, issued: IssuedOffer, today: date) -> str:
    """The offer's name, and what has become of it."""
    name = title(tr, issued.offer)
    fate = tr(STATES[issued.fate(today)])
    if issued.answer:
        answered = f"{name}: {tr(STATES[issued.answer])} ({tr.write(issued.answered)})"
        return f"{answered}, {fate}" if issued.ended_after_acceptance else answered
    if issued.ended:
        return f"{name}: {fate}."
    return f"{name}: {fate}. {tr('Valid until {date}.', date=issued.offer.valid_until)}"


def issued_json(tr: Translator, issued: IssuedOffer, today: date) -> dict[str, Any]:
    answered_at = swiss_time(issued.answered_at).isoformat() if issued.answered_at else None
    return offer_json(tr, issued.offer, with_working=False) | {
        "sent_at": swiss_time(issued.sent_at).isoformat(),
        "state": issued.state(today),
        "answer": issued.answer,
        "answered_at": answered_at,
        "ended": issued.ended,
    }
