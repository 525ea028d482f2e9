"""A price change is made wholly or not at all, whichever write fails."""

import asyncio
import errno
import sqlite3
import sys
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest

from storage import database
from tariffs import journal
from tariffs.literals import ZURICH, today
from tests.support.installation import query, until
from tests.support.process import running

REVISE = "tariffs revise endingen --from 1.4.2099 --reason Holz --set"
COMMANDS = {
    "revise": "tariffs revise endingen --from 1.5.2099 --reason Holz --set energy_price=9",
    "confirm": "tariffs confirm endingen",
    "withdraw": "tariffs withdraw endingen --from 1.4.2099",
}
each_change = pytest.mark.parametrize("change", COMMANDS)


def prepare(cli):
    """Leaves two revisions to withdraw, a confirmation to replace, and a log."""
    for command in f"{REVISE} energy_price=8", f"{REVISE} line_price=700", COMMANDS["confirm"]:
        assert cli(command).status == 0
    confirmation = Path("tariffs/endingen.confirmed.toml")
    confirmation.write_text(confirmation.read_text("utf-8") + "# The earlier one.\n", "utf-8")


def on_file(folder):
    files = {path.name: path.is_file() and path.read_bytes() for path in folder.glob("tariffs/*")}
    return files, query(folder / "bot.sqlite3", "SELECT value FROM meta WHERE key = 'tariff_files'")


def log_lines(folder):
    return (folder / "tariffs/changes.log").read_text("utf-8").splitlines()


def disk_full():
    return OSError(errno.ENOSPC, "No space left on device")


class Faults:
    """Each method makes one kind of write fail.

    Beside a running bot, call them in a thread: some wait for the database's write lock.
    """

    def __init__(self, monkeypatch, folder):
        self.monkeypatch = monkeypatch
        self.folder = folder

    def journal(self):
        def write_text(path, *_):
            raise disk_full()

        self.monkeypatch.setattr(Path, "write_text", write_text)

    def tariff_file(self):
        """Of a withdrawal's two files, the second one fails."""
        replace = Path.replace

        def failing(path, target):
            if path.name.endswith((".new", "-2.toml")):
                raise disk_full()
            return replace(path, target)

        self.monkeypatch.setattr(Path, "replace", failing)

    def log(self):
        def append_half(folder, line):
            with (folder / journal.LOG).open("ab") as log:
                log.write(line.encode()[:20])
            raise disk_full()

        self.monkeypatch.setattr(journal, "append_to_log", append_half)

    def remembering(self):
        self.refuse("INSERT ON meta WHEN new.key = 'tariff_files'")

    def telling(self):
        self.refuse("INSERT ON outbox WHEN instr(new.payload, '✓')")

    def ending_the_form(self):
        self.refuse("DELETE ON staff_forms")

    def refuse(self, statement):
        trigger = f"CREATE TRIGGER fault BEFORE {statement} BEGIN SELECT raise(ABORT, 'fault'); END"
        query(self.folder / "bot.sqlite3", trigger)

    def commit(self):
        """The first commit of a price change meets a full disk."""
        commit = database.Connection.commit

        async def failing(connection):
            if not journal.open_entries(self.folder / "tariffs"):
                return await commit(connection)
            self.monkeypatch.setattr(database.Connection, "commit", commit)
            error = sqlite3.OperationalError("database or disk is full")
            error.sqlite_errorcode = sqlite3.SQLITE_FULL
            raise error

        self.monkeypatch.setattr(database.Connection, "commit", failing)

    def end(self):
        query(self.folder / "bot.sqlite3", "DROP TRIGGER IF EXISTS fault")


@pytest.fixture
def faults(monkeypatch, tmp_path):
    return Faults(monkeypatch, tmp_path)


@pytest.fixture
def prepared(cli):
    prepare(cli)


@pytest.fixture
async def clerk(prepared, bot):
    clerk = await bot.staff(may_price=True)
    await until(lambda: any("An alle senden" in shown.buttons for shown in clerk.seen))
    return clerk


async def fill_in(clerk, change):
    await clerk.say("/neuerpreis")
    if change == "revise":
        await clerk.tap("Wärmepreis")
        await clerk.answer("9", f"1.5.{today().year + 2}", "Holz")
    elif change == "confirm":
        await clerk.tap("Heutige Preise bestätigen", "Überspringen")
    else:
        await clerk.tap("Änderung zurücknehmen", "Ab 01.04.2099")


def receipts(clerk):
    return [shown for shown in clerk.seen if shown.text.startswith("✓ Beat Beispiel hat")]


@each_change
@pytest.mark.parametrize(
    "fault", ["journal", "tariff_file", "log", "remembering", "telling", "ending_the_form"]
)
async def test_after_a_failed_write_it_is_true_that_nothing_was_changed(
    bot, clerk, faults, tmp_path, change, fault
):
    await fill_in(clerk, change)
    before = on_file(tmp_path)
    prices = bot.app.tariffs.catalogue.files
    await asyncio.to_thread(getattr(faults, fault))
    await clerk.tap("Ja, bestätigen")
    assert "No space left" in (clerk.toast or "") or "Entschuldig" in clerk.last.text
    await asyncio.to_thread(faults.end)
    assert "nichts geändert" in (await clerk.tap("Abbrechen")).text
    assert on_file(tmp_path) == before
    assert (bot.app.tariffs.catalogue.files, bot.app.tariffs.problems) == (prices, [])
    assert receipts(clerk) == []


