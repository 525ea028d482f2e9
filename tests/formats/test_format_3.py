"""Database 3 and its buildings open whole in every later release. Never change the files in 3/.

All names and buildings in them are made up.
"""

import json
import shutil
from pathlib import Path

import pytest

from tests.support.people import Person
from tests.support.visitor import Visitor

STORED = Path(__file__).parent / "3"


@pytest.fixture(autouse=True)
def format_3(tmp_path):
    shutil.copy(STORED / "database.db", tmp_path / "bot.sqlite3")
    (tmp_path / "bot.sqlite3.buildings").mkdir()
    shutil.copy(STORED / "buildings.db", tmp_path / "bot.sqlite3.buildings" / "endingen.sqlite3")


def test_corrections_offers_requests_and_buildings_open(cli):
    inquiry = json.loads(cli("inquiries show END-2026-0001 --json").out)
    assert (inquiry["building"]["kw"], inquiry["original"]["building"]["kw"]) == ("14", "12")
    # 6'400 + 14 × 256 + 500, and 8.1 % VAT
    assert (inquiry["offer"]["one_time"]["gross"], inquiry["offer"]["answer"]) == (
        "11333.20",
        "accepted",
    )
    assert inquiry["place"]["egid"] == 1
    assert "Wann wird gebaut?" in cli("inquiries show END-2026-A0001").out
    assert json.loads(cli("buildings find --json", "Inselweg 1").out)[0]["distance"] == 75


async def test_the_private_page_and_a_form_with_an_address_go_on(installation, port):
    installation.server.update_ids = iter(range(2000, 3000))
    halfway = Person(installation.server, 103, settle=installation.settle)
    async with installation.running(web_port=port), Visitor(f"http://127.0.0.1:{port}") as visitor:
        link = f"/anfrage/{installation.sql('SELECT link FROM pages')[0][0]}"
        assert "Montag" in (await visitor.open(link)).text
        assert (await visitor.open(f"{link}/offerte-END-2026-0001.pdf")).body.startswith(b"%PDF")
        assert "38 kW" in (await halfway.say("ja", "ja", "grob")).text
