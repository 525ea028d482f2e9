"""A yearly heat that cannot fit the load is asked about in forms, and named elsewhere."""

import csv
import io
import json
from decimal import Decimal as D

import pytest
from pypdf import PdfReader

from tariffs.heat_load import heat_fits_load, likely_heat
from tests.support.people import TO_ESTIMATE

HOUSE = "estimate --network endingen --building single-family --existing --hot-water --line 18"
WARNING = "Die Jahreswärme von 24 kWh passt nicht zur Leistung von 12 kW"


@pytest.mark.parametrize("hours", [300, 700, 2000, 2772, 6000, 8760])
def test_a_holiday_home_and_a_laundry_fit(hours):
    assert heat_fits_load(D(12 * hours), D(12))
    assert likely_heat(D(12 * hours), D(12)) is None


@pytest.mark.parametrize("kwh", [24, 240, 2400, 240_000, 2_400_000, 24_000_000])
def test_a_slip_in_the_unit_or_the_zeros_does_not_fit_and_has_a_likely_meaning(kwh):
    assert not heat_fits_load(D(kwh), D(12))
    assert likely_heat(D(kwh), D(12)) == 24_000


def test_text_json_and_pdf_name_it_and_keep_the_amounts(cli, tmp_path):
    pdf = tmp_path / "estimate.pdf"
    out = cli(f"{HOUSE} --kw 12 --kwh 24 --pdf {pdf}").out
    assert WARNING in out.partition("Annahmen")[2]
    pages = " ".join(page.extract_text() for page in PdfReader(pdf).pages)
    assert WARNING in " ".join(pages.split())
    found = json.loads(cli(f"{HOUSE} --kw 12 --kwh 24 --json").out)
    assert WARNING in found["assumptions"][0]
    assert found["yearly"]["net"] == "774.02"  # 772.29 + 24 × 0.072
    assert "passt nicht" not in cli(f"{HOUSE} --kw 12 --kwh 24000").out


def test_a_priced_list_names_it_in_the_row(cli, tmp_path):
    source = tmp_path / "list.csv"
    source.write_text("Leistung (kW);Jahreswärme (kWh)\n12;24\n12;24000\n", "utf-8")
    target = tmp_path / "priced.csv"
    assert cli(f"estimate-list {source} --network endingen --output {target}").status == 0
    slip, right = csv.DictReader(io.StringIO(target.read_text("utf-8-sig")), delimiter=";")
    assert WARNING in slip["Annahmen"]
    assert "passt nicht" not in right["Annahmen"]


async def at_the_heat(owner):
    return await owner.say(
        "/start endingen", "Gewerbe", "Bestehendes Gebäude", "Mit Warmwasser", "12", "18"
    )


async def test_the_form_asks_and_offers_what_is_likely_meant(owner):
    await at_the_heat(owner)
    shown = await owner.say("24")
    assert "24 kWh ist für ein solches Gebäude ungewöhnlich" in shown.text
    assert WARNING in shown.text
    shown = await owner.tap("Nein, 24'000 kWh")
    assert "Pro Jahr: CHF 2'702.81" in shown.text  # (772.29 + 1'728) × 1.081
    assert "passt nicht" not in shown.text


@pytest.mark.parametrize("yes", ["ja", "24"])
async def test_a_heat_that_the_owner_stands_by_is_priced_and_named(owner, yes):
    await at_the_heat(owner)
    shown = await owner.say("24", yes)
    assert "Ihre Schätzung" in shown.text
    assert WARNING in shown.text


async def test_a_load_that_is_changed_after_the_heat_is_asked_about(owner):
    await at_the_heat(owner)
    await owner.say("24000")
    await owner.tap("Angaben ändern", "Leistung")
    shown = await owner.say("120")
    assert "24'000 kWh passt nicht zur Leistung von 120 kW" in shown.text
    assert "Ihre Schätzung" not in shown.text
    assert "Ihre Schätzung" in (await owner.say("14")).text


async def test_a_heat_that_does_not_count_is_not_in_the_way_until_it_counts_again(owner):
    await at_the_heat(owner)
    await owner.say("24000")
    await owner.tap("Angaben ändern", "Gebäudeart", "Mehrfamilienhaus")
    await owner.tap("Angaben ändern", "Leistung")
    shown = await owner.say("120")
    assert "Ihre Schätzung" in shown.text
    assert "passt nicht" not in shown.text
    shown = await owner.tap("Angaben ändern", "Gebäudeart", "Gewerbe")
    assert "in kWh?" in shown.text


async def test_a_typed_load_is_held_against_the_heat_from_the_fuel_use(owner):
    await owner.say("/start endingen")
    await owner.tap(*TO_ESTIMATE, "Weiss ich nicht", "Heizöl")
    shown = await owner.say("2400", "ja", "2")
    assert "20'160 kWh passt nicht zur Leistung von 2 kW" in shown.text  # 2'400 × 10.5 × 0.8
    assert "Hausanschlussleitung" in (await owner.say("9")).text


async def test_a_correction_asks_about_the_heat_and_about_a_later_load(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    await clerk.tap("Übernehmen", "Korrigieren", "Jahreswärme")
    assert WARNING in (await clerk.answer("24")).text
    await clerk.tap("Nein, 24'000 kWh")
    await clerk.answer("Laut Abrechnung")
    await clerk.tap("Angaben ändern", "Leistung")
    assert "24'000 kWh passt nicht zur Leistung von 2 kW" in (await clerk.answer("2")).text


async def test_a_clerk_who_enters_an_inquiry_is_asked_and_the_card_names_it(bot):
    clerk = await bot.staff()
    await clerk.say("/erfassen")
    await clerk.tap("Gewerbe", "Bestehendes Gebäude", "Mit Warmwasser")
    assert WARNING in (await clerk.answer("12", "18", "24")).text
    await clerk.tap("Ja, 24 kWh")
    await clerk.answer("Otto Muster", "Musterweg 2", "056 555 01 23")
    await clerk.tap("Ja, speichern")
    assert WARNING in clerk.find("📋").text.partition("Zu prüfen")[2]
