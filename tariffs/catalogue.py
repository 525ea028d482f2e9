"""All networks' tariffs over time: the shipped files with the operator's laid over them."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from itertools import pairwise
from pathlib import Path

from tariffs import slips
from tariffs.building import TYPICAL_HOUSES, Building
from tariffs.files import parse, read_bytes, read_folder
from tariffs.literals import today
from tariffs.pricing import price, with_held_lines
from tariffs.problems import Problem, unknown_name
from tariffs.result import Estimate, Later
from tariffs.schema import ConfirmationFile, RevisionFile, TariffFile, VatFile, VatRate
from tariffs.slips import Slip
from tariffs.tariff import Tariff

_HERE = Path(__file__).parent
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_TRIALS = (
    *TYPICAL_HOUSES,
    replace(TYPICAL_HOUSES[2], kind="commercial", hot_water=False, kw=Decimal(250), line=None),
)


@cache
def shipped_files() -> dict[str, bytes]:
    return {"vat.toml": read_bytes(_HERE / "vat.toml"), **read_folder(_HERE / "networks")}


@lru_cache(maxsize=64)
def _compiled(name: str, content: bytes) -> Tariff | RevisionFile | ConfirmationFile | VatFile:
    parsed = parse(name, content)
    if not isinstance(parsed, TariffFile):
        return parsed
    try:
        tariff = Tariff(parsed, name)
    except Problem as problem:
        raise problem.in_file(name) from None
    return _tried(tariff)


def _tried(tariff: Tariff) -> Tariff:
    """Refuse a tariff that cannot price an ordinary building."""
    for building in _TRIALS:
        price(tariff, building, tariff.valid_from, Decimal(0))
    return tariff


def file_order(name: str) -> list[str]:
    """Sorts a.toml before a-2.toml before a-10.toml."""
    return [part.zfill(9) if part.isdigit() else part for part in re.split(r"(\d+)", name[:-5])]


class Catalogue:
    """Raises a Problem that names the file if one of the operator's `files` is broken.

    Unless `strict` is off, a sure slip in a file of format 2 counts as that.
    """

    def __init__(self, files: Mapping[str, bytes] | None = None, *, strict: bool = True) -> None:
        self.files = dict(files or {})
        rates: dict[date, VatRate] = {}
        versions: dict[tuple[str, date], Tariff] = {}
        revisions: list[tuple[str, RevisionFile]] = []
        self._confirmations: list[ConfirmationFile] = []
        for layer in (shipped_files(), self.files):
            own: dict[tuple[str, date], Tariff] = {}
            for name in sorted(layer, key=file_order):
                match _compiled(name, layer[name]):
                    case VatFile(vat=listed):
                        rates |= {rate.valid_from: rate for rate in listed}
                    case RevisionFile() as revision:
                        revisions.append((name, revision))
                    case ConfirmationFile() as confirmation:
                        self._confirmations.append(confirmation)
                    case Tariff() as tariff:
                        _refuse_clash(tariff, own, versions)
                        own[tariff.spec.network, tariff.valid_from] = tariff
            versions |= own
        self.vat_rates = [rates[day] for day in sorted(rates)]
        self._versions: dict[str, list[Tariff]] = {}
        for key in sorted(versions):
            self._versions.setdefault(key[0], []).append(versions[key])
        for name, revision in sorted(revisions, key=lambda entry: entry[1].valid_from):
            try:
                self._add_endings(revision.network, until=revision.valid_from)
                base = self.tariff(revision.network, revision.valid_from)
                revised = _tried(base.revised(revision, name))
            except Problem as problem:
                raise problem if problem.file == name else problem.in_file(name) from None
            timeline = self._versions[revision.network]
            timeline.insert(timeline.index(base) + 1, revised)
        for network in self._versions:
            self._add_endings(network, until=date.max)
        self._confirmed: dict[Tariff, date] = {}
        for confirmation in sorted(self._confirmations, key=lambda entry: entry.confirmed):
            self._confirm(confirmation)
        for tariff, slip in self.slips(from_format=2) if strict else ():
            if slip.sure:
                raise slip.problem(tariff.file)

    def slips(self, from_format: int = 1) -> Iterator[tuple[Tariff, Slip]]:
        """In the operator's own files."""
        for timeline in self._versions.values():
            for before, tariff in pairwise([None, *timeline]):
                assert tariff
                written = tariff.revision or (tariff.is_version and tariff.spec)
                if written and written.format >= from_format and tariff.file in self.files:
                    yield from ((tariff, slip) for slip in slips.find(tariff, before))

    def _add_endings(self, network: str, until: date) -> None:
        """The day after a line's or value's last day begins a tariff of its own."""
        timeline = self.versions(network)
        for day in sorted({day for tariff in timeline for day in tariff.endings if day <= until}):
            base = self.tariff(network, day)
            if not base.ended.issuperset(base.endings.get(day, ())):
                timeline.insert(timeline.index(base) + 1, base.after_ending(day))

    def _confirm(self, confirmation: ConfirmationFile) -> None:
        """It holds for the prices that it was given for, and for their revisions."""
        confirmed = None
        for tariff in self._versions.get(confirmation.network, ()):
            in_force = tariff.valid_from <= confirmation.confirmed
            if in_force and tariff.checksum() == confirmation.prices:
                confirmed = tariff.spec
            if tariff.spec is confirmed:
                self._confirmed[tariff] = confirmation.confirmed

    def last_confirmed(self, network: str) -> date | None:
        """Whichever prices that was for."""
        return max((c.confirmed for c in self._confirmations if c.network == network), default=None)

    def confirmed(self, network: str, on: date) -> date | None:
        """When the operator last confirmed the prices of that day."""
        return self._confirmed.get(self.tariff(network, on))

    @property
    def networks(self) -> list[str]:
        return list(self._versions)

    def network_id(self, text: str) -> str:
        """The id of a network, also when it is written like its name: Würenlingen."""
        if text in self._versions:
            return text
        network = unicodedata.normalize("NFC", text).strip().lower().translate(_UMLAUTS)
        if network not in self._versions:
            raise Problem(
                "Network {cause}", cause=unknown_name(text.strip() or "–", self._versions)
            )
        return network

    def versions(self, network: str) -> list[Tariff]:
        """Full versions and revisions, in the order in which they take effect."""
        return self._versions[self.network_id(network)]

    def name(self, network: str) -> str:
        return self._versions[network][-1].spec.name if network in self._versions else network

    def left_out(self, network: str) -> Sequence[str]:
        return self._versions[network][-1].spec.leave_out if network in self._versions else ()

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

    def estimate(self, network: str, building: Building, on: date | None = None) -> Estimate:
        """At the tariff and VAT rate of `on`, which is today in Switzerland unless given."""
        return self.for_inquiry(network, building, on or today())

    def for_inquiry(
        self,
        network: str,
        building: Building,
        on: date,
        filed: date | None = None,
        agreed: Mapping[str, Decimal] | None = None,
    ) -> Estimate:
        """The lines that the filing date decides stay as they were then."""
        tariff = self.tariff(network, on)
        estimate = self.amounts(network, building, on, filed, agreed, explained=True)
        for costs in estimate.one_time, estimate.yearly:
            if costs.net < 0 and costs.complete:
                problem = Problem("The total is negative at {kw} kW.", kw=building.kw)
                raise problem if agreed else problem.in_file(tariff.file)
        later, confirmed = self._later(estimate, on, filed, agreed), self._confirmed.get(tariff)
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
        """The same, without looking ahead."""
        tariff = self.tariff(network, on)
        estimate = price(
            tariff, building, on, self.vat_rate(on), explained=explained, agreed=agreed
        )
        if filed and filed < on and tariff.spec.changes.filing_date_decides:
            then = self.amounts(network, building, filed, None, agreed, explained=explained)
            return with_held_lines(tariff, estimate, then)
        return estimate

    def as_it_stands(self, seen: Estimate, today: date, filed: date) -> Estimate:
        """A filed inquiry's estimate, with what has been confirmed or changed since."""
        if seen.network not in self._versions:
            return replace(seen, later=(Later(today),))
        with suppress(Problem):
            then = self.amounts(seen.network, seen.building, seen.date, filed)
            if (then.one_time.gross, then.yearly.gross) == (seen.one_time.gross, seen.yearly.gross):
                seen = replace(
                    seen,
                    one_time=replace(seen.one_time, indexed=then.one_time.indexed),
                    yearly=replace(seen.yearly, indexed=then.yearly.indexed),
                    confirmed=self.confirmed(seen.network, seen.date) or seen.confirmed,
                )
        return replace(seen, later=self._later(seen, today, filed))

    def _later(
        self,
        seen: Estimate,
        today: date,
        filed: date | None,
        agreed: Mapping[str, Decimal] | None = None,
    ) -> tuple[Later, ...]:
        """How each change on file alters its totals. One that is in force counts from `today`."""
        days = {tariff.valid_from for tariff in self.versions(seen.network)}
        days |= {rate.valid_from for rate in self.vat_rates}
        found, last = list[Later](), seen
        for day in sorted({max(day, today) for day in days if day > seen.date or filed}):
            try:
                new = self.amounts(seen.network, seen.building, day, filed, agreed)
            except Problem:
                return (*found, Later(day))
            pairs = (last.one_time, new.one_time), (last.yearly, new.yearly)
            altered = [None if old.outcome == now.outcome else now for old, now in pairs]
            if any(altered):
                found.append(Later(day, *altered))
            last = new
        return tuple(found)


def _refuse_clash(
    tariff: Tariff, own: Mapping[tuple[str, date], Tariff], below: Mapping[tuple[str, date], Tariff]
) -> None:
    spec = tariff.spec
    if twin := own.get((spec.network, spec.valid_from)):
        problem = Problem("{file} has the same network and date.", file=twin.file)
        raise problem.at("valid_from").in_file(tariff.file)
    for other in (*own.values(), *below.values()):
        if other.spec.prefix == spec.prefix and other.spec.network != spec.network:
            problem = Problem("{file} has the same prefix.", file=other.file)
            raise problem.at("prefix").in_file(tariff.file)


def load_tariffs(folder: Path | str | None = None) -> Catalogue:
    """The shipped tariffs, with those in the operator's folder laid over them."""
    return Catalogue(read_folder(Path(folder)) if folder else None)
