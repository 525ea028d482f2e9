"""Copies of the database that the bot keeps by itself, and for how long."""

import glob
import shutil
import time
from datetime import datetime
from pathlib import Path

from storage.backup import copy_database

_SECONDS_PER_DAY = 86_400


def _with_suffix(database: Path, suffix: str) -> Path:
    return database.with_name(database.name + suffix)


def remove_log(database: Path) -> None:
    """Delete the write-ahead log and its index, which SQLite keeps beside a database."""
    for suffix in ("-wal", "-shm"):
        _with_suffix(database, suffix).unlink(missing_ok=True)


def copy_as_it_is(database: Path, target: Path) -> None:
    """Copy a database and its write-ahead log byte for byte.

    This works for a damaged database too, but nothing may have it open.
    """
    for suffix in ("", "-wal"):
        source = _with_suffix(database, suffix)
        copy = _with_suffix(target, suffix)
        if source.exists():
            copy.touch(mode=0o600)
            shutil.copyfile(source, copy)


def daily_backup(database: Path, folder: Path, keep: int, now: datetime) -> Path:
    """Write a dated backup into the folder, and keep only the newest `keep` backups there.

    Older ones are deleted only once the new one is complete.
    """
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    target = folder / f"fernwaerme-{now:%Y-%m-%d-%H%M%S}.backup"
    copy_database(database, target)
    others = set(folder.glob("fernwaerme-????-??-??-??????.backup")) - {target}
    newest_first = sorted(others, reverse=True)
    for outdated in newest_first[keep - 1 :]:
        outdated.unlink()
    return target


def forget_safety_copies(database: Path, days: int) -> None:
    """Delete the copies that an upgrade or a restore made more than `days` ago.

    They must not stay for good, because deleting an owner's data does not reach them.
    """
    cutoff = time.time() - days * _SECONDS_PER_DAY
    for kind in ("format-*.bak", "replaced-*"):
        for copy in database.parent.glob(f"{glob.escape(database.name)}.{kind}"):
            if copy.stat().st_mtime < cutoff:
                copy.unlink()
