"""An offer. It is stored as JSON: add fields with defaults, and rename none."""

from datetime import date
from decimal import Decimal

from pydantic import BaseModel

from bot.records.profile import Profile
from bot.records.stored import profile_of
from locales.translator import translatable
from storage.inquiries import Inquiry
from storage.offers import SentOffer
from tariffs.result import Estimate, Text

STATES = {
    "open": translatable("not yet answered"),
    "accepted": translatable("accepted"),
    "declined": translatable("turned down"),
    "expired": translatable("expired"),
    "ended": translatable("no longer valid"),
}


class Terms(BaseModel, frozen=True):
    """What the clerk decides. Amounts are net."""

    valid_until: date
    prices: dict[str, Decimal] = {}
    """By line; 0 waives it."""
    added: list[tuple[str, Decimal]] = []


class Offer(BaseModel, frozen=True):
    reference: str
    number: int = 0
    """0 in a draft."""
    language: str
    name: str
    address: str
    profile: Profile
    estimate: Estimate
    valid_until: date
    unset_indices: list[tuple[Text, date]] = []
    """Each with the day from which it would need a value."""
    supersedes: int = 0

    @property
    def as_printed(self) -> bool:
        return bool(self.unset_indices) or not self.estimate.confirmed

    def is_overtaken(self, inquiry: Inquiry) -> bool:
        """Whether the building has been corrected since."""
        return self.profile != profile_of(inquiry)

    def name_of(self, number: int | None = None) -> str:
        return f"{self.reference}-{number or self.number}"


def offer_of(sent: SentOffer) -> Offer:
    return Offer.model_validate_json(sent.content)


def state_of(sent: SentOffer, today: date) -> str:
    if sent.ended and not sent.answer:
        return "ended"
    return sent.answer or ("expired" if sent.valid_until < today.isoformat() else "open")
