"""The last good tariff files and their folder, which the database remembers in case they get lost.

This module reads them for commands that neither create nor migrate a database.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

TARIFFS = "tariff_files"
FOLDER = "tariff_folder"


@contextmanager
def _connected(database: Path) -> Iterator[sqlite3.Connection]:
    with closing(sqlite3.connect(f"{database.resolve().as_uri()}?mode=rw", uri=True)) as db, db:
        yield db


def is_live_folder(folder: Path, followed: Path | str | None) -> bool:
    """Whether the bot has its prices from this folder, or has not yet had them from any."""
    return followed is None or Path(followed) == folder.resolve()


def read(database: Path) -> tuple[Path | None, str | None]:
    """The folder that the bot follows and its files. Each is None if it cannot be found out."""
    try:
        with _connected(database) as db:
            facts = dict(db.execute("SELECT * FROM meta WHERE key IN (?, ?)", (TARIFFS, FOLDER)))
    except sqlite3.Error:
        return None, None
    followed = Path(facts[FOLDER]) if FOLDER in facts else None
    return followed, facts.get(TARIFFS, "")


def exists(database: Path) -> bool:
    """Whether there is a database that can remember files."""
    _, files = read(database)
    return files is not None
