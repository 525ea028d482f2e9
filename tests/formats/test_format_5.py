"""Database 5 opens whole in every later release. Never change the files in 5/.

All names and buildings in it are made up.
"""

import json
import shutil
from pathlib import Path

import pytest

from tests.support.installation import until

STORED = Path(__file__).parent / "5"


@pytest.fixture(autouse=True)
def format_5(tmp_path):
    shutil.copy(STORED / "database.db", tmp_path / "bot.sqlite3")


@pytest.mark.parametrize(
    ("reference", "status", "read"),
    [
        ("END-2026-0001", "in_progress", ("· Offerte zurückgezogen", "Grund: Falscher Preis")),
        ("END-2026-0002", "withdrawn", ("Status: abgeschlossen (Beat", "Grund: Haus verkauft")),
        ("END-2026-0003", "offer_sent", ("· zurückgestellt bis 01.03.2027", "Grund: Erbteilung")),
        ("END-2026-0004", "approved", ("angenommen (30.12.2026)", "angenommen am 30.12.2026")),
    ],
)
def test_each_ending_opens(cli, reference, status, read):
    assert json.loads(cli(f"inquiries show {reference} --json").out)["status"] == status
    shown = cli(f"inquiries show {reference}").out
    for words in read:
        assert words in shown


async def test_staff_are_reminded_of_the_case_that_was_put_aside(installation):
    installation.wait(days=70)  # from 21 December to 1 March
    async with installation.running():
        chats = installation.server.chats
        due = "END-2026-0003 war bis 01.03.2027 zurückgestellt"
        await until(lambda: any(due in shown.text for chat in chats.values() for shown in chat))
