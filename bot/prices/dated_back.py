"""What a notice must mind when an index is set from a day that has passed.

Such an index lands before revisions that are already on file. It may repeat a level that owners
have been told of, or be out of date from the start.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from tariffs.catalogue import Catalogue
from tariffs.changes import Change
from tariffs.tariff import Tariff


@dataclass(frozen=True)
class LaterLevel:
    """A later revision that sets the same indices again."""

    valid_from: date
    is_same: bool
    """Whether it sets them to the same levels."""


def indices_set(catalogue: Catalogue, change: Change) -> set[str]:
    """The indices that the change sets. It is empty if the change is about anything else too."""
    tariffs = _beginning_on(catalogue, change.network, change.valid_from)
    has_new_vat = catalogue.vat_rate(change.eve) != catalogue.vat_rate(change.valid_from)
    if has_new_vat or not all(map(_sets_only_indices, tariffs)):
        return set()
    return {name for tariff in tariffs if tariff.revision for name in tariff.revision.set}


def later_levels(catalogue: Catalogue, change: Change, today: date) -> list[LaterLevel]:
    """The revisions that have taken over from a change of indices by today, oldest first."""
    names = indices_set(catalogue, change)
    own = catalogue.tariff(change.network, change.valid_from)
    found = []
    for later in catalogue.versions(change.network):
        if not (names and later.revision and change.valid_from < later.valid_from <= today):
            continue
        if names <= later.revision.set.keys():
            is_same = all(later.prices[name] == own.prices[name] for name in names)
            found.append(LaterLevel(later.valid_from, is_same))
    return found


def was_brought_forward(catalogue: Catalogue, network: str, day: date) -> bool:
    """Whether a day without a change has none only because its index now applies earlier."""
    tariffs = _beginning_on(catalogue, network, day)
    if not (tariffs and all(map(_sets_only_indices, tariffs))):
        return False
    # A second revision of that day may have taken the first one back.
    return all(tariff.prices == tariffs[-1].prices for tariff in tariffs)


def _beginning_on(catalogue: Catalogue, network: str, day: date) -> Sequence[Tariff]:
    if network not in catalogue.networks:
        return []
    return [tariff for tariff in catalogue.versions(network) if tariff.valid_from == day]


def _sets_only_indices(tariff: Tariff) -> bool:
    return tariff.revision is not None and tariff.revision.set.keys() <= tariff.spec.indices.keys()
