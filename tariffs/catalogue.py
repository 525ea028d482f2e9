"""All networks' tariffs over time: the shipped files with the operator's laid over them."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from pathlib import Path

from tariffs.building import TYPICAL_HOUSES, Building
from tariffs.files import parse, read_bytes, read_folder
from tariffs.literals import today
from tariffs.pricing import price
from tariffs.problems import Problem, unknown_name
from tariffs.result import Estimate
from tariffs.schema import RevisionFile, TariffFile, VatFile, VatRate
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
def _compiled(name: str, content: bytes) -> Tariff | RevisionFile | VatFile:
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
    """Raises a Problem that names the file if one of the operator's `files` is broken."""

    def __init__(self, files: Mapping[str, bytes] | None = None) -> None:
        self.files = dict(files or {})
        rates: dict[date, VatRate] = {}
        versions: dict[tuple[str, date], Tariff] = {}
        revisions: list[tuple[str, RevisionFile]] = []
        for layer in (shipped_files(), self.files):
            own: dict[tuple[str, date], Tariff] = {}
            for name in sorted(layer, key=file_order):
                match _compiled(name, layer[name]):
                    case VatFile(vat=listed):
                        rates |= {rate.valid_from: rate for rate in listed}
                    case RevisionFile() as revision:
                        revisions.append((name, revision))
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
                base = self.tariff(revision.network, revision.valid_from)
                revised = _tried(base.revised(revision, name))
            except Problem as problem:
                raise problem if problem.file == name else problem.in_file(name) from None
            timeline = self._versions[revision.network]
            timeline.insert(timeline.index(base) + 1, revised)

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
        on = on or today()
        tariff = self.tariff(network, on)
        estimate = price(tariff, building, on, self.vat_rate(on))
        for costs in estimate.one_time, estimate.yearly:
            if costs.net < 0 and costs.complete:
                problem = Problem("The total is negative at {kw} kW.", kw=building.kw)
                raise problem.in_file(tariff.file)
        return estimate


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
