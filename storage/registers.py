"""A network's buildings and map. They are public or the operator's own, and can be imported again.

Each network has a file beside the database. An import writes a new one and renames it into place,
so it never locks the database, and a reader sees the old or the new one whole.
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
    uri = f"{path.resolve().as_uri()}?immutable=1"
    return sqlite3.connect(uri, uri=True, check_same_thread=False)


@contextmanager
def replacing(
    database: Path, network: str, *, keep_buildings: bool
) -> Iterator[sqlite3.Connection]:
    """The new file, with the old one's map. It takes that one's place if the block ends well."""
    target = path_of(database, network)
    database.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    target.parent.mkdir(exist_ok=True, mode=0o700)
    with try_lock(target, "import") as is_ours, scratch_folder(database) as scratch:
        if not is_ours:
            raise Busy
        if copied := keep_buildings and target.exists():
            shutil.copyfile(target, scratch / target.name)
        with closing(sqlite3.connect(scratch / target.name)) as db:
            db.executescript("PRAGMA journal_mode = OFF; PRAGMA cache_size = -40000;")
            if not copied:
                db.executescript(_SCHEMA)
                db.executemany("INSERT INTO facts VALUES (?, ?)", _map_of(target))
            yield db
            db.commit()
        (scratch / target.name).replace(target)


def _map_of(path: Path) -> list[tuple[str, bytes]]:
    """Nothing if the file is missing or damaged: an import must be able to mend that."""
    try:
        with closing(read(path)) as db:
            return db.execute("SELECT * FROM facts WHERE name IN ('area', 'mains')").fetchall()
    except sqlite3.Error:
        return []


def rename(database: Path, old: str, new: str) -> None:
    if path_of(database, old).exists() and not path_of(database, new).exists():
        path_of(database, old).rename(path_of(database, new))
