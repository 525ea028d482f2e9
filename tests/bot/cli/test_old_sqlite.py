import sqlite3

import pytest

from tests.support.telegram_server import TOKEN


@pytest.fixture(autouse=True)
def old_sqlite(monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr("bot.service.logs.configure", lambda *_: None)


@pytest.mark.parametrize(
    "command",
    ["run", "chat", "backup copy", "resend", "inquiries list", "staff invite rafz", "notices list"],
)
def test_a_command_ends_with_one_line_and_touches_nothing(cli, monkeypatch, tmp_path, command):
    monkeypatch.setenv("FERNWAERME_TOKEN", TOKEN)
    outcome = cli(command)
    [line] = outcome.err.splitlines()
    assert "SQLite 3.34.1, der Bot braucht aber 3.35" in line
    assert (outcome.status, list(tmp_path.iterdir())) == (1, [])


def test_doctor_names_it_and_goes_on(cli):
    out = cli("doctor").out
    assert "✗ Dieses Python hat SQLite 3.34.1" in out
    assert "✓ E-Mail" in out


def test_the_oldest_that_works_is_let_through(cli, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 35, 0))
    assert cli("inquiries list").status == 0
