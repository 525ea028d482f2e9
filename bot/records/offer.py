"""An offer: the clerk's terms, and the document that follows from them."""

from datetime import date
from decimal import Decimal

from pydantic import BaseModel

from bot.records.profile import Profile
from tariffs.offer import OwnLine
from tariffs.offer_conditions import Conditions
from tariffs.result import Estimate, Text


class Terms(BaseModel, frozen=True):
    """What the clerk decides. Amounts are net."""

    valid_until: date | None = None
    """Without it, the offer holds for the usual time."""
    prices: dict[str, Decimal] = {}
    """The prices of the tariff's lines, by their ids. A price of 0 waives the line."""
    added: list[OwnLine] = []
    text: str = ""
    """The clerk's own paragraph in the letter."""
    as_printed: bool = False
    """The clerk agrees to send it although an index is not set or prices are not confirmed."""


class Offer(BaseModel, frozen=True):
    """All that the offer's PDF says. It is stored as JSON: add fields with defaults only."""

    reference: str
    number: int = 0
    """It counts the offers for one inquiry, and is 0 in a draft."""
    language: str
    name: str
    address: str
    profile: Profile
    estimate: Estimate
    valid_until: date
    unset_indices: list[tuple[Text, date]] = []
    """The indices that have no value, each with the day from which it would need one."""
    supersedes: int = 0
    terms: Terms | None = None
    """What the clerk decided. The offers of earlier releases have only the amounts."""
    conditions: Conditions = Conditions()
    clerk: str = ""
    """The name of the clerk who signs it, if they have given one."""

    @property
    def as_printed(self) -> bool:
        """Whether an index is unset or the prices are unconfirmed, and so may not be today's."""
        return bool(self.unset_indices) or not self.estimate.confirmed

    @property
    def recipient_address(self) -> str:
        return self.profile.postal_address or self.address

    def name_of(self, number: int | None = None) -> str:
        """The name of this offer, as in END-2026-0001-2, or of another for the same inquiry."""
        return f"{self.reference}-{number or self.number}"
