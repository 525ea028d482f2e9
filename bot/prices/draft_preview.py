"""What the staff are shown of a draft, and how a decision names what they have seen."""

from dataclasses import dataclass
from datetime import date
from typing import Self

from bot.documents.tariff_text import lead_time_warning
from bot.messaging.checksum import checksum
from bot.messaging.markup import bold, lines, paragraphs
from bot.prices.drafts import change_of
from bot.prices.letters import LetterWriter
from locales.translator import Translator
from storage.notices import Notice
from tariffs.catalogue import Catalogue
from tariffs.changes import is_too_close


@dataclass(frozen=True)
class SeenDraft:
    """A draft as it was when its preview was shown."""

    id: int
    stamp: str
    drafted: int
    """When it was drafted, in milliseconds. The buttons of early releases have 0 here."""

    @classmethod
    def of(cls, catalogue: Catalogue, notice: Notice, today: date) -> Self:
        return cls(notice.id, stamp(catalogue, notice, today), notice.drafted)

    def is_of(self, notice: Notice) -> bool:
        """Whether this is the same draft. After a restore, another one can have its number."""
        return self.id == notice.id and self.drafted in (0, notice.drafted)


def stamp(catalogue: Catalogue, notice: Notice, today: date) -> str:
    """A checksum of what a preview says, so that nobody releases what they have not seen.

    Stamps are stored and are part of buttons, so the values that go into them must not change.
    """
    change = change_of(catalogue, notice)
    if change is None:
        return checksum(notice.text)
    too_close = is_too_close(change.rules, change.valid_from, today)
    missed_lead_days = change.rules.lead_days if too_close else False
    return checksum((change.differences.rates, missed_lead_days))


def preview_text(
    tr: Translator, catalogue: Catalogue, notice: Notice, recipients: int, today: date
) -> str:
    change = change_of(catalogue, notice)
    title = bold(tr("Draft no. {id}, not yet sent", id=str(notice.id)))
    opening = str(LetterWriter(catalogue, notice).opening(tr).screen())
    audience = bold(tr("Recipients: {n}", n=recipients))
    if change is None:
        return paragraphs(title, opening, audience)
    parts = [
        title,
        opening,
        lines(audience, tr("Each also sees their own costs before and after.")),
    ]
    if warning := lead_time_warning(tr, change.rules, change.valid_from, today):
        parts.append("⚠️ " + warning)
    return paragraphs(*parts)
