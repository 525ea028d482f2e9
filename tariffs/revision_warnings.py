"""What somebody who revises a price should know, though it is no reason to refuse."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from tariffs import schema
from tariffs.catalogue import Catalogue
from tariffs.changes import is_too_close


@dataclass(frozen=True)
class DatedBack:
    """The revision's day has passed, so it applies at once."""


@dataclass(frozen=True)
class TooClose:
    """The regulation asks for more time between the publication and the revision's day."""

    rules: schema.Changes
    valid_from: date
    today: date


@dataclass(frozen=True)
class LaterFile:
    """A version or revision that is already on file replaces the new value from its own day."""

    valid_from: date
    file: str


@dataclass(frozen=True)
class ValueEnds:
    """The tariff itself gives the value a last day, and sets another one after it."""

    valid_from: date


RevisionWarning = DatedBack | TooClose | LaterFile | ValueEnds


def warnings_for(
    catalogue: Catalogue, network: str, valid_from: date, names: Collection[str], today: date
) -> list[RevisionWarning]:
    """The warnings for a revision of the named values, which the catalogue does not yet have."""
    warnings: list[RevisionWarning] = []
    if valid_from < today:
        warnings.append(DatedBack())
    rules = catalogue.tariff(network, valid_from).spec.changes
    if rules.lead_days and is_too_close(rules, valid_from, today):
        warnings.append(TooClose(rules, valid_from, today))
    for later in catalogue.versions(network):
        if later.valid_from <= valid_from:
            continue
        if later.is_version:
            warnings.append(LaterFile(later.valid_from, later.file))
        elif later.revision:
            if any(name in later.revision.set for name in names):
                warnings.append(LaterFile(later.valid_from, later.file))
        elif any(name in later.endings[later.valid_from] for name in names):
            warnings.append(ValueEnds(later.valid_from))
    return warnings
