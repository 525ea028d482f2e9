"""The commands `backup` and `restore`."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from bot.cli import console
from bot.cli.console import Language
from bot.service import restore_backup
from storage.backup import copy_database
from storage.copies import daily_backup
from tariffs.literals import ZURICH
from tariffs.problems import Problem

Keep = Annotated[
    int | None, typer.Option(min=1, help="FILE is a folder, which keeps this many dated copies")
]


def backup(file: Path, keep: Keep = None, lang: Language = None) -> None:
    """Write a consistent copy of the database, also while the bot runs."""
    session = console.begin(lang)
    console.refuse_old_sqlite()
    source = session.settings.db
    if not source.is_file():
        raise Problem("There is no database yet.").at(f"FERNWAERME_DB={source}")
    console.refuse_overwriting_database(file, session.settings)
    try:
        if keep:
            file = daily_backup(source, file, keep, datetime.now(ZURICH))
        else:
            copy_database(source, file)
    except OSError as error:
        raise Problem("Cannot be written ({why}).", why=error.strerror).at(str(file)) from None
    print(session.tr("Saved: {path}", path=str(file)))


async def restore(file: Path, lang: Language = None) -> None:
    """Put a backup in the database's place, and say what is missing. Stop the bot first."""
    session = console.begin(lang)
    console.refuse_old_sqlite()
    console.refuse_overwriting_database(file, session.settings)
    report = await restore_backup.restore(session.settings, file)
    print(session.tr("Restored: {path}", path=str(file)))
    for remark in report:
        print(session.tr.write(remark))
