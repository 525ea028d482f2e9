"""Putting a backup in the database's place: whole or not at all, and keeping what it replaces."""

import os
import sqlite3
import tempfile
from contextlib import ExitStack, closing, suppress
from datetime import datetime
from pathlib import Path

from bot.app import open_app
from bot.inquiries.catching_up import catch_up
from bot.settings import Settings
from storage import meta
from storage.copies import copy_as_it_is, remove_log
from storage.database import open_database, rows
from storage.locks import try_lock
from storage.schema import APPLICATION_ID, WrongFormat
from tariffs.literals import ZURICH
from tariffs.problems import Phrase, Problem, at_key

_LOCKS_OF_A_RUNNING_BOT = ("run", "chat0")  # the service, and the first chat in a terminal


async def restore(settings: Settings, backup: Path) -> list[Phrase]:
    """Replace the database with a backup, and return what the operator has to know.

    All work is done on copies, so the database stays untouched until the last step.
    """
    target = settings.db.resolve()
    target.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    with ExitStack() as stack:
        for name in _LOCKS_OF_A_RUNNING_BOT:
            if not stack.enter_context(try_lock(target, name)):
                raise Problem("The bot is running. Stop it first, and start it again afterwards.")
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=target.parent)))
        restored = folder / "new"
        with at_key(str(backup)):
            await _copy_and_check(backup, restored)
        replaced = await _readable_copy(target, folder / "old")
        report = await _bring_up_to_date(settings, restored, replaced)
        if target.exists():
            report.append(_keep_safety_copy(settings, target))
        if hasattr(os, "sync"):  # Windows has none
            os.sync()
        remove_log(target)
        restored.replace(target)
    return report


async def _copy_and_check(backup: Path, copy: Path) -> None:
    """Copy a backup and migrate the copy to today's format. Raise a Problem if it is unusable."""
    foreign = Problem("This is not a backup of this bot.")
    damaged = Problem("This backup is damaged. Take an older one.")
    try:
        backup.open("rb").close()  # the copying would pass over a missing file in silence
        copy_as_it_is(backup, copy)
        with closing(sqlite3.connect(copy)) as raw:
            (application_id,) = raw.execute("PRAGMA application_id").fetchone()
        if application_id != APPLICATION_ID:
            raise foreign
        async with open_database(copy) as database, database.exclusively() as db:
            if await meta.integrity(db) != "ok":
                raise damaged
    except OSError as error:
        raise Problem("Cannot be read ({why}).", why=error.strerror) from None
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
            raise foreign from None
        raise damaged from None
    except WrongFormat:
        raise Problem(
            "The database is from a newer release, and stays untouched. Upgrade."
        ) from None


async def _readable_copy(database: Path, copy: Path) -> Path | None:
    """Copy the database and migrate the copy. Return None if it is missing or cannot be opened."""
    if not database.exists():
        return None
    copy_as_it_is(database, copy)
    with suppress(sqlite3.Error, WrongFormat):
        async with open_database(copy):
            return copy
    return None


async def _bring_up_to_date(
    settings: Settings, restored: Path, replaced: Path | None
) -> list[Phrase]:
    """Apply to the restored file what has happened since its backup, as far as that is known."""
    async with open_app(settings.model_copy(update={"db": restored}), to_serve=False) as app:
        if replaced:
            async with app.database.exclusively() as db:
                await rows(db, "ATTACH ? AS old", str(replaced))
        async with app.transaction() as tx:
            return await catch_up(tx, old_is_attached=replaced is not None)


def _keep_safety_copy(settings: Settings, database: Path) -> Phrase:
    """Copy the database that is about to be replaced, and return where the operator finds it."""
    copy = database.with_name(f"{database.name}.replaced-{datetime.now(ZURICH):%Y%m%d-%H%M%S-%f}")
    copy_as_it_is(database, copy)
    return Phrase(
        "The replaced file is kept for {days} days: {path}",
        days=settings.keep_forms_days,
        path=str(copy),
    )
