"""All networks' tariffs over time: the shipped files with the operator's laid over them."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path

from tariffs import slips
from tariffs.building import Building
from tariffs.confirmations import confirmed_tariffs
from tariffs.contents import Contents, tried
from tariffs.files import read_bytes, read_folder
from tariffs.literals import today
from tariffs.pricing import price
from tariffs.problems import Problem, unknown_name
from tariffs.result import Block, Estimate, Later
from tariffs.schema import RevisionFile
from tariffs.slips import Slip
from tariffs.tariff import Tariff

_HERE = Path(__file__).parent
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_DIGITS_IN_ORDER = 9


@cache
def shipped_files() -> dict[str, bytes]:
    return {"vat.toml": read_bytes(_HERE / "vat.toml"), **read_folder(_HERE / "networks")}


def file_order(name: str) -> list[str]:
    """A key that sorts a.toml before a-2.toml before a-10.toml."""
    stem = name[: -len(".toml")]
    parts = re.split(r"(\d+)", stem)
    return [part.zfill(_DIGITS_IN_ORDER) if part.isdigit() else part for part in parts]


class Catalogue:
    """The tariffs of all networks, and estimates from them.

    Making one raises a Problem that names the file if one of the operator's `files` is broken.
    Unless `strict` is off, a sure slip in a file of format 2 or later counts as broken.
    """

    def __init__(self, files: Mapping[str, bytes] | None = None, *, strict: bool = True) -> None:
        self.files = dict(files or {})
        contents = Contents()
        for layer in (shipped_files(), self.files):
            contents.lay_over({name: layer[name] for name in sorted(layer, key=file_order)})
        self.vat_rates = contents.vat_rates()
        self._versions = contents.versions_by_network()
        for name, revision in contents.revisions():
            self._add_revision(name, revision)
        for network in self._versions:
            self._add_endings(network, until=date.max)
        self._change_days = {network: self._days_of_change(network) for network in self._versions}
        self._confirmations = contents.confirmations()
        self._confirmed = confirmed_tariffs(self._confirmations, self._versions)
        if strict:
            self._refuse_sure_slips()

    @property
    def networks(self) -> list[str]:
        return list(self._versions)

    def network_id(self, text: str) -> str:
        """The id of a network, also when it is written like its name: Würenlingen."""
        if text in self._versions:
            return text
        network = unicodedata.normalize("NFC", text).strip().lower().translate(_UMLAUTS)
        if network not in self._versions:
            cause = unknown_name(text.strip() or "–", self._versions)
            raise Problem("Network {cause}", cause=cause)
        return network

    def versions(self, network: str) -> list[Tariff]:
        """Full versions, revisions and endings, in the order in which they take effect."""
        return self._versions[self.network_id(network)]

    def name(self, network: str) -> str:
        """The network's latest name, or its id if it no longer has a tariff."""
        if network not in self._versions:
            return network
        return self._versions[network][-1].spec.name

    def left_out(self, network: str) -> Sequence[str]:
        """The standard questions that the network's latest tariff does not ask."""
        if network not in self._versions:
            return ()
        return self._versions[network][-1].spec.leave_out

    def tariff(self, network: str, on: date) -> Tariff:
        versions = self.versions(network)
        for tariff in reversed(versions):
            if tariff.valid_from <= on:
                return tariff
        raise Problem(
            "{network} has no tariff on {date}. The first one applies from {first}.",
            network=versions[0].spec.name,
            date=on,
            first=versions[0].valid_from,
        )

    def vat_rate(self, on: date) -> Decimal:
        for rate in reversed(self.vat_rates):
            if rate.valid_from <= on:
                return rate.percent
        raise Problem("No VAT rate is known for {date}.", date=on)

    def confirmed(self, network: str, on: date) -> date | None:
        """When the operator last confirmed the prices of that day."""
        return self._confirmed.get(self.tariff(network, on))

    def last_confirmed(self, network: str) -> date | None:
        """When the operator last confirmed any of the network's prices, even replaced ones."""
        days = [entry.confirmed for entry in self._confirmations if entry.network == network]
        return max(days, default=None)

    def slips(self, from_format: int = 1) -> Iterator[tuple[Tariff, Slip]]:
        """The slips in the operator's own files."""
        for timeline in self._versions.values():
            yield from slips.of_network(timeline, self.files, from_format)

    def estimate(self, network: str, building: Building, on: date | None = None) -> Estimate:
        """An estimate at the tariff and VAT rate of `on`, or else of today in Switzerland."""
        return self.for_inquiry(network, building, on or today())

    def for_inquiry(
        self,
        network: str,
        building: Building,
        on: date,
        filed: date | None = None,
        agreed: Mapping[str, Decimal] | None = None,
    ) -> Estimate:
        """An estimate in which the lines that the filing date decides stay as they were then.

        `agreed` has net amounts that take the place of lines' formulas.
        """
        tariff = self.tariff(network, on)
        estimate = self.amounts(network, building, on, filed, agreed, explained=True)
        try:
            refuse_negative_total(estimate)
        except Problem as problem:
            if agreed:
                raise Problem("With these amounts a total is negative.") from None
            raise problem.in_file(tariff.file) from None
        later = self._later(estimate, on, filed, agreed)
        confirmed = self._confirmed.get(tariff)
        if later or confirmed:
            return replace(estimate, later=later, confirmed=confirmed)
        return estimate

    def amounts(
        self,
        network: str,
        building: Building,
        on: date,
        filed: date | None = None,
        agreed: Mapping[str, Decimal] | None = None,
        *,
        explained: bool = False,
    ) -> Estimate:
        """Like `for_inquiry`, but without later changes, and without working unless `explained`."""
        tariff = self.tariff(network, on)
        vat_rate = self.vat_rate(on)
        at_filing = None
        if filed and filed < on and tariff.spec.changes.filing_date_decides:
            at_filing = self.tariff(network, filed)
        return price(
            tariff, building, on, vat_rate, explained=explained, agreed=agreed, at_filing=at_filing
        )

    def as_it_stands(self, seen: Estimate, today: date, filed: date) -> Estimate:
        """A filed inquiry's estimate, with what has been confirmed or changed since."""
        if seen.network not in self._versions:
            return replace(seen, later=(Later(today),))
        with suppress(Problem):
            seen = self._refreshed(seen, filed)
        return replace(seen, later=self._later(seen, today, filed))

    def _refreshed(self, seen: Estimate, filed: date) -> Estimate:
        """The estimate with its indexed totals and confirmation anew, if its prices still hold."""
        again = self.amounts(seen.network, seen.building, seen.date, filed)
        if again.one_time.gross != seen.one_time.gross or again.yearly.gross != seen.yearly.gross:
            return seen
        return replace(
            seen,
            one_time=replace(seen.one_time, indexed=again.one_time.indexed),
            yearly=replace(seen.yearly, indexed=again.yearly.indexed),
            confirmed=self.confirmed(seen.network, seen.date) or seen.confirmed,
        )

    def _later(
        self,
        seen: Estimate,
        today: date,
        filed: date | None,
        agreed: Mapping[str, Decimal] | None = None,
    ) -> tuple[Later, ...]:
        """How each change on file alters the totals. One that is in force counts from `today`.

        For a filed inquiry the earlier changes count too, since they may have been entered since.
        """
        days = self._change_days[seen.network]
        if not filed:
            days = days[bisect_right(days, seen.date) :]
        if not days:
            return ()
        found = []
        last = seen
        for day in sorted({max(day, today) for day in days}):
            try:
                new = self.amounts(seen.network, seen.building, day, filed, agreed)
            except Problem:
                found.append(Later(day))
                break
            one_time = _if_altered(last.one_time, new.one_time)
            yearly = _if_altered(last.yearly, new.yearly)
            if one_time or yearly:
                found.append(Later(day, one_time, yearly))
            last = new
        return tuple(found)

    def _add_revision(self, file: str, revision: RevisionFile) -> None:
        try:
            self._add_endings(revision.network, until=revision.valid_from)
            base = self.tariff(revision.network, revision.valid_from)
            revised = tried(base.revised(revision, file))
        except Problem as problem:
            raise problem if problem.file == file else problem.in_file(file) from None
        timeline = self._versions[revision.network]
        timeline.insert(timeline.index(base) + 1, revised)

    def _add_endings(self, network: str, until: date) -> None:
        """The day after a line's or a value's last day begins a tariff of its own."""
        timeline = self.versions(network)
        days = {day for tariff in timeline for day in tariff.endings if day <= until}
        for day in sorted(days):
            base = self.tariff(network, day)
            if not base.ended.issuperset(base.endings.get(day, ())):
                timeline.insert(timeline.index(base) + 1, base.after_ending(day))

    def _days_of_change(self, network: str) -> list[date]:
        """The days on which the network's tariff or the rate of VAT changes, in order."""
        days = {tariff.valid_from for tariff in self._versions[network]}
        return sorted(days.union(rate.valid_from for rate in self.vat_rates))

    def _refuse_sure_slips(self) -> None:
        for tariff, slip in self.slips(from_format=slips.FIRST_STRICT_FORMAT):
            if slip.sure:
                raise slip.problem(tariff.file)


def refuse_negative_total(estimate: Estimate) -> None:
    """Raise a Problem if a total is below zero, unless an open item may yet make up for that."""
    for costs in (estimate.one_time, estimate.yearly):
        if costs.net < 0 and costs.complete:
            raise Problem("The total is negative at {kw} kW.", kw=estimate.building.kw)


def _if_altered(old: Block, new: Block) -> Block | None:
    return None if old.outcome == new.outcome else new


def load_tariffs(folder: Path | str | None = None) -> Catalogue:
    """The shipped tariffs, with those in the operator's folder laid over them."""
    return Catalogue(read_folder(Path(folder)) if folder else None)
