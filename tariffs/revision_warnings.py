"""What somebody who revises a price should know, though it is no reason to refuse."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from tariffs import schema
from tariffs.catalogue import Catalogue
from tariffs.changes import is_too_close
from tariffs.series import as_published, held_by_filing, unset_indices
from tariffs.tariff import Tariff


@dataclass(frozen=True)
class DatedBack:
    """The revision's day has passed, so it applies at once."""


@dataclass(frozen=True)
class IndexDatedBack:
    """The day of an index has passed, so it applies to the inquiries that were filed since."""


@dataclass(frozen=True)
class LeftWithoutIndex:
    """Waiting inquiries were filed before the index's day, and that date decides their fee."""

    references: Sequence[str]
    covering_day: date | None
    """The day from which the same level would cover them, if there is one."""


@dataclass(frozen=True)
class KeepEarlierLevel:
    """Waiting inquiries were filed before the index's day, when it had another level."""

    references: Sequence[str]


@dataclass(frozen=True)
class OfferedAtReplacedLevel:
    """Open inquiries have an offer that was made with a level which has been replaced."""

    references: Sequence[str]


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
class IndexSetAgain:
    """A revision that is already on file gives the index its own level from a later day."""

    valid_from: date
    level: Decimal
    """It is the figure as published."""


@dataclass(frozen=True)
class ValueEnds:
    """The tariff itself gives the value a last day, and sets another one after it."""

    valid_from: date


RevisionWarning = DatedBack | IndexDatedBack | TooClose | LaterFile | IndexSetAgain | ValueEnds
WaitingWarning = LeftWithoutIndex | KeepEarlierLevel | OfferedAtReplacedLevel


def warnings_for(
    catalogue: Catalogue, network: str, valid_from: date, names: Collection[str], today: date
) -> list[RevisionWarning]:
    """The warnings for a revision of the named values, which the catalogue does not yet have."""
    warnings: list[RevisionWarning] = []
    spec = catalogue.tariff(network, valid_from).spec
    if valid_from < today:
        only_indices = all(name in spec.indices for name in names)
        warnings.append(IndexDatedBack() if only_indices else DatedBack())
    rules = spec.changes
    if rules.lead_days and is_too_close(rules, valid_from, today):
        warnings.append(TooClose(rules, valid_from, today))
    for later in catalogue.versions(network):
        if later.valid_from <= valid_from:
            continue
        if later.is_version:
            warnings.append(LaterFile(later.valid_from, later.file))
        elif later.revision:
            warnings += _set_again(later, [name for name in names if name in later.revision.set])
        elif any(name in later.endings[later.valid_from] for name in names):
            warnings.append(ValueEnds(later.valid_from))
    return warnings


def _set_again(later: Tariff, names: Collection[str]) -> list[RevisionWarning]:
    """The warnings for the values that a later revision sets too."""
    indices = later.spec.indices
    if not all(name in indices for name in names):
        return [LaterFile(later.valid_from, later.file)]
    return [
        IndexSetAgain(later.valid_from, as_published(indices[name], level))
        for name in names
        if (level := later.constants[name])
    ]


def warnings_about_waiting(
    revised: Catalogue,
    network: str,
    valid_from: date,
    names: Collection[str],
    filing_days: Mapping[str, date],
    today: date,
) -> list[WaitingWarning]:
    """Which waiting inquiries a revision of these values does not reach with its index.

    `filing_days` has the day of each by its reference, and `revised` has the revision.
    """
    tariff = revised.tariff(network, valid_from)
    indices = [name for name in names if name in tariff.spec.indices]
    held = [name for name in indices if held_by_filing(tariff, name)]
    first_day = revised.versions(network)[0].valid_from
    without: dict[str, date] = {}
    at_earlier_level = []
    for reference, filed in filing_days.items():
        if not first_day <= filed < valid_from:
            continue
        then = revised.tariff(network, filed)
        if _lacks_any(then, held):
            without[reference] = filed
        elif any(then.constants.get(name) not in (None, tariff.constants[name]) for name in held):
            at_earlier_level.append(reference)
    warnings: list[WaitingWarning] = []
    if without:
        day = _covering_day(revised, tariff, held, without.values())
        warnings.append(LeftWithoutIndex(list(without), day))
    # A level that is yet to come is surely not meant for those who have already filed.
    if at_earlier_level and valid_from <= today:
        warnings.append(KeepEarlierLevel(at_earlier_level))
    return warnings


def _lacks_any(tariff: Tariff, indices: Collection[str]) -> bool:
    return any(name in indices for name in unset_indices(tariff))


def _covering_day(
    revised: Catalogue, tariff: Tariff, indices: Collection[str], filing_days: Iterable[date]
) -> date | None:
    """The first filing day to which the revision can be moved, and still hold on its own day.

    It cannot if another version of the tariff, or another level, lies in between.
    """
    first = min((day for day in filing_days if day >= tariff.spec.valid_from), default=None)
    if first is None:
        return None
    on_the_eve = revised.tariff(tariff.spec.network, tariff.valid_from - timedelta(days=1))
    return first if set(indices) <= set(unset_indices(on_the_eve)) else None
