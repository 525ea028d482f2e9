import asyncio
import csv
import json
from datetime import datetime

import openpyxl
import pytest


@pytest.fixture
async def run(bot, cli):
    """Commands, beside a running bot that has three inquiries."""
    clerk = await bot.staff()
    await bot.owner().inquire(name="=1+1", address='Weg; "eins"', kw="12.5")
    await clerk.tap("Übernehmen")
    await bot.owner().inquire("wuerenlingen", name="Ana Petrović")
    bot.wait(days=2)
    await bot.owner().inquire("rafz", name="<r>x</r>")
    return lambda *arguments: asyncio.to_thread(cli, *arguments)


async def test_list_and_show(run):
    assert len((await run("inquiries list")).out.splitlines()) == 3
    shown = (await run("inquiries show end-2026-0001")).out
    assert "CHF 2'846.44" in shown
    assert "Beat Beispiel: in Bearbeitung" in shown
    assert "keine Anfrage «END-2026-0009»" in (await run("inquiries show END-2026-0009")).err


async def test_the_json_export_can_be_filtered(run):
    for flags, expected in {
        "": ["END", "WUE", "RAF"],
        "--network rafz --network endingen": ["END", "RAF"],
        "--status new": ["WUE", "RAF"],
        "--from 22.12.2026": ["RAF"],
        "--to 2026-12-21 --status in_progress": ["END"],
        "--status approved": [],
    }.items():
        found = json.loads((await run(f"inquiries export --format json {flags}")).out)
        assert [inquiry["reference"][:3] for inquiry in found] == expected
    first = json.loads((await run("inquiries export --format json")).out)[0]
    assert (first["network"], first["status"], first["name"]) == ("endingen", "in_progress", "=1+1")


async def test_the_workbook_has_real_numbers_and_dates_and_no_formulas(run, tmp_path):
    await run("inquiries export --format xlsx --output out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    rows = [dict(zip((c.value for c in sheet[1]), row, strict=True)) for row in sheet[2:4]]
    assert (rows[0]["Name"].value, rows[0]["Name"].data_type) == ("=1+1", "s")
    assert rows[2]["Name"].value.strip() == "<r>x</r>"
    assert rows[0]["Leistung (kW)"].value == 12.5
    assert rows[0]["Pro Jahr inkl. MWST (CHF)"].value == 2846.44
    assert rows[1]["Einmalig inkl. MWST (CHF)"].value is None  # at cost, not zero
    assert isinstance(rows[0]["Eingang"].value, datetime)
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", sheet.dimensions)
    assert sheet.max_row == 4
    assert sheet["AE1"].value == "EGID"  # Scripts count the columns, so new ones follow this.


async def test_the_csv_opens_in_swiss_excel(run, tmp_path):
    await run("inquiries export --output out.csv")
    path = tmp_path / "out.csv"
    assert path.read_bytes().startswith(b"\xef\xbb\xbfReferenz;")
    assert path.stat().st_mode & 0o077 == 0
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file, delimiter=";"))
    assert (rows[0]["Name"], rows[0]["Adresse"]) == ("'=1+1", 'Weg; "eins"')
    assert (rows[0]["Pro Jahr inkl. MWST (CHF)"], rows[1]["Name"]) == ("2846.44", "Ana Petrović")


async def test_an_export_never_overwrites_the_database(run):
    assert (
        "Datenbank selbst" in (await run("inquiries export --format csv --output bot.sqlite3")).err
    )


async def test_staff_chats_are_invited_listed_and_removed(bot, run):
    line = (await run("staff invite rafz")).out.splitlines()[-1]
    await bot.write("UPDATE invitations SET expires_at = 4e9")  # the command has the real clock
    clerk = bot.owner()
    await clerk.say(line)
    assert "Anfragen für Rafz" in clerk.seen[0].text
    chat_id = (await run("staff list")).out.split()[0]
    assert "Entfernt" in (await run("staff remove", chat_id)).out
    assert bot.sql("SELECT network FROM staff_chats") == [("rafz",)]
