"""Drafting an announcement, and releasing or discarding a draft. Nothing goes out unreleased.

Whoever works for a network may do these, also anonymously: they change no price.
"""

from bot.app import Transaction
from bot.messaging.markup import as_plain
from bot.prices.draft_preview import SeenDraft, stamp
from bot.prices.drafts import is_current
from bot.prices.price_book import last_good_files
from bot.prices.price_events import Decision, DraftDiscarded, DraftReleased, publish
from bot.prices.price_rights import check_works_for
from bot.records.actor import Clerk
from storage import notices
from storage.notices import Notice
from tariffs.problems import Problem, check_length
from tariffs.watch import TariffWatch

MAX_ANNOUNCEMENT = 3000


class EmptyAnnouncement(Problem):
    def __init__(self) -> None:
        super().__init__("Must not be empty.")


class DraftGone(Problem):
    """The draft has gone with its change, or it belongs to a network that is not the actor's."""

    def __init__(self) -> None:
        super().__init__("This draft no longer exists.")


class PreviewOutdated(Problem):
    """The draft would no longer say what the actor has seen."""

    def __init__(self) -> None:
        super().__init__("This preview is out of date. Please use the newest one.")


class AlreadyDecided(Problem):
    """Somebody has released or discarded the draft before, so that nothing is sent twice."""

    def __init__(self, decision: Decision) -> None:
        super().__init__("This draft has already been decided on.")
        self.decision = decision


async def draft_announcement(tx: Transaction, actor: Clerk, network: str, text: str) -> Notice:
    """Draft a text for a network's subscribers. The staff hear of it through its preview."""
    check_works_for(actor, network)
    if not text:
        raise EmptyAnnouncement
    check_length(as_plain(text), MAX_ANNOUNCEMENT)
    return await notices.add_announcement(tx.db, network, text, tx.timestamp)


async def release(tx: Transaction, actor: Clerk, seen: SeenDraft) -> DraftReleased:
    """Let a draft go out, if it still says what the actor has seen. The running bot delivers it."""
    notice = await _undecided(tx, actor, seen)
    # The tariffs may have changed while the actor read the preview, or within the last second.
    catalogue = TariffWatch(tx.settings.tariffs, await last_good_files(tx)).catalogue
    if not is_current(catalogue, notice) or stamp(catalogue, notice, tx.today) != seen.stamp:
        raise PreviewOutdated
    await notices.decide(tx.db, notice.id, "approved", actor.name)
    await notices.replace_earlier(tx.db, notice)
    event = DraftReleased(actor.name, notice.network, notice.id)
    await publish(tx, event)
    return event


async def discard(tx: Transaction, actor: Clerk, seen: SeenDraft) -> DraftDiscarded:
    """Keep a draft from going out. The prices stay as they are, so an old preview will do."""
    notice = await _undecided(tx, actor, seen)
    await notices.decide(tx.db, notice.id, "discarded", actor.name)
    event = DraftDiscarded(actor.name, notice.network, notice.id)
    await publish(tx, event)
    return event


async def _undecided(tx: Transaction, actor: Clerk, seen: SeenDraft) -> Notice:
    """The draft that the actor has seen, if they may decide on it and nobody has yet."""
    notice = await notices.get(tx.db, seen.id)
    if notice is None or not seen.is_of(notice) or not actor.works_for(notice.network):
        raise DraftGone
    if notice.state == "discarded":
        raise AlreadyDecided(DraftDiscarded(notice.decided_by, notice.network, notice.id))
    if notice.state != "draft":
        raise AlreadyDecided(DraftReleased(notice.decided_by, notice.network, notice.id))
    return notice
