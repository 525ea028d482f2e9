"""Keeps one draft for each change that the tariffs hold."""

from functools import lru_cache

from bot.work import Work
from storage import meta, notices
from storage.notices import Notice
from tariffs.catalogue import Catalogue
from tariffs.changes import Change, changes


@lru_cache(maxsize=16)
def _changes(catalogue: Catalogue, network: str) -> dict[tuple[str, str], Change]:
    if network not in catalogue.networks:
        return {}
    return {
        (change.valid_from.isoformat(), change.differences.fingerprint): change
        for change in changes(catalogue, network)
    }


def change_of(catalogue: Catalogue, notice: Notice) -> Change | None:
    """None for an announcement, and for a change that is no longer in the tariffs."""
    key = (notice.valid_from or "", notice.fingerprint or "")
    return _changes(catalogue, notice.network).get(key)


async def synchronise(work: Work) -> None:
    db = work.db
    for network in work.networks:
        if not await meta.get(db, f"notices_begun:{network}"):
            await meta.put(db, f"notices_begun:{network}", "1")
            # Also the past VAT changes of an operator's own network: they are no news either.
            known = _changes(Catalogue(), network) or {
                key: change
                for key, change in _changes(work.catalogue, network).items()
                if change.valid_from <= work.today and not change.reasons
            }
            for key in known:
                await notices.add(db, network, "shipped", work.timestamp, change=key)
        for key in _changes(work.catalogue, network):
            await notices.add(db, network, "draft", work.timestamp, change=key)
    for notice in await notices.in_state(db, "draft", "discarded", "approved", "sending"):
        gone = notice.fingerprint and not change_of(work.catalogue, notice)
        if not gone or notice.network not in work.networks:
            continue
        if notice.delivered:  # keep it on record, and let it end with a report
            await notices.drop_unsent(db, notice.id)
            await notices.advance(db, notice.id, "approved", "sending")
        else:
            await notices.remove(db, notice.id)
