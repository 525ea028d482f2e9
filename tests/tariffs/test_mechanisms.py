"""What other operators' tariffs need, reached with the general mechanisms on made-up ones."""

from decimal import Decimal as D

import pytest

from tariffs.catalogue import Catalogue
from tests.tariffs.support import (
    charge,
    estimate,
    lines,
    made_up,
    priced,
    revision,
    said,
    tariff_text,
)


@pytest.mark.parametrize(
    ("kw", "fee"), [(20, 11000), ("20.5", 12100), ("49.9", 17980), (50, 17500)]
)
def test_a_fixed_and_a_per_kw_part_by_band(kw, fee):
    bands = """by = "kw"
    bands = [
        { up_to = 20, formula = "5'000 + 300 × kw" },
        { below = 50, formula = "8000 + 200 * kw" },
        { formula = "10000 + 150 * kw" },
    ]"""
    assert priced(made_up(fee=bands), kw)["fee"] == fee


@pytest.mark.parametrize(("kw", "fee"), [(19, 1), (20, 2), (50, 2), (51, 3)])
def test_bands_with_lower_edges_only_end_where_the_next_begins(kw, fee):
    bands = """by = "kw"
    bands = [{ from = 0, formula = 1 }, { from = 20, formula = 2 }, { above = 50, formula = 3 }]"""
    assert priced(made_up(fee=bands), kw)["fee"] == fee


@pytest.mark.parametrize(
    ("building", "fee"),
    [({"new": True}, 6000), ({}, 4200), ({"kind": "commercial"}, 4800)],
)
def test_other_rates_for_new_and_existing_buildings(building, fee):
    cases = """cases = [
        { when = "new", formula = "500 * kw" },
        { when = "single_family or multi_family", formula = "350 * kw" },
        { formula = "400 * kw" },
    ]"""
    assert priced(made_up(fee=cases), **building)["fee"] == fee


def test_a_yearly_price_that_follows_two_indices():
    indices = "[indices.wood]\nbase = 120\nindicative = 150\n[indices.cpi]\nbase = 100\nvalue = 110"
    energy = 'formula = "kwh * 0.1 * (0.2 + 0.5 * factor(wood) + 0.3 * factor(cpi))"'
    files = {"au.toml": tariff_text(indices, energy=energy).encode()}
    unset = estimate("au", catalogue=Catalogue(files))
    assert unset.yearly.net == 2472
    assert [(i.printed, i.amount) for i in unset.indications] == [(2472, 2800)]
    assert priced(Catalogue(files | {"r.toml": revision("au", wood=132)}))["energy"] == 2592


def test_prices_per_month_and_per_mwh_and_a_levy_per_kwh():
    more = (
        '[values.co2]\nvalue = "0,35"\nunit = "Rp./kWh"\n'
        + charge("yearly.base", 'formula = "12 * 4.15 * kw"')
        + charge("yearly.levy", 'formula = "kwh * co2 / 100"\nvat = false')
    )
    result = estimate("au", catalogue=made_up(more, energy='formula = "kwh / 1000 * 98.50"'))
    assert [line.amount for line in result.yearly.lines] == [2364, D("597.60"), 84]
    assert result.yearly.vat == D("239.89")


@pytest.mark.parametrize(("kw", "fee", "energy"), [(3, 5000, 800), (20, 8000, 4000)])
def test_a_minimum_fee_and_a_minimum_billed_energy(kw, fee, energy):
    catalogue = made_up(
        fee='formula = "max(400 * kw, 5000)"', energy='formula = "max(kwh, 8000) * 0.1"'
    )
    assert priced(catalogue, kw) == {"fee": fee, "energy": energy}


@pytest.mark.parametrize(("kwh", "cost"), [(20000, "2400"), (20001, "2000.10")])
def test_one_rate_for_the_whole_consumption(kwh, cost):
    rate = '[rules.rate]\nby = "kwh"\nbands = [{ up_to = 20000, formula = 12 }, { formula = 10 }]'
    assert priced(made_up(rate, energy='formula = "kwh * rate / 100"'), kwh=kwh)["energy"] == D(
        cost
    )


