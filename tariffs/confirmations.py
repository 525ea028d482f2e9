"""Which prices the operator has confirmed."""

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import product

from tariffs.literals import Price
from tariffs.schema import ConfirmationFile
from tariffs.tariff import Tariff


def confirmed_tariffs(
    confirmations: Iterable[ConfirmationFile], versions: Mapping[str, Sequence[Tariff]]
) -> dict[Tariff, date]:
    """A confirmation holds for the prices that it was given for, and for their revisions."""
    confirmed = {}
    for confirmation in confirmations:
        timeline = versions.get(confirmation.network, ())
        given_for = _given_for(confirmation, timeline)
        confirmed_version = None
        for tariff in timeline:
            if tariff in given_for:
                confirmed_version = tariff.spec
            if tariff.spec is confirmed_version:
                confirmed[tariff] = confirmation.confirmed
    return confirmed


def _given_for(confirmation: ConfirmationFile, timeline: Sequence[Tariff]) -> list[Tariff]:
    """The tariffs that have the confirmed prices, or had them until an index was dated back."""
    in_force = [tariff for tariff in timeline if tariff.valid_from <= confirmation.confirmed]
    if unchanged := [tariff for tariff in in_force if tariff.checksum() == confirmation.prices]:
        return unchanged
    for position, tariff in enumerate(in_force):
        earlier = [other for other in in_force[:position] if other.spec is tariff.spec]
        if confirmation.prices in _checksums_at_earlier_levels(tariff, earlier):
            return [tariff]
    return []


def _checksums_at_earlier_levels(tariff: Tariff, earlier: Sequence[Tariff]) -> Iterator[str]:
    """The checksums that the tariff would have with index levels that it may once have inherited.

    An index that is dated back passes its level on to all later revisions. The level that it has
    displaced there is still on file, since a revision that is in force cannot be withdrawn.
    """
    names = list(tariff.spec.indices)
    known_levels = [_levels_of(name, [*earlier, tariff]) for name in names]
    for levels in product(*known_levels):
        as_it_was = copy.copy(tariff)
        as_it_was.prices = {**tariff.prices, **dict(zip(names, levels, strict=True))}
        yield as_it_was.checksum()


def _levels_of(name: str, tariffs: Sequence[Tariff]) -> list[Price | None]:
    """Each level that the index has had, once. A checksum tells 116.1 from 116.10."""
    return list({str(tariff.prices[name]): tariff.prices[name] for tariff in tariffs}.values())
