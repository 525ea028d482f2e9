"""Importing the federal register of buildings and dwellings (GWR).

The columns and codes here are the register's. An EGID is its number for a building, and a BFS
number that for a municipality.
"""

import sqlite3
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import NamedTuple

from bot.buildings.download import Download, Progress
from locales.translator import translatable
from tariffs.problems import Problem

MAX_BUILDINGS = 500_000
_LONGEST_EGID = 12
_LONGEST_YEAR = 4
_LARGEST_AREA = 10**8
_MOST_MUNICIPALITIES_NAMED = 8
_LIVING_SHARE = 0.62  # of footprint × storeys: the median in one village
# What reading a broken, cut or encrypted zip file raises.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, UnicodeDecodeError, RuntimeError)

_BUILDINGS = "gebaeude_batiment_edificio"
_ENTRANCES = "eingang_entree_entrata"
_DWELLINGS = "wohnung_logement_abitazione"

# By GSTAT. A building of any other status is demolished, unusable or was never built.
_IS_NEW = {
    "1001": True,  # planned
    "1002": True,  # approved
    "1003": True,  # being built
    "1004": False,  # existing
}
# By WSTAT. The dwellings with a lower code are planned, being built or existing.
_FIRST_STATUS_OF_LOST_DWELLINGS = "3005"
# By GKAT: only or mainly for living in, and partly so.
_RESIDENTIAL = ("1020", "1030")
_WITH_DWELLINGS = (*_RESIDENTIAL, "1040")
# By GKLAS: houses with one dwelling, with two, and with more.
_KINDS = {"1110": "single-family", "1121": "multi-family", "1122": "multi-family"}
# By GBAUP, the period in which it was built. The last period is open, and has its first year.
_YEAR_OF_PERIOD = {
    "8011": 1918,
    "8012": 1945,
    "8013": 1960,
    "8014": 1970,
    "8015": 1980,
    "8016": 1985,
    "8017": 1990,
    "8018": 1995,
    "8019": 2000,
    "8020": 2005,
    "8021": 2010,
    "8022": 2015,
    "8023": 2016,
}
# By GENH1, the source of the main heating's energy.
_CODES_BY_HEATING = {
    "heat_pump": ("7501", "7510", "7511", "7512", "7513"),
    "gas": ("7520",),
    "oil": ("7530",),
    "wood": ("7540", "7543"),
    "logs": ("7541",),
    "pellets": ("7542",),
    "electricity": ("7560",),
    "district": ("7580", "7581", "7582"),
    "other": ("7550", "7570", "7599"),
}
_HEATINGS = {code: heating for heating, codes in _CODES_BY_HEATING.items() for code in codes}


class _Cells(NamedTuple):
    """The cells that are read from a row of the register's table of buildings."""

    egid: str
    municipality: str
    town: str
    status: str
    category: str
    building_class: str
    east: str
    north: str
    year: str
    period: str
    footprint: str
    storeys: str
    heated_area: str
    energy_source: str
    exported: str


_BUILDING_COLUMNS = _Cells(
    egid="EGID",
    municipality="GGDENR",
    town="GGDENAME",
    status="GSTAT",
    category="GKAT",
    building_class="GKLAS",
    east="GKODE",
    north="GKODN",
    year="GBAUJ",
    period="GBAUP",
    footprint="GAREA",
    storeys="GASTW",
    heated_area="GEBF",
    energy_source="GENH1",
    exported="GEXPDAT",
)
_ENTRANCE_COLUMNS = ("EGID", "DEINR", "STRNAME", "DPLZ4", "DPLZNAME")
_DWELLING_COLUMNS = ("EGID", "WSTAT", "WAREA")


class _Building(NamedTuple):
    """A row of our own table of buildings. Its flags are 0 or 1: sqlite3 is slow with a bool."""

    egid: int
    east: float | None
    north: float | None
    kind: str
    new: int
    heated: int
    heating: str | None
    area: int | None
    year: int | None


class _Entrance(NamedTuple):
    """A row of our own table of entrances."""

    egid: int
    street_id: int
    number: str


@dataclass
class Report:
    """What an import has taken, and what it has skipped."""

    municipalities: dict[str, str] = field(default_factory=dict)
    """Their names, by BFS number."""
    exported: date | None = None
    buildings: int = 0
    heated: int = 0
    addresses: int = 0
    elsewhere: int = 0
    """Buildings that were skipped because they are in other municipalities."""
    gone: int = 0
    """Buildings that were skipped because they are demolished or were never built."""
    unreadable: int = 0


class SeveralMunicipalities(Problem):
    """The download covers several municipalities, and none of them was chosen."""

    def __init__(self, names: dict[str, str]) -> None:
        template = translatable("It has {n} municipalities ({some}).")
        super().__init__(template, n=len(names), some=_first_few(names))


def import_register(
    db: sqlite3.Connection, source: Path, municipalities: Collection[int], progress: Progress
) -> Report:
    """Fill an empty register with the buildings of these municipalities and their addresses.

    No municipality needs to be named if the download has only one.
    """
    download = Download(source, progress)
    reader = _Reader(download, set(map(str, municipalities)))
    report = reader.report
    try:
        db.executemany(
            "INSERT INTO buildings VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", reader.buildings()
        )
        added = db.executemany(
            "INSERT OR IGNORE INTO entrances VALUES (?, ?, ?)", reader.entrances()
        )
    except _DAMAGE:
        raise Problem("The file is damaged or incomplete. Please download it again.") from None
    report.addresses = added.rowcount
    report.unreadable += download.unreadable_lines
    if not reader.street_ids:
        raise Problem("It has no buildings with an address.")
    streets = [(street_id, *street) for street, street_id in reader.street_ids.items()]
    db.executemany("INSERT INTO streets VALUES (?, ?, ?, ?)", streets)
    exported = report.exported.isoformat() if report.exported else None
    db.execute("INSERT INTO facts VALUES ('exported', ?)", [exported])
    return report


