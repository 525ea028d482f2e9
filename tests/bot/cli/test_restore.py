import asyncio
import os
import shutil
import time
from pathlib import Path

import pytest

from tests.bot.prices.support import notices_to, preview, send, subscriber
from tests.support.cases import send_offer
from tests.support.installation import query, until
from tests.support.leftovers import left_on_disk

FORMAT_1 = Path(__file__).parents[2] / "formats/1/database.db"


@pytest.fixture
def run(cli):
    return lambda *command: asyncio.to_thread(cli, *command)


def copy_back(installation):
    for path in installation.db.parent.glob("bot.sqlite3*"):
        path.unlink()
    shutil.copy("copy.db", installation.db)


@pytest.mark.parametrize("by_hand", [False, True])
async def test_a_card_from_after_the_backup_never_acts_on_another_inquiry(
    installation, run, by_hand
):
    first = installation.owner()
    second = installation.owner()
    async with installation.running():
        clerk = await installation.staff()
        await run("backup copy.db")
        await first.inquire()
        card = clerk.find("📋")
        await clerk.say("Guten Tag", reply_to=card)
    if by_hand:
        copy_back(installation)
    else:
        assert "END-2026-0001" in (await run("restore copy.db")).out
    async with installation.running():
        assert f"END-2026-000{1 if by_hand else 2}" in (await second.inquire()).text
        before = len(second.seen)
        for text in "Ihr Preis: CHF 10'000", "/notiz heikel":
            assert "nach der Sicherung" in (await clerk.say(text, reply_to=card)).text
        await clerk.tap("Übernehmen", on=card)
        assert "nach der Sicherung" in clerk.toast
        assert len(second.seen) == before
        await first.inquire()
        assert (
            "Nicht weitergeleitet" in (await first.say("Ja", reply_to=first.find("Guten Tag"))).text
        )
    assert installation.sql("SELECT text FROM history") == [("new",), ("new",)]


async def test_an_owners_old_button_does_not_fit_a_reference_given_out_again(installation, run):
    owner = installation.owner()
    async with installation.running():
        await run("backup copy.db")
        sent = await owner.inquire()
    copy_back(installation)
    async with installation.running():
        await owner.inquire(kw="20")
        assert "finde ich nicht" in (await owner.tap("PDF", on=sent)).text


async def test_a_preview_from_after_the_backup_decides_no_other_draft(installation, run):
    async with installation.running():
        clerk = await installation.staff()
        await run("backup copy.db")
        await clerk.say("/mitteilung Montag")
        old = await preview(clerk)
    copy_back(installation)
    async with installation.running():
        await clerk.say("/mitteilung Dienstag")
        await clerk.tap("Verwerfen", on=old)
    assert installation.sql("SELECT id, state FROM notices") == [(1, "draft")]


async def test_what_was_deleted_ended_removed_or_sent_since_stays_so(installation, run):
    async with installation.running():
        clerk = await installation.staff()
        former = await installation.staff()
        erased, halfway, kept = (installation.owner() for _ in range(3))
        await erased.inquire(name="Zyxwina Muster")
        await halfway.summary(name="Zyxwina Beispiel")
        await kept.inquire()
        leaver = await subscriber(installation)
        reader = await subscriber(installation)
        await installation.revise("endingen", "2027-04-01", energy_price=8.1)
        old_preview = await preview(clerk)
        await run("backup copy.db")
        await send(installation, clerk)
        for owner in erased, halfway:
            await owner.say("/loeschen", "ja")
        await leaver.tap("Abbestellen")
        await clerk.tap("Übernehmen")
        await run("staff remove", former.chat_id)
    outcome = await run("restore copy.db")
    assert "END-2026-0002" in outcome.out  # its status is missing
    assert left_on_disk(installation.db, "Zyxwina") == []
    assert installation.sql("SELECT chat FROM subscriptions") == [(reader.address,)]
    assert installation.sql("SELECT chat FROM staff_chats") == [(clerk.address,)]
    [kept_file] = installation.db.parent.glob("*.replaced-*")
    assert str(kept_file) in outcome.out
    assert kept_file.stat().st_mode & 0o077 == 0
    async with installation.running():
        await clerk.tap("An alle senden", on=old_preview)
        assert "schon entschieden" in clerk.toast
        assert "END-2026-0002" in clerk.find("Sicherung").text
    assert len(notices_to(reader)) == 1


