"""The large figure is the one to plan with, and the exact one can always be found."""

import io
import json
from datetime import date
from decimal import Decimal as D

import pytest
from pypdf import PdfReader

from bot.documents import headline
from bot.documents.comparison import chart
from bot.documents.estimate_text import capacity_screen, estimate_screen
from bot.documents.pdf import estimate_pdf
from bot.messaging.markup import as_plain
from bot.records.profile import Profile
from bot.settings import Settings
from locales.translator import translator
from tariffs.customers import capacity_change
from tests.tariffs.support import SHIPPED, TODAY, charge, estimate, made_up, revised

DE = translator("de")
PLAN = "Planen Sie mit dem Betrag oben: Er enthält die bisherige Teuerung. Ohne Teuerung:"
INDEX = """
[indices.prices]
label = "Index"
source = "Art. 2"
base = 100
indicative = 120
indicative_date = 2025-04-01
"""
ZONES = """
[options.zone]
label = "Zone"
question = "In welcher Zone liegt das Gebäude?"
source = "Art. 3"
ask = true
choices = [{ value = 100, label = "Dorf" }, { value = 300, label = "Hang" }]

[capacity_change]
source = "Art. 4"
difference_of = ["fee"]
"""


def profile_of(costs, source="stated"):
    return Profile.of(costs.building).model_copy(update={"load_source": source})


def shown(costs, source="stated"):
    """The headline and the breakdown."""
    screen = estimate_screen(DE, costs, profile_of(costs, source))
    return as_plain(str(screen.sections[0])), as_plain("\n".join(map(str, screen.details)))


