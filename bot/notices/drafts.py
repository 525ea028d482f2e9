"""Keeps one draft for each change that the tariffs hold."""

import json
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


async def _no_news(work: Work, network: str) -> list[list[str]]:
    """The changes that were history when the bot first served the network."""
    key = f"shipped_changes:{network}"
    if (stored := await meta.get(work.db, key)) is None:
        history = [
            change_key
            for change_key, change in _changes(work.catalogue, network).items()
            if change.valid_from <= work.today and not change.reasons  # past VAT rates
        ]
        stored = json.dumps([*_changes(Catalogue(), network), *history])
        await meta.put(work.db, key, stored)
    return list(json.loads(stored))


async def synchronise(work: Work) -> None:
    db = work.db
    for network in work.networks:
        no_news = await _no_news(work, network)
        for key in _changes(work.catalogue, network):
            if list(key) not in no_news:
                await notices.add(db, network, work.timestamp, change=key)
    for notice in await notices.in_state(db, "draft", "discarded", "approved", "sending"):
        gone = notice.fingerprint and not change_of(work.catalogue, notice)
        if not gone or notice.network not in work.networks:
            continue
        if notice.delivered:  # keep it on record, and let it end with a report
            await notices.drop_unsent(db, notice.id)
            await notices.advance(db, notice.id, "approved", "sending")
        else:
            await notices.remove(db, notice.id)
