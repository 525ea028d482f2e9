import subprocess
from pathlib import Path

import pytest

from bot.settings import setting_slips
from tests.support.installation import until
from tests.support.process import COMMAND, running

EXAMPLE = Path(__file__).parents[3] / ".env.example"
NEAR_MISSES = [
    *("FERNWÄRME_NETWORKS", "FERNWARME_NETWORKS", "fernwärme_networks", "FERNWAEMRE_NETWORKS"),
    *("FERNWAERME_NETWORK", "FERNWAERME__NETWORKS", "FERNWAERME-NETWORKS", "FERNWAERMENETWORKS"),
    *("FERNWAERME_BOT_NETWORKS", "FERN_WAERME_NETWORKS", "FERNWÄRME_NETWORK", "FERWAERME_NETWORKS"),
]


def slips(env_file=""):
    Path(".env").write_text(env_file, "utf-8")
    return [str(slip) for slip in setting_slips()]


@pytest.mark.parametrize("name", [*NEAR_MISSES, "FERNWA\u0308RME_NETWORKS"])
def test_a_near_miss_in_the_environment_is_named(monkeypatch, name):
    monkeypatch.setenv(name, "secret")
    assert slips() == [f"«{name.upper()}» is unknown. Did you mean «FERNWAERME_NETWORKS»?"]


@pytest.mark.parametrize("name", [*NEAR_MISSES, "NETWORKS", "FW_NETWORKS", "NETWORK"])
def test_a_near_miss_in_the_file_is_named_with_its_line(name):
    assert slips(f"# a comment\n\nexport {name} = secret\n") == [
        f".env, line 3: «{name.upper()}» is unknown. Did you mean «FERNWAERME_NETWORKS»?"
    ]


@pytest.mark.parametrize(
    "line",
    [
        *("FERNWAERME_TOKEN: secret", "FERNWAERME_TOKEN secret", "secret", "123:secret"),
        *("FERNWAERME_SMTP_PASSWORD:secret=1", "set FERNWAERME_TOKEN=secret", "=secret"),
        *('FERNWAERME_TOKEN="secret', "FERNWAERME_TOKEN='secret\nFERNWAERME_SMTP_USER=a'"),
    ],
)
def test_a_line_that_cannot_be_read_is_named_by_its_number_only(line):
    assert slips(f"FERNWAERME_LANGUAGE=de\n\n\n{line}\n") == [
        ".env, line 4: Cannot be read. Write NAME=value, and close any quotes."
    ]


def test_a_line_that_overrides_an_earlier_one_is_named():
    assert slips("FERNWAERME_TOKEN=\nFERNWAERME_TOKEN=secret\nFERNWAERME_TOKEN=\n") == [
        ".env, line 3: FERNWAERME_TOKEN is set twice; this line counts."
    ]


def test_right_settings_and_those_of_other_programs_pass(monkeypatch):
    for name in "LANGUAGE", "GITHUB_TOKEN", "FERNET_KEY", "FIRMWARE", "fernwaerme_networks":
        monkeypatch.setenv(name, "x")
    assert slips(EXAMPLE.read_text("utf-8").replace("#FERN", "FERN") + "TZ=UTC\n") == []


async def test_run_chat_and_doctor_warn_and_go_on(server, tmp_path):
    slips("FERNWÄRME_NETWORKS=secret\nFERNWAERME_TOKEN: secret\n")
    async with running(server, tmp_path):
        await until(lambda: server.calls["getUpdates"])
    chat, doctor = (
        subprocess.run([*COMMAND, name], input="", capture_output=True, encoding="utf-8")
        for name in ("chat", "doctor")
    )
    assert (chat.returncode, chat.stderr.count("\n")) == (0, 2)
    for text in (tmp_path / "bot.log").read_text("utf-8"), chat.stderr, doctor.stdout:
        assert ".env, Zeile 1: «FERNWÄRME_NETWORKS»" in text
        assert ".env, Zeile 2: Nicht lesbar" in text
        assert "secret" not in text
