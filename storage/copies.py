"""Copies of the database that the bot keeps by itself, and for how long."""

import glob
import shutil
import time
from datetime import datetime
from pathlib import Path

from storage.backup import copy_database


def with_log(database: Path) -> list[Path]:
    """The file, and those that SQLite keeps beside it."""
    return [database.with_name(database.name + suffix) for suffix in ("", "-wal", "-shm")]


def copy_as_it_is(database: Path, target: Path) -> None:
    """Byte for byte, of a database that nothing has open; it may be damaged."""
    for source, copy in zip(with_log(database)[:2], with_log(target), strict=False):
        if source.exists():
            copy.touch(mode=0o600)
            shutil.copyfile(source, copy)


def daily_backup(database: Path, folder: Path, keep: int, now: datetime) -> Path:
    """Older ones go only once the new one is whole."""
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    target = folder / f"fernwaerme-{now:%Y-%m-%d-%H%M%S}.backup"
    copy_database(database, target)
    others = sorted({*folder.glob("fernwaerme-????-??-??-??????.backup")} - {target}, reverse=True)
    for old in others[keep - 1 :]:
        old.unlink()
    return target


def forget_safety_copies(database: Path, days: int) -> None:
    """Those from before an upgrade or a restore: deleting an owner's data does not reach them."""
    for kind in "format-*.bak", "replaced-*":
        for copy in database.parent.glob(f"{glob.escape(database.name)}.{kind}"):
            if copy.stat().st_mtime < time.time() - days * 86_400:
                copy.unlink()