@pytest.mark.parametrize(("kwh", "cost"), [(5000, 600), (20001, "2400.10"), (80000, 7800)])
def test_progressive_rates_by_consumption(kwh, cost):
    tiers = (
        "0.12 * part(kwh, 0, 20000) + 0.1 * part(kwh, 20000, 50000) + 0.08 * max(0, kwh - 50000)"
    )
    assert priced(made_up(energy=f'formula = "{tiers}"'), kwh=kwh)["energy"] == D(cost)


@pytest.mark.parametrize(
    ("between", "metres"),
    [
        ("next", [15, 15, 25, 25, None]),
        ("previous", [None, 15, 15, 25, 25]),
        ("linear", [None, 15, 17, 25, None]),
        ("kw + 1", [None, 15, 13, 25, None]),
    ],
)
def test_included_metres_by_table_stay_open_beyond_it(between, metres):
    table = f'[rules.included]\nby = "kw"\ntable = [[10, 15], [20, 25]]\nbetween = "{between}"'
    catalogue = made_up(table, fee='formula = "max(0, line - included) * 100"')
    fees = [priced(catalogue, kw, line=40)["fee"] for kw in (9, 10, 12, 20, 21)]
    assert fees == [m and (40 - m) * 100 for m in metres]


def test_a_rebate_is_a_negative_line_on_the_rounded_fee_under_a_condition():
    rebate = charge("one_time.rebate", 'when = "existing and 10 <= kw < 50"\nformula = "-fee / 2"')
    catalogue = made_up(rebate, fee='formula = "1000.005"')
    assert priced(catalogue)["rebate"] == D("-500.01")
    assert "rebate" not in priced(catalogue, new=True) | priced(catalogue, 50)


def test_what_builds_on_an_open_line_is_open_too():
    more = "[values.rate]\n" + charge("one_time.rebate", 'formula = "-fee / 10"')
    result = estimate("au", catalogue=made_up(more, fee='formula = "kw * rate"'))
    assert [line.id for line in result.open_items] == ["fee", "rebate"]


def test_a_case_that_cannot_be_decided_is_open_rather_than_the_next_case():
    cases = 'cases = [{ when = "line > 20", formula = 2000 }, { formula = 1000 }]'
    assert priced(made_up(fee=cases), line=None)["fee"] is None


@pytest.mark.parametrize(
    ("exact", "rounded"),
    [("10.024", "10.00"), ("10.025", "10.05"), ("-10.025", "-10.05"), ("-0.02", "0.00")],
)
def test_a_line_rounds_to_five_rappen_with_halves_away_from_zero(exact, rounded):
    assert str(priced(made_up(fee=f'formula = "{exact}"\nround_to = 0.05'))["fee"]) == rounded


@pytest.mark.parametrize(
    ("what", "totals"),
    [
        ("lines", "100.35 8.13 108.48 0.00"),
        ("vat", "100.33 8.15 108.48 0.00"),
        ("total", "100.33 8.13 108.45 -0.01"),
    ],
)
def test_lines_vat_or_the_total_round_to_five_rappen(what, totals):
    catalogue = made_up(f"[rounding]\n{what} = 0.05", fee="formula = 100.33")
    block = estimate("au", catalogue=catalogue).one_time
    assert f"{block.net} {block.vat} {block.gross} {block.rounding}" == totals


def test_a_line_has_its_own_label_in_several_languages():
    meter = '[yearly.meter]\nlabel = { de = "Zähler", fr = "Compteur" }\nsource = "4"\nformula = 60'
    line = lines(estimate("au", catalogue=made_up(meter)))["meter"]
    assert (line.label, line.amount) == ({"de": "Zähler", "fr": "Compteur"}, 60)


def test_a_tariff_can_replace_the_common_hours():
    result = estimate("au", catalogue=made_up("[values.hours_with_hot_water]\nvalue = 1800"))
    assert result.kwh == 21600
    assert "12 × 1800" in said(result, "assumption")
