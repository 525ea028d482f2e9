"""Keeps one draft for each change that the tariffs hold, and one for each that is called off."""

import json
from datetime import date
from functools import lru_cache

from bot.app import Transaction
from bot.messaging.checksum import checksum
from bot.prices import dated_back, open_cards
from storage import meta, notices
from storage.notices import Notice
from tariffs.catalogue import Catalogue
from tariffs.changes import Change, changes

CALLED_OFF = "called-off"
"""The fingerprint of a notice that takes back an earlier one."""


@lru_cache(maxsize=16)
def _changes_by_day(catalogue: Catalogue, network: str) -> dict[str, Change]:
    if network not in catalogue.networks:
        return {}
    return {change.valid_from.isoformat(): change for change in changes(catalogue, network)}


def _fingerprint(change: Change) -> str:
    return change.differences.fingerprint + checksum(change.reasons)


def change_of(catalogue: Catalogue, notice: Notice) -> Change | None:
    """The change that a notice tells of, if the tariffs still hold it. Announcements have none."""
    change = _changes_by_day(catalogue, notice.network).get(notice.valid_from or "")
    return change if change and _fingerprint(change) == notice.fingerprint else None


def is_current(catalogue: Catalogue, notice: Notice) -> bool:
    """Whether the tariffs still say what the notice says."""
    if notice.fingerprint == CALLED_OFF:
        return _is_called_off(catalogue, notice.network, notice.valid_from or "")
    return notice.is_announcement or change_of(catalogue, notice) is not None


def _is_called_off(catalogue: Catalogue, network: str, day: str) -> bool:
    """Whether what was announced for that day does not come. An index may have come earlier."""
    if day in _changes_by_day(catalogue, network):
        return False
    return not dated_back.was_brought_forward(catalogue, network, date.fromisoformat(day))


async def synchronise(tx: Transaction) -> None:
    """Bring the notices of the served networks in line with the tariffs."""
    await _stop_outdated(tx)
    await _draft_changes(tx)
    await _draft_calling_off(tx)


async def _stop_outdated(tx: Transaction) -> None:
    """Remove each notice that is no longer true. If somebody has it, it ends with a report."""
    for notice in await notices.in_state(tx.db, "draft", "discarded", "approved", "sending"):
        if notice.network not in tx.networks or is_current(tx.catalogue, notice):
            continue
        if notice.has_reached_anyone:
            await notices.drop_unsent(tx.db, notice.id)
            await notices.advance(tx.db, notice.id, "approved", "sending")
        else:
            await notices.remove(tx.db, notice.id)


async def _draft_changes(tx: Transaction) -> None:
    for network in tx.networks:
        history = await _days_of_history(tx, network)
        for day, change in _changes_by_day(tx.catalogue, network).items():
            if day in history:
                continue
            fingerprint = _fingerprint(change)
            if await notices.add_change(tx.db, network, day, fingerprint, tx.timestamp):
                await _show_index_on_cards(tx, change)


async def _show_index_on_cards(tx: Transaction, change: Change) -> None:
    """An index that already applies moves the next offers, whether or not its notice goes out."""
    if change.valid_from <= tx.today and dated_back.indices_set(tx.catalogue, change):
        await open_cards.refresh(tx, change.network)


async def _days_of_history(tx: Transaction, network: str) -> set[str]:
    """The days of the changes that the product came with when it first served the network.

    They are no news to anybody. A change that a later release ships is, and so is the operator's.
    """
    catalogue = tx.catalogue
    shipped_rates = Catalogue().vat_rates
    own_days = {
        tariff.valid_from
        for tariff in catalogue.versions(network)
        if tariff.file in catalogue.files
    }
    own_days |= {rate.valid_from for rate in catalogue.vat_rates if rate not in shipped_rates}
    shipped_now = [
        day
        for day, change in _changes_by_day(catalogue, network).items()
        if change.valid_from not in own_days
    ]
    key = f"shipped_changes:{network}"
    shipped_at_first = await meta.get(tx.db, key)
    if shipped_at_first is None:
        await meta.put(tx.db, key, json.dumps(shipped_now))
        return set(shipped_now)
    return set(json.loads(shipped_at_first)).intersection(shipped_now)


async def _draft_calling_off(tx: Transaction) -> None:
    """Draft a correction for each change that owners were told of and that is now withdrawn."""
    for notice in await notices.in_state(tx.db, "sending", "done"):
        day = notice.valid_from
        if not (day and notice.has_reached_anyone and notice.network in tx.networks):
            continue
        if _is_called_off(tx.catalogue, notice.network, day):
            await notices.add_change(tx.db, notice.network, day, CALLED_OFF, tx.timestamp)
