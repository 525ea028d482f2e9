"""The last good tariff files, for commands that neither create nor migrate a database."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

TARIFFS = "tariff_files"
FOLDER = "tariff_folder"


@contextmanager
def _connected(database: Path) -> Iterator[sqlite3.Connection]:
    with closing(sqlite3.connect(f"{database.resolve().as_uri()}?mode=rw", uri=True)) as db, db:
        yield db


def read(database: Path) -> tuple[Path | None, str | None]:
    """The folder that the bot follows, if that is known, and its files; None without a database."""
    with suppress(sqlite3.Error), _connected(database) as db:
        facts = dict(db.execute("SELECT * FROM meta WHERE key IN (?, ?)", (TARIFFS, FOLDER)))
        return Path(facts[FOLDER]) if FOLDER in facts else None, facts.get(TARIFFS, "")
    return None, None


def write(database: Path, folder: Path, files: str) -> None:
    """If this fails, the running bot does it later."""
    if read(database)[0] in (None, folder.resolve()):
        with suppress(sqlite3.Error), _connected(database) as db:
            facts = (TARIFFS, files), (FOLDER, str(folder.resolve()))
            db.executemany("INSERT OR REPLACE INTO meta VALUES (?, ?)", facts)
