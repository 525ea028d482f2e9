"""A consistent copy of a database that is in use."""

import os
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path


def copy_database(source: Path, target: Path) -> None:
    """Copy a database while others may be writing to it.

    The copy is one file, readable by its owner only, and appears whole or not at all.
    """
    handle, name = tempfile.mkstemp(dir=target.parent, prefix=f".{target.name}.")
    partial = Path(name)
    try:
        with closing(sqlite3.connect(source)) as db:
            db.execute("PRAGMA temp_store = MEMORY")  # never the system's temporary folder
            db.execute("VACUUM INTO ?", (name,))
        os.fsync(handle)
        partial.replace(target)
    finally:
        os.close(handle)
        partial.unlink(missing_ok=True)
