"""Where a case stands: its status, and what the status alone does not tell."""

from dataclasses import dataclass
from datetime import date

from bot.records.issued_offer import Fate


@dataclass(frozen=True, slots=True)
class Standing:
    status: str
    closed_by_staff: bool
    offer: Fate | None
    """What has become of the newest offer, if there is one."""
    postponed_until: date | None
