import asyncio
import io
import json
import re

import openpyxl
import pytest

from tests.support.cases import send_offer
from tests.support.installation import until
from tests.support.samples import multiply


def references(shown):
    return re.findall(r"[A-Z]{3}-\d{4}-\d{4}", shown.text)


async def test_open_inquiries_come_oldest_first_in_pages(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    await asyncio.to_thread(multiply, bot.db, 48)
    bot.wait(days=3)
    await clerk.say("/offen")
    page = clerk.find("Offene Anfragen")
    assert "Offene Anfragen: 13 · Seite 1 von 2" in page.text
    assert "3 Tage" in page.text
    assert references(page)[:2] == ["END-2026-0001", "END-2025-0004"]
    await clerk.tap("Weiter")
    assert references(page) == ["END-2025-0040", "END-2025-0044", "END-2025-0048"]
    await clerk.tap("END-2025-0044", on=page)
    assert "Person44" in clerk.find("📋").text


async def test_search_finds_names_addresses_and_references_however_spelt(bot):
    clerk = await bot.staff()
    await bot.owner().inquire(name="Hans Mueller", address="Bachstr. 3")
    await bot.owner().inquire(name="Ana Petrović", address="Höhenweg 8")
    for typed, found in {
        "Müller": ["END-2026-0001"],
        "MULLER hans": ["END-2026-0001"],
        "bachstrasse": ["END-2026-0001"],
        "petrovic": ["END-2026-0002"],
        "hoehenweg 8": ["END-2026-0002"],
        "0002": ["END-2026-0002"],
        "end-2026-0002": ["END-2026-0002"],
        "%": [],
        "Meier": [],
    }.items():
        assert references(await clerk.say(f"/suche {typed}")) == found


async def test_the_figures_count_status_load_and_where_forms_stop(bot):
    clerk = await bot.staff()
    await bot.owner().inquire(kw="12.5")
    await bot.owner().inquire(kw="20")
    await clerk.tap("Übernehmen")
    await bot.owner().inquire("rafz")
    await bot.owner().say("/start endingen", "efh", "alt", "ja", "/abbrechen")
    await bot.owner().estimate()
    text = (await clerk.say("/zahlen")).text
    for part in "neu: 1 (12.5 kW)", "Total: 2 (32.5 kW)", "Leistung: 1", "Schätzung: 1":
        assert part in text


async def test_the_figures_add_up_the_newest_offers_with_their_own_load(bot, command):
    clerk = await bot.staff()
    owners = [bot.owner() for _ in range(4)]
    for number, (owner, kw) in enumerate(zip(owners, ("12", "14", "20", "30"), strict=True), 1):
        await owner.inquire(kw=kw, line="10")
        await send_offer(bot, f"END-2026-000{number}")
    await bot.owner().inquire("rafz")
    await send_offer(bot, "RAF-2026-0001")
    await send_offer(bot, "END-2026-0001")
    for owner in owners[:3]:
        await owner.tap("Offerte annehmen", "Ja")
    await command("inquiries correct END-2026-0002 --kw 40 --reason Anbau")
    await command("inquiries close END-2026-0003 --reason Verkauft")
    bot.wait(days=31)
    await clerk.say("/zahlen")
    text = clerk.find("Total:").text
    # Each costs (6'400 + 256 × kW) × 1.081: 10'239.23, 10'792.70, 12'453.12 and 15'220.48.
    for part in (
        "inkl. MWST",
        "offeriert: 4 (76 kW, CHF 48'705.53)",
        "davon angenommen: 2 (26 kW, CHF 21'031.93)",
        "davon abgelaufen: 1 (30 kW, CHF 15'220.48)",
        "davon nicht mehr gültig: 1 (20 kW, CHF 12'453.12)",
        "abgeschlossen: 1 (20 kW)",
    ):
        assert part in text
    assert "zurückgezogen" not in text


async def test_the_export_has_only_the_chats_own_network(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    await owner.inquire("rafz")
    sheet = openpyxl.load_workbook(io.BytesIO((await clerk.say("/export")).content)).active
    assert [cell.value for cell in sheet["A"]] == ["Referenz", "END-2026-0001"]
    assert "verstehe ich nicht" in (await clerk.say("/export rafz")).text


@pytest.mark.parametrize(
    ("words", "count"),
    [
        ("offen", 1),
        ("in Bearbeitung", 0),
        ("bis 31.12.2026", 1),
        ("bewilligt", 0),
        ("2026", 1),
        ("22.12.2026", 0),
        ("1.12.2026 21.12.2026", 1),
    ],
)
async def test_the_export_takes_filters(bot, owner, words, count):
    clerk = await bot.staff()
    await owner.inquire()
    assert len(json.loads((await clerk.say(f"/export json {words}")).content)) == count


@pytest.mark.parametrize(
    ("name", "typed"), [("Yıldız", "Yildiz"), ("Łukasz Sørli", "lukasz sorli"), ("Đorđe", "dorde")]
)
async def test_letters_without_a_plain_form_are_found_also_from_before(installation, name, typed):
    async with installation.running():
        clerk = await installation.staff()
        await installation.owner().inquire(name=name)
        assert references(await clerk.say(f"/suche {typed}")) == ["END-2026-0001"]
    await installation.write("UPDATE inquiries SET search = ?", name.lower())  # as format 1 has it
    async with installation.running():
        await until(lambda: installation.sql("SELECT search FROM inquiries")[0][0].isascii())
        assert references(await clerk.say(f"/suche {typed}")) == ["END-2026-0001"]


async def test_a_month_is_exported_by_its_name(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    for words, count in (
        ("November", 0),
        ("Dezember", 1),
        ("csv Dezember 2025", 0),
        ("Nov bis Dez", 1),
    ):
        assert (await clerk.say(f"/export {words}")).text == f"Anfragen: {count}"
