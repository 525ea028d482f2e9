"""Reading the download of the federal register of buildings and dwellings (GWR)."""

import io
import sqlite3
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from operator import itemgetter
from pathlib import Path

from tariffs.problems import Problem

MAX_MEGABYTES = 2000  # of one table, unpacked
MAX_BUILDINGS = 500_000
_LONGEST_LINE = 10_000
_PROGRESS_LINES = 50_000
_LIVING_SHARE = 0.62  # of footprint × storeys: the median in one village

_BUILDING = (
    "EGID GGDENR GGDENAME GSTAT GKAT GKLAS GKODE GKODN GBAUJ GBAUP GAREA GASTW GEBF GENH1 GEXPDAT"
)
_IS_NEW = {"1001": True, "1002": True, "1003": True, "1004": False}
_WITH_DWELLINGS = ("1020", "1030", "1040")
_KINDS = {"1110": "single-family", "1121": "multi-family", "1122": "multi-family"}
_LAST_YEAR = (1918, 1945, 1960, 1970, 1980, 1985, 1990, 1995, 2000, 2005, 2010, 2015, 2016)
_PERIODS = {str(8011 + n): year for n, year in enumerate(_LAST_YEAR)}
_HEATINGS = {
    code: heating
    for heating, codes in {
        "heat_pump": "7501 7510 7511 7512 7513",
        "gas": "7520",
        "oil": "7530",
        "wood": "7540 7543",
        "logs": "7541",
        "pellets": "7542",
        "electricity": "7560",
        "district": "7580 7581 7582",
        "other": "7550 7570 7599",
    }.items()
    for code in codes.split()
}

Progress = Callable[[str, int], None]


@dataclass
class Report:
    municipalities: dict[str, str] = field(default_factory=dict)
    exported: date | None = None
    buildings: int = 0
    heated: int = 0
    addresses: int = 0
    skipped: Counter[str] = field(default_factory=Counter)
    """By cause: elsewhere, gone, unreadable."""


@dataclass
class _Download:
    source: Path
    progress: Progress
    report: Report

    def _file(self, name: str) -> Path | zipfile.Path | None:
        """The publisher writes the names with underscores or with hyphens."""

        def is_it(path: str) -> bool:
            return Path(path).name.lower().replace("-", "_") == f"{name}.csv"

        sizes: dict[Path | zipfile.Path, int] = {}
        if self.source.is_dir():
            sizes |= {p: p.stat().st_size for p in self.source.iterdir() if is_it(p.name)}
        elif zipfile.is_zipfile(self.source):
            archive = zipfile.ZipFile(self.source)
            found = (info for info in archive.infolist() if is_it(info.filename))
            sizes |= {zipfile.Path(archive, info.filename): info.file_size for info in found}
        if max(sizes.values(), default=0) > MAX_MEGABYTES * 10**6:
            raise Problem("The file is larger than {limit} MB.", limit=MAX_MEGABYTES).at(name)
        return next(iter(sizes), None)

    def rows(self, name: str, columns: str, *, needed: bool = True) -> Iterator[tuple[str, ...]]:
        """Quotation marks mean nothing in these files."""
        if not (path := self._file(name)):
            if not needed:
                return
            raise Problem(
                "That is not the building register's download (a zip file, or its folder): "
                "{name} is missing.",
                name=f"{name}.csv",
            )
        with io.TextIOWrapper(path.open("rb"), "utf-8-sig") as file:
            head = file.readline(_LONGEST_LINE).strip().upper().split("\t")
            if missing := [column for column in columns.split() if column not in head]:
                raise Problem("The column {name} is missing.", name=missing[0]).at(path.name)
            pick, width = itemgetter(*map(head.index, columns.split())), len(head)
            for count, line in enumerate(iter(lambda: file.readline(_LONGEST_LINE), ""), 1):
                if len(cells := line.rstrip("\n").split("\t")) == width:
                    yield pick(cells)
                elif line.strip():
                    self.report.skipped["unreadable"] += 1
                if not count % _PROGRESS_LINES:
                    self.progress(path.name, count)


def _living_areas(download: _Download) -> dict[str, int]:
    areas: dict[str, int] = {}
    dwellings = download.rows("wohnung_logement_abitazione", "EGID WSTAT WAREA", needed=False)
    for egid, status, area in dwellings:
        if status < "3005" and area.isdecimal():  # planned, being built, or there
            areas[egid] = areas.get(egid, 0) + int(area)
    return areas