def assert_made_once(clerk, folder, earlier_lines):
    assert len(receipts(clerk)) == 1
    assert len(log_lines(folder)) == earlier_lines + 1
    assert not any("Inzwischen hat sich" in shown.text for shown in clerk.seen)
    assert not list(folder.glob("tariffs/.*"))
    assert not list(folder.glob("tariffs/*-05-01-2.toml"))


@each_change
async def test_after_a_failed_commit_the_next_attempt_makes_it_once(
    clerk, faults, tmp_path, change
):
    await fill_in(clerk, change)
    earlier_lines = len(log_lines(tmp_path))
    faults.commit()
    await clerk.tap("Ja, bestätigen")
    assert_made_once(clerk, tmp_path, earlier_lines)


@each_change
async def test_it_is_made_once_if_a_later_update_of_its_batch_fails(
    bot, clerk, faults, tmp_path, change
):
    await fill_in(clerk, change)
    earlier_lines = len(log_lines(tmp_path))
    await asyncio.to_thread(faults.refuse, "INSERT ON staff_forms")
    clerk.send_tap(*clerk.button("Ja, bestätigen"))
    await bot.colleague(clerk, "Carla").say("/neuerpreis")
    assert clerk.find("Entschuldig")
    assert_made_once(clerk, tmp_path, earlier_lines)


async def test_the_bot_forgets_a_price_that_it_saw_before_the_failure(bot):
    path = bot.tariffs / "new.toml"
    bot.tariffs.mkdir()
    revision = 'network = "endingen"\nvalid_from = 2026-12-01\nreason = "Holz"\n'
    with pytest.raises(ZeroDivisionError):
        async with bot.app.transaction() as tx:
            path.write_text(f"{revision}[set]\nenergy_price = 9\n")
            tx.undo_on_failure(path.unlink)
            # The watch itself may be waiting for this transaction, so its look is taken here.
            bot.app.tariffs.refresh()
            assert bot.app.tariffs.catalogue.files
            raise ZeroDivisionError
    assert (bot.app.tariffs.catalogue.files, bot.app.tariffs.problems) == ({}, [])


KILLED_AT_THE_COMMIT = """
import os, signal, sys
from pathlib import Path
from bot.cli import execute
from storage.database import Connection

commit = Connection.commit

async def dying(connection):
    is_price_change = any(Path("tariffs").glob(".change-*"))
    if sys.argv[1] == "after" or not is_price_change:
        await commit(connection)
    if is_price_change:
        os.kill(os.getpid(), signal.SIGKILL)

Connection.commit = dying
execute(["run"])
"""


@each_change
@pytest.mark.parametrize("moment", ["before", "after"])
async def test_kill_9_at_the_commit_makes_it_once(clerk_of_a_stopped_bot, tmp_path, change, moment):
    installation, clerk = clerk_of_a_stopped_bot
    async with installation.running():
        await fill_in(clerk, change)
    earlier_lines = len(log_lines(tmp_path))
    clerk.send_tap(*clerk.button("Ja, bestätigen"))
    command = (sys.executable, "-c", KILLED_AT_THE_COMMIT, moment)
    async with running(installation.server, tmp_path, command) as process:
        await until(lambda: process.returncode is not None, 60)
    assert journal.open_entries(installation.tariffs)
    async with installation.running():
        await until(lambda: receipts(clerk))
        await until(lambda: not journal.open_entries(installation.tariffs))
    assert_made_once(clerk, tmp_path, earlier_lines)


@pytest.fixture
async def clerk_of_a_stopped_bot(prepared, installation):
    installation.wait(seconds=(datetime.now(ZURICH) - installation.clock()).total_seconds())
    async with installation.running():
        clerk = await installation.staff(may_price=True)
        await until(lambda: any("An alle senden" in shown.buttons for shown in clerk.seen))
    return installation, clerk


@each_change
@pytest.mark.parametrize("fault", ["journal", "tariff_file", "log", "remembering", "commit"])
def test_a_command_that_fails_changes_nothing_and_claims_nothing(
    cli, faults, tmp_path, change, fault
):
    cli("staff list")
    prepare(cli)
    before = on_file(tmp_path)
    getattr(faults, fault)()
    outcome = cli(COMMANDS[change])
    assert (outcome.status, outcome.out) == (1, "")
    assert on_file(tmp_path) == before


@each_change
def test_a_command_needs_no_database_and_creates_none(prepared, cli, tmp_path, change):
    outcome = cli(COMMANDS[change])
    assert outcome.status == 0
    assert [line for line in outcome.err.splitlines() if "Der Index fehlt" not in line] == []
    assert [path.name for path in tmp_path.iterdir()] == ["tariffs"]
    assert not list(tmp_path.glob("tariffs/.*"))


def test_a_locked_database_does_not_keep_a_command_from_the_folder(cli, tmp_path, monkeypatch):
    cli("staff list")
    monkeypatch.setattr(database, "BUSY_SECONDS", 0)
    with closing(sqlite3.connect(tmp_path / "bot.sqlite3", isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        outcome = cli(COMMANDS["revise"])
    assert (outcome.status, "locked" in outcome.err) == (0, True)
    assert "01.05.2099" in cli("tariffs list").out


def test_a_change_in_a_trial_folder_does_not_reach_the_database(cli, tmp_path, monkeypatch):
    cli("staff list")
    prepare(cli)
    before = on_file(tmp_path)
    monkeypatch.setenv("FERNWAERME_TARIFFS", str(tmp_path / "trial"))
    assert cli(COMMANDS["revise"]).status == 0
    assert on_file(tmp_path) == before
