"""Temporary files with personal data, kept beside the database and not in the system's folder."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from storage.locks import try_lock


def _prefix(database: Path) -> str:
    return f".{database.name}.scratch-"


@contextmanager
def scratch_folder(database: Path) -> Iterator[Path]:
    """Open to its owner only, and gone when the block ends."""
    with (
        TemporaryDirectory(prefix=_prefix(database), dir=database.parent) as name,
        try_lock(Path(name, "folder"), "used"),
    ):
        yield Path(name)


def remove_abandoned(database: Path) -> None:
    """The folders of processes that were killed, which nobody holds the lock of."""
    with suppress(OSError, sqlite3.Error):  # the next call tries again
        for folder in database.parent.iterdir():
            if folder.name.startswith(_prefix(database)) and not folder.is_symlink():
                with try_lock(folder / "folder", "used") as abandoned:
                    pass
                if abandoned:
                    shutil.rmtree(folder)