def _heated_area(living: int | None, footprint: str, storeys: str) -> int:
    """With walls and stairs, it lies between the dwellings' area and that of all storeys."""
    gross = int(footprint or 0) * int(storeys or 0)
    net = living or _LIVING_SHARE * gross
    return round((net + max(gross, net)) / 2)


def _buildings(
    download: _Download, wanted: Collection[str], kept: set[str]
) -> Iterator[tuple[object, ...]]:
    report, living, seen, exported = download.report, _living_areas(download), {}, ""
    for row in download.rows("gebaeude_batiment_edificio", _BUILDING):
        egid, bfs, town, status, category, class_, east, north = row[:8]
        year, period, footprint, storeys, area, source, exported = row[8:]
        seen[bfs] = town
        if (bfs not in wanted) if wanted else len(seen) > 1:
            report.skipped["elsewhere"] += 1
            continue
        if status not in _IS_NEW:
            report.skipped["gone"] += 1
            continue
        is_home, heating = category in _WITH_DWELLINGS, _HEATINGS.get(source)
        kind = _KINDS.get(class_, "multi-family" if category in ("1020", "1030") else "commercial")
        try:
            floor = int(area or 0) or _heated_area(living.get(egid), footprint, storeys)
            point = (float(east), float(north)) if east and north else (None, None)
            built = int(year) if year else _PERIODS.get(period)
            if egid in kept or len(egid) > 12 or floor > 10**8 or len(year) > 4:
                raise ValueError
            heated = is_home or heating is not None
            found = int(egid), *point, kind, _IS_NEW[status], heated, heating, floor or None, built
        except ValueError:
            report.skipped["unreadable"] += 1
            continue
        kept.add(egid)
        report.heated += heated
        if len(kept) > MAX_BUILDINGS:
            raise Problem("It has more than {limit} buildings.", limit=MAX_BUILDINGS)
        yield found
    named = ", ".join(f"{bfs} {town}" for bfs, town in list(seen.items())[:8]) + " …" * (
        len(seen) > 8
    )
    if not wanted and len(seen) > 1:
        raise Problem(
            "It has {n} municipalities ({some}). Name yours with --municipality and its number.",
            n=len(seen),
            some=named,
        )
    if missing := [bfs for bfs in wanted if bfs not in seen]:
        raise Problem(
            "It has no municipality {bfs}, but {some}.", bfs=missing[0], some=named or "–"
        )
    report.municipalities = {bfs: seen[bfs] for bfs in wanted or seen}
    with suppress(ValueError):
        report.exported = date.fromisoformat(exported)


def import_register(
    db: sqlite3.Connection, source: Path, municipalities: Collection[int], progress: Progress
) -> Report:
    report, kept, streets = Report(), set[str](), dict[tuple[str, ...], int]()
    is_a_table = source.suffix == ".csv" and "batiment" in source.name
    download = _Download(source.parent if is_a_table else source, progress, report)

    def entrances() -> Iterator[tuple[int, int, str]]:
        for row in download.rows("eingang_entree_entrata", "EGID DEINR STRNAME DPLZ4 DPLZNAME"):
            if row[0] in kept and row[2]:
                yield int(row[0]), streets.setdefault(row[2:], len(streets)), row[1]

    try:
        buildings = _buildings(download, set(map(str, municipalities)), kept)
        db.executemany("INSERT INTO buildings VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", buildings)
        added = db.executemany("INSERT OR IGNORE INTO entrances VALUES (?, ?, ?)", entrances())
    except (zipfile.BadZipFile, zlib.error, EOFError, UnicodeDecodeError, RuntimeError):
        raise Problem("The file is damaged or incomplete. Please download it again.") from None
    report.buildings, report.addresses = len(kept), added.rowcount
    if not streets:
        raise Problem("It has no buildings with an address.")
    db.executemany("INSERT INTO streets VALUES (?, ?, ?, ?)", ((n, *s) for s, n in streets.items()))
    db.execute(
        "INSERT INTO facts VALUES ('exported', ?)", [report.exported and str(report.exported)]
    )
    return report
