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
from storage.copies import copy_as_it_is, with_log
from storage.database import open_database, rows
from storage.locks import try_lock
from storage.schema import APPLICATION_ID, WrongFormat
from tariffs.literals import ZURICH
from tariffs.problems import Phrase, Problem


async def _staged(backup: Path, copy: Path) -> None:
    """A sound copy in today's format."""
    try:
        backup.open("rb").close()
        copy_as_it_is(backup, copy)
        with closing(sqlite3.connect(copy)) as db:
            ours = db.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID
        if not ours:
            raise Problem("This is not a backup of this bot.")
        async with open_database(copy) as database, database.exclusively() as own:
            if await meta.integrity(own) != "ok":
                raise Problem("This backup is damaged. Take an older one.")
    except OSError as error:
        raise Problem("Cannot be read ({why}).", why=error.strerror) from None
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
            raise Problem("This is not a backup of this bot.") from None
        raise Problem("This backup is damaged. Take an older one.") from None
    except WrongFormat:
        raise Problem(
            "The database is from a newer release, and stays untouched. Upgrade."
        ) from None


async def _readable(database: Path, copy: Path) -> bool:
    copy_as_it_is(database, copy)
    with suppress(sqlite3.Error, WrongFormat):
        async with open_database(copy):
            return True
    return False


async def restore(settings: Settings, backup: Path) -> list[Phrase]:
    """Returns what the operator has to know."""
    target = settings.db.resolve()
    target.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    with ExitStack() as stack:
        if not all(stack.enter_context(try_lock(target, name)) for name in ("run", "chat0")):
            raise Problem("The bot is running. Stop it first, and start it again afterwards.")
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=target.parent)))
        new, old = folder / "new", folder / "old"
        try:
            await _staged(backup, new)
        except Problem as problem:
            raise problem.at(str(backup)) from None
        readable = target.exists() and await _readable(target, old)
        async with open_app(settings.model_copy(update={"db": new}), to_serve=False) as app:
            if readable:
                async with app.database.exclusively() as db:
                    await rows(db, "ATTACH ? AS old", str(old))
            async with app.transaction() as tx:
                report = await catch_up(tx, old_is_attached=readable)
        if target.exists():
            kept = target.with_name(
                f"{target.name}.replaced-{datetime.now(ZURICH):%Y%m%d-%H%M%S-%f}"
            )
            copy_as_it_is(target, kept)
            report.append(
                Phrase(
                    "The replaced file is kept for {days} days: {path}",
                    days=settings.keep_forms_days,
                    path=str(kept),
                )
            )
        if hasattr(os, "sync"):
            os.sync()
        for log in with_log(target)[1:]:
            log.unlink(missing_ok=True)
        new.replace(target)
    return report
