"""Database 2 opens whole in every later release. Never change the files in 2/.

All names and revised prices in them are made up.
"""

import shutil
from pathlib import Path

import pytest

from tests.support.people import Person

STORED = Path(__file__).parent / "2"


@pytest.fixture(autouse=True)
def format_2(tmp_path):
    shutil.copy(STORED / "database.db", tmp_path / "bot.sqlite3")
    shutil.copytree(STORED / "tariffs", tmp_path / "tariffs")


def test_inquiries_open_with_their_estimates_and_history(cli):
    shown = cli("inquiries show END-2026-0001").out
    for part in "Anna Muster", "2'702.81", "Rückruf", "Passt Montag?", "Ja, Montag passt":
        assert part in shown


async def test_forms_subscriptions_and_staff_chats_go_on(installation):
    installation.server.update_ids = iter(range(1000, 2000))
    clerk, subscriber, halfway = (
        Person(installation.server, chat_id, settle=installation.settle)
        for chat_id in (-101, 103, 104)
    )
    installation.wait(minutes=1)
    async with installation.running():
        assert "CHF 21'485.10" in (await halfway.say("bestehend", "ja")).text
        assert "Endingen: Einfamilienhaus, 12 kW" in (await subscriber.say("/abos")).text
        assert "END-2026-0001" in (await clerk.say("/offen")).text
        assert "END-2026-0002" in (await installation.owner().inquire()).text
