"""Tariff files, compiled and sorted by their kind, from which a catalogue is put together."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import lru_cache

from tariffs.building import BLOCK_OF_FLATS, TYPICAL_HOUSES
from tariffs.files import parse
from tariffs.money import ZERO
from tariffs.pricing import price
from tariffs.problems import Problem
from tariffs.references import check_references
from tariffs.schema import ConfirmationFile, RevisionFile, TariffFile, VatFile, VatRate
from tariffs.tariff import Tariff

_FACTORY = replace(BLOCK_OF_FLATS, kind="commercial", hot_water=False, kw=Decimal(250), line=None)

# Full versions, by their network and their first day.
_Versions = dict[tuple[str, date], Tariff]


class Contents:
    """What the files hold. They come in layers: first the shipped ones, then the operator's."""

    def __init__(self) -> None:
        self._vat_rates: dict[date, VatRate] = {}
        self._versions: _Versions = {}
        self._revisions: list[tuple[str, RevisionFile]] = []
        self._confirmations: list[ConfirmationFile] = []

    def lay_over(self, files: Mapping[str, bytes]) -> None:
        """Add a layer. Its versions and VAT rates replace the earlier ones of the same day."""
        layer: _Versions = {}
        for name, content in files.items():
            match _compiled(name, content):
                case VatFile(vat=rates):
                    self._vat_rates |= {rate.valid_from: rate for rate in rates}
                case RevisionFile() as revision:
                    self._revisions.append((name, revision))
                case ConfirmationFile() as confirmation:
                    self._confirmations.append(confirmation)
                case Tariff() as tariff:
                    self._refuse_clash(tariff, layer)
                    layer[tariff.spec.network, tariff.valid_from] = tariff
        self._versions |= layer

    def vat_rates(self) -> list[VatRate]:
        return [self._vat_rates[day] for day in sorted(self._vat_rates)]

    def versions_by_network(self) -> dict[str, list[Tariff]]:
        found: dict[str, list[Tariff]] = {}
        for network, day in sorted(self._versions):
            found.setdefault(network, []).append(self._versions[network, day])
        return found

    def revisions(self) -> list[tuple[str, RevisionFile]]:
        """Each revision with the name of its file, by date and then in the order of the files."""
        return sorted(self._revisions, key=lambda entry: entry[1].valid_from)

    def confirmations(self) -> list[ConfirmationFile]:
        return sorted(self._confirmations, key=lambda confirmation: confirmation.confirmed)

    def _refuse_clash(self, tariff: Tariff, layer: _Versions) -> None:
        spec = tariff.spec
        if twin := layer.get((spec.network, spec.valid_from)):
            problem = Problem("{file} has the same network and date.", file=twin.file)
            raise problem.at("valid_from").in_file(tariff.file)
        for other in (*layer.values(), *self._versions.values()):
            if other.spec.prefix == spec.prefix and other.spec.network != spec.network:
                problem = Problem("{file} has the same prefix.", file=other.file)
                raise problem.at("prefix").in_file(tariff.file)


@lru_cache(maxsize=64)
def _compiled(name: str, content: bytes) -> Tariff | RevisionFile | ConfirmationFile | VatFile:
    """The result is cached, since a change of any one file makes a new catalogue from all."""
    parsed = parse(name, content)
    if not isinstance(parsed, TariffFile):
        return parsed
    try:
        tariff = Tariff(parsed, name)
        check_references(tariff)
    except Problem as problem:
        raise problem.in_file(name) from None
    return tried(tariff)


def tried(tariff: Tariff) -> Tariff:
    """The tariff, once it has priced some ordinary buildings. Raises a Problem if it cannot."""
    for building in (*TYPICAL_HOUSES, _FACTORY):
        price(tariff, building, tariff.valid_from, ZERO)
    return tariff
