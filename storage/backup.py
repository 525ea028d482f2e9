"""A consistent copy of a database that is in use."""

import os
import tempfile
from pathlib import Path

import aiosqlite


async def copy_database(source: Path, target: Path) -> None:
    """The copy is one file, readable by its owner only, and appears whole or not at all."""
    handle, name = tempfile.mkstemp(dir=target.parent, prefix=f".{target.name}.")
    partial = Path(name)
    try:
        async with aiosqlite.connect(source) as db:
            await db.execute_fetchall("VACUUM INTO ?", (name,))
        os.fsync(handle)
        partial.replace(target)
    finally:
        os.close(handle)
        partial.unlink(missing_ok=True)