def pdf_text(costs, source="stated", today=None):
    content = estimate_pdf(DE, costs, profile_of(costs, source), Settings(), today=today)
    pages = PdfReader(io.BytesIO(content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def test_the_indexed_total_leads_and_the_printed_one_stands_beneath_it():
    costs = estimate("endingen")
    top, breakdown = shown(costs)
    # 9'472 × 1.081 = 10'239.23, and that × 1.414 = 14'478
    assert top.startswith(f"Einmalig: ca. CHF 14'500\n{PLAN} CHF 10'239.23\nPro Jahr: CHF 2'702.81")
    assert "Total inkl. MWST, ohne Teuerung: CHF 10'239.23" in breakdown
    text = pdf_text(costs)
    assert f"MWST ca. CHF 14'500 {PLAN} CHF 10'239.23" in text
    assert "Total inkl. MWST, ohne Teuerung CHF 10'239.23" in text


def test_a_range_and_a_yearly_index_lead_in_the_same_way():
    span = '[values.line_cost]\nlabel = "Leitung"\nunit = "CHF"\nsource = "Art. 1"\n'
    span += 'value = "2000 bis 4000"'
    catalogue = made_up(
        INDEX + span,
        fee='formula = "(8000 + line_cost) * factor(prices)"',
        energy='formula = "kwh / 10 * factor(prices)"',
    )
    top, _ = shown(estimate("au", catalogue=catalogue))
    assert top.splitlines()[:4] == [
        "Einmalig: ca. CHF 13'000 bis CHF 15'600",  # 12'972 and 15'566.40
        f"{PLAN} von CHF 10'810.00 bis CHF 12'972.00",
        "Pro Jahr: ca. CHF 3'110",  # 2'400 × 1.2 × 1.081 = 3'113.28
        f"{PLAN} CHF 2'594.40",
    ]


def test_a_set_index_gives_one_exact_total():
    catalogue = revised("endingen", connection_index="782.925")
    top, breakdown = shown(estimate("endingen", catalogue=catalogue))
    assert top.startswith("Einmalig: CHF 15'358.85\nPro Jahr")  # 9'472 × 1.5 × 1.081
    assert "Teuerung" not in top + breakdown


def test_a_later_change_leads_with_inflation_too():
    catalogue = revised("staffelbach", "2027-04-01", connection_rate=700)
    top, _ = shown(estimate("staffelbach", 20, new=True, catalogue=catalogue))
    # 20 × 700 × 1.081 = 15'134, and that × 106.9 / 100.8 = 16'049.85
    assert "Ab 01.04.2027: einmalig ca. CHF 16'000 (ohne Teuerung: CHF 15'134.00)" in top


@pytest.mark.parametrize("source", ["fuel", "area", "guess"])
def test_a_guessed_load_rounds_the_headline_and_not_the_breakdown(source):
    costs = estimate("staffelbach", 8)
    top, breakdown = shown(costs, source)
    assert top.startswith("Einmalig: ca. CHF 7'000\nPro Jahr: ca. CHF 2'330\n")
    text = pdf_text(costs, source)
    assert "ca. CHF 2'330" in text
    for exact in "CHF 7'026.50", "CHF 2'334.96":  # 6'500 and 16'000 × 0.135, each × 1.081
        assert f"Total inkl. MWST: {exact}" in breakdown
        assert f"Total inkl. MWST {exact}" in text
    # 7'026.50 + 20 × 2'334.96 = 53'725.70
    assert chart(DE, costs, profile_of(costs, source)).caption.startswith("Ca. CHF 53'700 nach")
    card = headline.for_staff(DE, costs, profile_of(costs, source), TODAY, "gezeigt")
    summary = headline.totals(DE, costs, profile_of(costs, source))
    for without_breakdown in card, summary:
        assert "Einmalig: ca. CHF 7'000\nUngerundet: CHF 7'026.50" in as_plain(
            str(without_breakdown)
        )


def test_a_small_total_is_not_rounded_away():
    top, breakdown = shown(
        estimate("au", catalogue=made_up(fee="formula = 40\nvat = false")), "area"
    )
    assert top.startswith("Einmalig: ca. CHF 40\n")
    assert "Total: CHF 40.00" in breakdown


@pytest.mark.parametrize("day", ["2026-01-01", "2027-01-10"])
def test_an_index_that_was_set_since_takes_the_place_of_the_guess(day):
    seen = estimate("rafz")
    today = date(2027, 1, 15)
    costs = revised("rafz", day, connection_index=124).as_it_stands(seen, today, TODAY)
    profile = profile_of(costs)
    true = "CHF 26'025.30"  # (16'800 × 124 / 99.2 + 300) × 1.081 + 3'000
    card = as_plain(str(headline.for_staff(DE, costs, profile, today, "wie gezeigt")))
    page = as_plain(str(headline.totals(DE, costs, profile, today)))
    for text in card, page:
        assert text.startswith(f"Einmalig: {true}\nStand heute.")
        assert "ergab ohne Teuerung: CHF 21'485.10" in text
        assert "ca." not in text
    assert card.count(true) == 1
    assert "wie gezeigt" not in card
    text = pdf_text(costs, today=today)
    assert f"{true} Stand heute." in text
    assert "24'600" not in text
    assert "April 2025" not in text
    assert "CHF 98'992.90 nach 20 Jahren" in text  # 26'025.30 + 20 × 3'648.38


def change(network, old, new, catalogue=SHIPPED, connected=date(2026, 1, 1)):
    costs = capacity_change(catalogue, network, D(old), D(new), connected, TODAY)
    return as_plain(str(capacity_screen(DE, costs, "", "").sections[0]))


@pytest.mark.parametrize(
    ("network", "new", "about", "printed"),
    [
        ("endingen", "20", "3'100", "2'213.89"),  # 8 × 256 × 1.081, and that × 1.414 = 3'130
        ("endingen", "13", "400", "276.74"),  # 256 × 1.081, and that × 1.414 = 391
    ],
)
def test_the_surcharge_for_a_higher_load_leads_with_inflation(network, new, about, printed):
    assert change(network, 12, new).startswith(f"Einmalig: ca. CHF {about}\n{PLAN} CHF {printed}\n")


def test_a_refund_and_a_surcharge_at_a_set_index_stay_exact():
    assert change("endingen", 20, 12).startswith("Rückerstattung: CHF 2'213.89\nÄnderung")
    catalogue = revised("endingen", connection_index="782.925")
    assert change("endingen", 12, 20, catalogue).startswith("Einmalig: CHF 3'320.83\nÄnderung")


def test_a_change_in_indexed_yearly_costs_leads_with_inflation():
    catalogue = made_up(INDEX, energy='formula = "kw * 100 * factor(prices)"')
    # 5 × 100 × 1.081 = 540.50, and that × 1.2 = 648.60
    assert f"Jahr: ca. CHF 650 mehr\n{PLAN} CHF 540.50" in change("au", 10, 15, catalogue)


def test_the_json_of_a_change_of_load_keeps_its_amounts(cli):
    command = "capacity-change --network endingen --from-kw 12 --to-kw 20 --connected 1.1.2020"
    found = json.loads(cli(f"{command} --json").out)
    one_time = found["one_time"]
    # 2'048 × 1.414 = 2'895.87, and that × 1.081
    assert (one_time["gross"], one_time["gross_indexed"]) == ("2213.89", "3130.44")
    assert found["indicative"] == [{"printed": "2048.00", "amount": None}]


def test_a_range_names_the_unanswered_question_and_a_change_of_load_stays_open():
    catalogue = made_up(ZONES + INDEX, fee='formula = "kw * zone * factor(prices)"')
    top, breakdown = shown(estimate("au", 10, catalogue=catalogue))
    # 1'000 and 3'000, each × 1.2 × 1.081
    assert top.startswith("Einmalig: ca. CHF 1'300 bis CHF 3'900\n")
    assert "Hängt ab von: Zone" in top
    assert "Zone: nicht angegeben. Der Betrag hängt davon ab." in breakdown
    assert change("au", 10, 15, catalogue).startswith("Einmalig: offen\nÄnderung")


def test_the_total_without_a_rebate_that_only_one_choice_gets_has_its_own_ends():
    rebate = charge("one_time.rebate", 'when = "zone > 200"\nformula = "-2500"\noptional = true')
    catalogue = made_up(ZONES + rebate, fee='formula = "kw * zone"')
    top, _ = shown(estimate("au", 10, catalogue=catalogue))
    assert "Sonst einmalig ca. CHF 1'100 bis CHF 3'200" in top  # 1'081 and 3'243
