import asyncio
import os
from dataclasses import dataclass

import pytest
from hypothesis import settings

from bot.channels.telegram import sender
from bot.cli import execute
from bot.service import tasks
from tests.support.installation import Installation, free_port
from tests.support.register import download, village_map
from tests.support.telegram_server import TelegramServer

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--refresh-transcripts", action="store_true")


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """No test sees the developer's settings, data folder or .env, or Telegram's address."""
    for name in list(os.environ):
        if name.upper().startswith("FERNWAERME_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("FERNWAERME_DB", str(tmp_path / "bot.sqlite3"))
    monkeypatch.setenv("FERNWAERME_TARIFFS", str(tmp_path / "tariffs"))
    monkeypatch.setenv("FERNWAERME_API_URL", "http://unset.invalid")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tasks, "TICK_SECONDS", 0.05)
    monkeypatch.setattr(sender, "IDLE_SECONDS", 0.1)


@pytest.fixture
async def server(monkeypatch):
    async with TelegramServer() as server:
        monkeypatch.setenv("FERNWAERME_API_URL", server.url)
        yield server


@pytest.fixture
def port():
    return free_port()


@pytest.fixture
def installation(server, tmp_path):
    return Installation(server, tmp_path)


@pytest.fixture
async def bot(installation):
    async with installation.running():
        yield installation
    harmless = ("not modified", "blocked", "supergroup", "not found", "retry after")
    harmless += ("rights", "TOPIC_CLOSED", "can't be deleted", "can't be edited")
    refused = [why for _, why in installation.server.refusals]
    assert [why for why in refused if not any(word in why for word in harmless)] == []
    assert installation.server.surprises == []


@pytest.fixture
def owner(bot):
    return bot.owner()


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Runs a command; a text is split at spaces, further arguments are taken whole."""

    def run(command, *arguments):
        capsys.readouterr()
        status = execute([*command.split(), *map(str, arguments)])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def village(cli, tmp_path):
    """Endingen has a register and a map."""
    for command, file in (
        ("import", download(tmp_path / "4305.zip")),
        ("map", village_map(tmp_path / "map.json")),
    ):
        assert cli(f"buildings {command} --network endingen", str(file)).status == 0


@pytest.fixture
def command(cli):
    """Runs a command beside the running bot."""
    return lambda *arguments: asyncio.to_thread(cli, *arguments)