@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_bytes(b"garbage" * 999)])
async def test_without_a_readable_file_it_says_so_and_resends_no_notice(installation, run, damage):
    async with installation.running():
        reader = await subscriber(installation)
    await run("notices announce endingen Unterbruch")
    await run("notices send endingen --yes")
    await run("backup copy.db")
    damage(installation.db)
    outcome = await run("restore copy.db")
    assert outcome.status == 0
    assert "nochmals vergeben" in outcome.out
    async with installation.running():
        assert "Endingen" in (await reader.say("/abos")).text
    assert installation.sql("SELECT state FROM notices") == [("done",)]
    assert notices_to(reader) == []


def test_a_newer_backup_after_an_older_one_loses_nothing(cli, tmp_path):
    cli("staff list")
    cli("backup empty.db")
    for backup in FORMAT_1, "empty.db", FORMAT_1:
        assert cli("restore", shutil.copy(backup, "given.db")).status == 0
    assert "END-2026-0001" in cli("inquiries list").out
    assert Path("given.db").read_bytes() == FORMAT_1.read_bytes()


@pytest.mark.parametrize(
    "content", [None, b"", b"text" * 999, FORMAT_1.read_bytes()[:20_000]], ids=range(4)
)
def test_a_wrong_file_gets_one_line_and_changes_nothing(cli, tmp_path, content):
    cli("staff list")
    if content is not None:
        Path("wrong.db").write_bytes(content)
    before = (tmp_path / "bot.sqlite3").read_bytes()
    outcome = cli("restore wrong.db")
    assert (outcome.status, outcome.err.count("\n"), outcome.err[:8]) == (1, 1, "wrong.db")
    assert (tmp_path / "bot.sqlite3").read_bytes() == before


async def test_it_refuses_while_the_bot_runs(bot, owner, run):
    await owner.say("/start")
    await run("backup copy.db")
    assert "läuft" in (await run("restore copy.db")).err


def test_a_daily_backup_keeps_the_newest_and_touches_nothing_else(cli):
    cli("staff list")
    Path("daily").mkdir()
    for name in "notes.txt", *(f"fernwaerme-2020-01-0{n}-033000.backup" for n in (1, 2, 3)):
        Path("daily", name).touch()
    assert cli("backup daily --keep 2").status == 0
    names = sorted(path.name for path in Path("daily").iterdir())
    assert (len(names), names[0], names[2]) == (
        3,
        "fernwaerme-2020-01-03-033000.backup",
        "notes.txt",
    )


async def test_the_bots_own_safety_copies_go_after_30_days(installation):
    old, young = (
        installation.db.with_name(f"bot.sqlite3.{n}") for n in ("format-1.bak", "replaced-1")
    )
    for path, days in (old, 31), (young, 29):
        path.touch()
        os.utime(path, (0, time.time() - days * 86_400))
    async with installation.running():
        await until(lambda: not old.exists())
    assert young.exists()


def test_what_format_1_has_removed_or_deleted_stays_so(cli, tmp_path):
    live = shutil.copy(FORMAT_1, tmp_path / "bot.sqlite3")
    query(live, "DELETE FROM staff_chats")
    query(live, "DELETE FROM chats WHERE chat_id = 104")
    assert cli("restore", FORMAT_1).status == 0
    assert query(live, "SELECT * FROM staff_chats") == []
    assert query(live, "SELECT * FROM chats WHERE chat = 'telegram:104'") == []


async def test_an_offer_that_was_withdrawn_after_the_backup_stays_withdrawn(installation, run):
    owner = installation.owner()
    async with installation.running():
        await owner.inquire(line="10")
        await send_offer(installation, "END-2026-0001")
        await run("backup copy.db")
        await run("inquiries withdraw-offer END-2026-0001 --reason Rechenfehler")
    assert "END-2026-0001" in (await run("restore copy.db")).out
    async with installation.running():
        await owner.tap("Offerte annehmen")
        assert owner.find("END-2026-0001-1: vom Betreiber zurückgezogen")
