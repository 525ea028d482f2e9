"""A case's status in words, with what has become of its offer."""

from bot.records import statuses
from bot.records.issued_offer import Fate
from bot.records.standing import Standing
from locales.translator import Translator, translatable

# The status says enough of an offer that waits, and of one that a change of status has ended.
_OFFER_NEWS: dict[Fate | None, str] = {
    "accepted": translatable("offer accepted"),
    "declined": translatable("offer turned down"),
    "expired": translatable("offer expired"),
    "withdrawn": translatable("offer withdrawn"),
}


def with_offer(tr: Translator, status: str, standing: Standing) -> str:
    """Add to a written status what has become of the offer."""
    news = _OFFER_NEWS.get(standing.offer)
    return f"{status} · {tr(news)}" if news else status


def for_staff(tr: Translator, standing: Standing, clerk: str = "") -> str:
    """As in "offer sent (Beat) · offer expired". `clerk` is who has given it that status."""
    name = tr.write(statuses.named(standing.status, closed_by_staff=standing.closed_by_staff))
    written = with_offer(tr, f"{name} ({clerk})" if clerk else name, standing)
    if standing.postponed_until:
        return f"{written} · {tr('put aside until {date}', date=standing.postponed_until)}"
    return written
