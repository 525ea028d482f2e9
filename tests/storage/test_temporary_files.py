"""A folder's time of change also betrays a file that was made and deleted at once."""

import os
import sqlite3
import subprocess
import sys
import tempfile

import pytest

from bot.cases import exporting
from storage.database import open_database
from storage.scratch import scratch_folder
from tests.support.process import COMMAND
from tests.support.samples import multiply

SCRUB = """
import asyncio, pathlib
from storage.database import open_database
from storage.scrubbing import scrub

async def main():
    async with open_database(pathlib.Path("bot.sqlite3")) as database:
        await scrub(database)

asyncio.run(main())
"""
KILLED = """
import os, pathlib
from storage.scratch import scratch_folder

with scratch_folder(pathlib.Path("bot.sqlite3")) as folder:
    (folder / "rows").write_text("Anna Muster")
    os._exit(0)
"""


@pytest.fixture
def system_folder(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("system")
    for name in "TMPDIR", "SQLITE_TMPDIR":
        monkeypatch.setenv(name, str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    os.utime(folder, (0, 0))
    return folder


async def test_rebuilding_backup_and_export_keep_out_of_the_systems_folder(
    installation, system_folder, tmp_path
):
    async with installation.running():
        await installation.owner().inquire()
    multiply(installation.db, 1500)  # more than SQLite's cache holds
    before = set(tmp_path.iterdir())
    for command in (
        (sys.executable, "-c", SCRUB),
        (*COMMAND, "backup", "copy"),
        (*COMMAND, "inquiries", "export", "--output", "all.xlsx"),
    ):
        subprocess.run(command, check=True)
        assert system_folder.stat().st_mtime == 0, command
    made = {path.name: path.stat().st_mode & 0o777 for path in set(tmp_path.iterdir()) - before}
    assert made == {"copy": 0o600, "all.xlsx": 0o600}


async def test_an_export_in_the_chat_is_made_beside_the_database(
    bot, server, system_folder, monkeypatch
):
    folders = []
    export = tempfile.TemporaryFile
    monkeypatch.setattr(
        tempfile, "TemporaryFile", lambda dir: folders.append(dir) or export(dir=dir)
    )
    clerk = await bot.staff()
    await clerk.say("/export")
    assert (server.calls["sendDocument"], folders) == (1, [bot.db.parent])
    assert system_folder.stat().st_mtime == 0


def test_an_export_that_fails_leaves_nothing(cli, tmp_path, monkeypatch):
    def broken(*_):
        raise sqlite3.OperationalError("disk I/O error")

    monkeypatch.setattr(exporting, "anext", broken, raising=False)
    assert cli("inquiries export --output all.xlsx").status == 1
    assert {path.name for path in tmp_path.iterdir()} <= {"bot.sqlite3", "all.xlsx"}


async def test_a_start_removes_what_a_killed_export_left_but_not_what_is_in_use(tmp_path):
    subprocess.run([sys.executable, "-c", KILLED], check=True)
    assert list(tmp_path.glob("*/rows"))
    with scratch_folder(tmp_path / "bot.sqlite3") as in_use:
        assert in_use.stat().st_mode & 0o777 == 0o700
        async with open_database(tmp_path / "bot.sqlite3"):
            assert [path for path in tmp_path.iterdir() if path.is_dir()] == [in_use]