class _Reader:
    """Turns the download's rows into ours one by one, since a canton has very many.

    The buildings must be read first, because only their entrances are kept.
    """

    def __init__(self, download: Download, wanted: Collection[str]) -> None:
        self._download = download
        self._wanted = wanted
        self._kept_egids: set[str] = set()
        self.report = Report()
        self.street_ids: dict[tuple[str, ...], int] = {}
        """By the street's name, postcode and town."""

    def buildings(self) -> Iterator[_Building]:
        report = self.report
        living_areas = _living_areas(self._download)
        municipalities: dict[str, str] = {}
        exported = ""
        for cells in map(_Cells._make, self._download.rows(_BUILDINGS, _BUILDING_COLUMNS)):
            municipalities[cells.municipality] = cells.town
            exported = cells.exported
            if self._wanted:
                is_elsewhere = cells.municipality not in self._wanted
            else:
                # The import will be refused. It reads on only to name the municipalities.
                is_elsewhere = len(municipalities) > 1
            if is_elsewhere:
                report.elsewhere += 1
            elif cells.status not in _IS_NEW:
                report.gone += 1
            elif cells.egid in self._kept_egids:
                report.unreadable += 1
            elif building := _building(cells, living_areas.get(cells.egid)):
                self._kept_egids.add(cells.egid)
                report.buildings += 1
                report.heated += building.heated
                if report.buildings > MAX_BUILDINGS:
                    raise Problem("It has more than {limit} buildings.", limit=MAX_BUILDINGS)
                yield building
            else:
                report.unreadable += 1
        report.municipalities = _chosen(municipalities, self._wanted)
        with suppress(ValueError):
            report.exported = date.fromisoformat(exported)

    def entrances(self) -> Iterator[_Entrance]:
        """The entrances that have a street. Each new street is given the next id."""
        street_ids = self.street_ids
        for egid, number, name, postcode, town in self._download.rows(
            _ENTRANCES, _ENTRANCE_COLUMNS
        ):
            if name and egid in self._kept_egids:
                street_id = street_ids.setdefault((name, postcode, town), len(street_ids))
                yield _Entrance(int(egid), street_id, number)


def _living_areas(download: Download) -> dict[str, int]:
    """The area of all dwellings in each building, by EGID. The download may lack this table."""
    areas: dict[str, int] = {}
    if download.has(_DWELLINGS):
        for egid, status, area in download.rows(_DWELLINGS, _DWELLING_COLUMNS):
            if status < _FIRST_STATUS_OF_LOST_DWELLINGS and area.isdecimal():
                areas[egid] = areas.get(egid, 0) + int(area)
    return areas


def _building(cells: _Cells, living_area: int | None) -> _Building | None:
    """Our row for a building, or None if one of its figures is unreadable or absurd."""
    has_point = cells.east and cells.north
    try:
        area = int(cells.heated_area or 0) or _estimated_heated_area(cells, living_area)
        egid = int(cells.egid)
        east = float(cells.east) if has_point else None
        north = float(cells.north) if has_point else None
        year = int(cells.year) if cells.year else _YEAR_OF_PERIOD.get(cells.period)
    except ValueError:
        return None
    if len(cells.egid) > _LONGEST_EGID or len(cells.year) > _LONGEST_YEAR or area > _LARGEST_AREA:
        return None
    kind = _KINDS.get(cells.building_class)
    if kind is None:
        kind = "multi-family" if cells.category in _RESIDENTIAL else "commercial"
    new = int(_IS_NEW[cells.status])
    heating = _HEATINGS.get(cells.energy_source)
    heated = int(cells.category in _WITH_DWELLINGS or heating is not None)
    return _Building(egid, east, north, kind, new, heated, heating, area or None, year)


def _estimated_heated_area(cells: _Cells, living_area: int | None) -> int:
    """The mean of the dwellings' area and that of all storeys, since walls and stairs count too."""
    gross = int(cells.footprint or 0) * int(cells.storeys or 0)
    net = living_area or _LIVING_SHARE * gross
    if net > gross:
        return round(net)
    return round((net + gross) / 2)


def _chosen(municipalities: dict[str, str], wanted: Collection[str]) -> dict[str, str]:
    """The wanted ones among the download's municipalities, or its only one."""
    if not wanted:
        if len(municipalities) > 1:
            raise SeveralMunicipalities(municipalities)
        return municipalities
    for number in wanted:
        if number not in municipalities:
            some = _first_few(municipalities) or "–"
            raise Problem("It has no municipality {bfs}, but {some}.", bfs=number, some=some)
    return {number: municipalities[number] for number in wanted}


def _first_few(municipalities: dict[str, str]) -> str:
    names = [f"{number} {town}" for number, town in municipalities.items()]
    listed = ", ".join(names[:_MOST_MUNICIPALITIES_NAMED])
    return f"{listed} …" if len(names) > _MOST_MUNICIPALITIES_NAMED else listed
