"""The files that hold each network's buildings and map.

These data are public or the operator's own, and can be imported again, so each network has them in
a file beside the database. An import writes a new file and renames it into place. So it never locks
the database, and a reader sees either the old file or the new one, whole.
"""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from storage.locks import try_lock
from storage.scratch import scratch_folder

_SCHEMA = """
PRAGMA user_version = 1;
CREATE TABLE facts (name TEXT PRIMARY KEY, value);  -- exported; area and mains, as WKB in LV95
CREATE TABLE buildings (
    egid INTEGER PRIMARY KEY, east REAL, north REAL, kind TEXT NOT NULL, new INTEGER NOT NULL,
    heated INTEGER NOT NULL, heating TEXT, area INTEGER, year INTEGER
);
CREATE TABLE streets (id INTEGER PRIMARY KEY, name TEXT, postcode TEXT, town TEXT);
CREATE TABLE entrances (
    egid INTEGER, street INTEGER, number TEXT, PRIMARY KEY (egid, street, number)
) WITHOUT ROWID;
CREATE INDEX entrances_by_street ON entrances (street);
CREATE TABLE placings (egid INTEGER PRIMARY KEY, in_area INTEGER, distance REAL);
"""


class Busy(Exception):
    """Another import into that network is under way."""


def path_of(database: Path, network: str) -> Path:
    return database.with_name(f"{database.name}.buildings") / f"{network}.sqlite3"


def read(path: Path) -> sqlite3.Connection:
    """Open a network's file for reading. It is never changed in place, so no lock is needed."""
    uri = f"{path.resolve().as_uri()}?immutable=1"
    return sqlite3.connect(uri, uri=True, check_same_thread=False)


@contextmanager
def replacing(
    database: Path, network: str, *, keep_buildings: bool
) -> Iterator[sqlite3.Connection]:
    """Yield a new file for the network, which replaces the old one if the block ends well.

    It starts with the old file's map, and with its buildings too if `keep_buildings` is set.
    Raises Busy if another import into this network is under way.
    """
    target = path_of(database, network)
    database.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    target.parent.mkdir(exist_ok=True, mode=0o700)
    with try_lock(target, "import") as has_lock, scratch_folder(database) as scratch:
        if not has_lock:
            raise Busy
        new_file = scratch / target.name
        starts_as_copy = keep_buildings and target.exists()
        if starts_as_copy:
            shutil.copyfile(target, new_file)
        with closing(sqlite3.connect(new_file)) as db:
            db.executescript("PRAGMA journal_mode = OFF; PRAGMA cache_size = -40000;")
            if not starts_as_copy:
                db.executescript(_SCHEMA)
                db.executemany("INSERT INTO facts VALUES (?, ?)", _map_of(target))
            yield db
            db.commit()
        new_file.replace(target)


def _map_of(path: Path) -> list[tuple[str, bytes]]:
    """Return the rows that hold a file's map.

    A missing or damaged file has none, because an import must be able to replace it.
    """
    try:
        with closing(read(path)) as db:
            return db.execute("SELECT * FROM facts WHERE name IN ('area', 'mains')").fetchall()
    except sqlite3.Error:
        return []


def rename(database: Path, old: str, new: str) -> None:
    """Give a network's file to its new id, unless that has a file already."""
    source = path_of(database, old)
    target = path_of(database, new)
    if source.exists() and not target.exists():
        source.rename(target)
