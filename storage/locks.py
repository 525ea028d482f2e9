"""Locks between processes, which the system frees however their holder ends."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path


@contextmanager
def try_lock(database: Path, name: str) -> Iterator[bool]:
    """Try to take a named lock for the block, without waiting, and yield whether that worked.

    The lock is an exclusive transaction on an empty SQLite file beside the database.
    """
    database = database.resolve()
    path = database.with_name(f"{database.name}.{name}.lock")
    with closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as lock:
        path.chmod(0o600)
        try:
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
            held = True
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            held = False
        yield held
