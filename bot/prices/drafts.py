"""Keeps one draft for each change that the tariffs hold, and one for each that is called off."""

import json
from functools import lru_cache

from bot.app import Transaction
from bot.messaging.checksum import checksum
from storage import meta, notices
from storage.notices import Notice
from tariffs.catalogue import Catalogue
from tariffs.changes import Change, changes

CALLED_OFF = "called-off"
"""The fingerprint of a notice that takes back an earlier one."""


@lru_cache(maxsize=16)
def _changes(catalogue: Catalogue, network: str) -> dict[str, Change]:
    known = network in catalogue.networks
    return {c.valid_from.isoformat(): c for c in changes(catalogue, network)} if known else {}


def _fingerprint(change: Change) -> str:
    return change.differences.fingerprint + checksum(change.reasons)


def change_of(catalogue: Catalogue, notice: Notice) -> Change | None:
    """None for an announcement, and for a change that is no longer in the tariffs."""
    change = _changes(catalogue, notice.network).get(notice.valid_from or "")
    return change if change and _fingerprint(change) == notice.fingerprint else None


def is_current(catalogue: Catalogue, notice: Notice) -> bool:
    """Whether the tariffs still say what the notice says."""
    if notice.fingerprint == CALLED_OFF:
        return notice.valid_from not in _changes(catalogue, notice.network)
    return notice.valid_from is None or change_of(catalogue, notice) is not None


async def _news(tx: Transaction, network: str) -> dict[str, Change]:
    """All changes but those that the product came with when it first served the network."""
    catalogue, shipped_rates = tx.catalogue, Catalogue().vat_rates
    own_days = {t.valid_from for t in catalogue.versions(network) if t.file in catalogue.files}
    own_days |= {rate.valid_from for rate in catalogue.vat_rates if rate not in shipped_rates}
    found = _changes(catalogue, network)
    shipped = [day for day, change in found.items() if change.valid_from not in own_days]
    key = f"shipped_changes:{network}"
    if (stored := await meta.get(tx.db, key)) is None:
        await meta.put(tx.db, key, stored := json.dumps(shipped))
    history = set(json.loads(stored)).intersection(shipped)
    return {day: change for day, change in found.items() if day not in history}


async def synchronise(tx: Transaction) -> None:
    db = tx.db
    for notice in await notices.in_state(db, "draft", "discarded", "approved", "sending"):
        if notice.network not in tx.networks or is_current(tx.catalogue, notice):
            continue
        if notice.delivered or notice.waiting:  # keep it on record, and let it end with a report
            await notices.drop_unsent(db, notice.id)
            await notices.advance(db, notice.id, "approved", "sending")
        else:
            await notices.remove(db, notice.id)
    for network in tx.networks:
        for day, change in (await _news(tx, network)).items():
            await notices.add(db, network, tx.timestamp, change=(day, _fingerprint(change)))
    for notice in await notices.in_state(db, "sending", "done"):
        day, network = notice.valid_from or "", notice.network
        announced = day and (notice.delivered or notice.waiting) and network in tx.networks
        if announced and day not in _changes(tx.catalogue, network):
            await notices.add(db, network, tx.timestamp, change=(day, CALLED_OFF))
