"""What a release has stored opens whole in every later one. Never change the files in 1/.

All names and revised prices in them are made up.
"""

import json
import re
import shutil
from pathlib import Path

import pytest

import tariffs
from tests.support.installation import until
from tests.support.people import Person

HERE = Path(__file__).parent
HOUSE = "estimate --building single-family --existing --hot-water --kw 12 --line 10"


@pytest.fixture
def format_1(tmp_path):
    shutil.copy(HERE / "1/database.db", tmp_path / "bot.sqlite3")
    shutil.copytree(HERE / "1/tariffs", tmp_path / "tariffs")


def test_format_1_inquiries_open_with_their_estimates_and_history(format_1, cli):
    first, second = json.loads(cli("inquiries export --format json").out)
    assert (first["name"], first["status"]) == ("Anna Muster", "in_progress")
    assert (first["remark"], first["attachments"]) == ("Bitte anrufen", ["plan.pdf"])
    assert first["estimate"]["yearly"]["gross"] == "2702.81"
    assert second["building"]["fuel"]["quantity"] == "2400"
    assert "interne Notiz: Rückruf" in cli("inquiries show END-2026-0001").out
    assert cli("inquiries show RAF-2026-0001 --pdf out.pdf").status == 0


def test_format_1_tariff_files_give_the_same_prices(format_1, cli):
    assert "CHF 2'936.31" in cli(f"{HOUSE} --network endingen --date 1.4.2027").out
    assert "CHF 3'924.00" in cli(f"{HOUSE} --network musterdorf --date 1.1.2030").out


async def test_a_bot_goes_on_from_format_1(format_1, installation):
    server = installation.server
    clerk, subscriber, halfway, waiting = (
        Person(server, chat_id, settle=installation.settle) for chat_id in (-101, 102, 104, 105)
    )
    installation.wait(minutes=1)
    async with installation.running():
        assert "CHF 21'485.10" in (await halfway.say("12", "18")).text
        assert waiting.last.content.startswith(b"%PDF")
        assert "Endingen: Einfamilienhaus, 12 kW" in (await subscriber.say("/abos")).text
        assert "END-2026-0001" in (await clerk.say("/offen")).text
        assert "END-2026-0002" in (await installation.owner().inquire()).text


async def test_a_notice_that_was_half_prepared_reaches_the_rest(format_1, installation):
    for chat_id in 9, 10, 200, 1000:  # as text, they would sort in another order
        await installation.write(
            "INSERT INTO chats VALUES (?, 'de', '{}', NULL, NULL, 0, 4e9)", chat_id
        )
        await installation.write(
            "INSERT INTO subscriptions VALUES (NULL, ?, 'staffelbach', '', 0)", chat_id
        )
    await installation.write(
        "INSERT INTO notices (network, text, state, cursor, created_at)"
        " VALUES ('staffelbach', 'Unterbruch', 'approved', 10, 0)"
    )
    async with installation.running():
        await until(
            lambda: installation.sql("SELECT 1 FROM notices WHERE text != '' AND state = 'done'")
        )
    assert [len(installation.server.chats[n]) for n in (9, 10, 200, 1000)] == [0, 0, 1, 1]


def test_the_python_interface_is_the_documented_one():
    assert tariffs.__all__ == ["Building", "Estimate", "Problem", "load_tariffs"]
    page = (HERE.parents[1] / "docs/reference.md").read_text("utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
