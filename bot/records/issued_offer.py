"""An offer that has been sent, and what has become of it."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, get_args

from bot.records.offer import Offer
from bot.records.times import start_of, swiss_time
from locales.translator import translatable

Answer = Literal["accepted", "declined"]

ANSWERS: tuple[Answer, ...] = get_args(Answer)

State = Literal["open", "accepted", "declined", "expired", "ended"]

Fate = Literal[State, "withdrawn"]
"""What has become of an offer. Unlike its state, it puts the offer's end before its answer."""

STATES: dict[Fate, str] = {
    "open": translatable("not yet answered"),
    "accepted": translatable("accepted"),
    "declined": translatable("turned down"),
    "expired": translatable("expired"),
    "ended": translatable("no longer valid"),
    "withdrawn": translatable("withdrawn by the operator"),
}


def fate_of(
    answer: Answer | None, valid_until: date, today: date, *, ended: bool, withdrawn: bool
) -> Fate:
    if ended:
        return "withdrawn" if withdrawn else "ended"
    if answer:
        return answer
    return "expired" if valid_until < today else "open"


@dataclass(frozen=True, slots=True)
class IssuedOffer:
    offer: Offer
    sent_at: float
    answer: Answer | None
    answered_at: float | None
    """For an answer that was entered on a later day, it is the beginning of its own day."""
    ended: bool
    """The inquiry has ended since, or staff have withdrawn the offer or sent one of their own."""
    withdrawn: bool

    @property
    def number(self) -> int:
        return self.offer.number

    @property
    def sent_on(self) -> date:
        return swiss_time(self.sent_at).date()

    @property
    def answered(self) -> date | None:
        """The moment of the answer, or its day if no more is known."""
        if self.answered_at is None:
            return None
        moment = swiss_time(self.answered_at)
        return moment.date() if self.answered_at == start_of(moment.date()) else moment

    @property
    def ended_after_acceptance(self) -> bool:
        """Its state stays "accepted", which scripts go by, although it is no longer valid."""
        return self.ended and self.answer == "accepted"

    def fate(self, today: date) -> Fate:
        valid_until = self.offer.valid_until
        return fate_of(self.answer, valid_until, today, ended=self.ended, withdrawn=self.withdrawn)

    def state(self, today: date) -> State:
        """What scripts read. It has only the values that they know."""
        fate = self.fate(today)
        return self.answer or ("ended" if fate == "withdrawn" else fate)

    def holds(self, today: date) -> bool:
        """Whether it waits for its answer, or is accepted and has not ended since."""
        return self.fate(today) in ("open", "accepted")
