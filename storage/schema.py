"""Numbered migrations. `PRAGMA user_version` holds the number of the last one applied."""

import sqlite3
from collections.abc import Iterator
from pathlib import Path

from aiosqlite import Connection

from storage.backup import copy_database
from storage.migrations import from_format_1

MIGRATIONS = Path(__file__).parent / "migrations"
APPLICATION_ID = 0x46574254  # "FWBT"; it marks a SQLite file as this bot's


class WrongFormat(Exception):
    """The file is from a newer release (`newer`), or from another program."""

    def __init__(self, *, newer: bool) -> None:
        self.newer = newer


def _scripts() -> list[Path]:
    return sorted(MIGRATIONS.glob("[0-9][0-9][0-9][0-9]_*.sql"))


async def _version(db: Connection) -> int:
    [(version,)] = await db.execute_fetchall("PRAGMA user_version")
    return int(version)


async def refuse_foreign(db: Connection) -> None:
    """Raise WrongFormat unless the database is empty, or ours and no newer than this release."""
    [(version, application, tables)] = await db.execute_fetchall(
        "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_master)"
        " FROM pragma_user_version, pragma_application_id"
    )
    if version > len(_scripts()):
        raise WrongFormat(newer=True)
    if tables and application != APPLICATION_ID:
        raise WrongFormat(newer=False)


def _statements(script: str) -> Iterator[str]:
    """Split a script into statements. `executescript` would commit the open transaction."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""


async def migrate(db: Connection, path: Path) -> None:
    """Back the database up, then apply all missing migrations in one transaction.

    Foreign keys must be off: dropping a table that is being rebuilt would empty its dependants.
    """
    scripts = _scripts()
    if await _version(db) == len(scripts):
        return
    for function in from_format_1.FUNCTIONS:
        await db.create_function(function.__name__, -1, function)
    await db.execute_fetchall("BEGIN IMMEDIATE")
    try:
        version = await _version(db)  # another process may have been quicker
        if 0 < version < len(scripts):
            copy_database(path, path.with_name(f"{path.name}.format-{version}.bak"))
        for script in scripts[version:]:
            for statement in _statements(script.read_text("utf-8")):
                await db.execute_fetchall(statement)
        await db.execute_fetchall(f"PRAGMA application_id = {APPLICATION_ID}")
        await db.execute_fetchall(f"PRAGMA user_version = {len(scripts)}")
        await db.commit()
    except BaseException:
        await db.rollback()
        raise
