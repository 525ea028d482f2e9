"""An offer that has been sent, and what has become of it."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, get_args

from bot.records.offer import Offer
from locales.translator import translatable

Answer = Literal["accepted", "declined"]

ANSWERS: tuple[Answer, ...] = get_args(Answer)

State = Literal["open", "accepted", "declined", "expired", "ended"]

STATES: dict[State, str] = {
    "open": translatable("not yet answered"),
    "accepted": translatable("accepted"),
    "declined": translatable("turned down"),
    "expired": translatable("expired"),
    "ended": translatable("no longer valid"),
}


@dataclass(frozen=True, slots=True)
class IssuedOffer:
    offer: Offer
    sent_at: float
    answer: Answer | None
    answered_at: float | None
    ended: bool
    """The inquiry was declined or withdrawn since, or staff sent an offer of their own."""

    @property
    def number(self) -> int:
        return self.offer.number

    @property
    def ended_after_acceptance(self) -> bool:
        """Its state stays "accepted", which scripts go by, although it is no longer valid."""
        return self.ended and self.answer == "accepted"

    def state(self, today: date) -> State:
        if self.answer:
            return self.answer
        if self.ended:
            return "ended"
        return "expired" if self.offer.valid_until < today else "open"
