"""Every figure that the five regulations print, and both sides of each band edge."""

from datetime import date
from decimal import Decimal as D

import pytest

from tests.tariffs import reference
from tests.tariffs.support import TODAY, amounts, estimate, lines

BOTH_WUERENLINGEN_VERSIONS = pytest.mark.parametrize("on", [date(2015, 6, 1), TODAY])


@pytest.mark.parametrize(("kw", "cost"), reference.ENDINGEN_TABLE.items())
def test_endingen_charges_the_printed_base_cost_at_each_row(kw, cost):
    assert amounts(estimate("endingen", kw))["base_cost"] == D(cost)


@pytest.mark.parametrize(("kw", "cost"), [(11, "710.94"), (70, "3780.00"), (99, "5057.46")])
def test_endingen_uses_its_formula_between_the_rows(kw, cost):
    assert amounts(estimate("endingen", kw))["base_cost"] == D(cost)


@pytest.mark.parametrize(
    ("edge", "below", "at", "above"),
    [
        (10, "8960", "8960", "9216"),
        (50, "18944", "19200", "19424"),
        (100, "30176", "30400", "30584"),
        (500, "103816", "104000", "104108.8"),
        (2000, "267091.2", "267200", "267269.6"),
        (4000, "406330.4", "406400", "406445.6"),
    ],
)
def test_endingens_bands_meet_at_their_edges(edge, below, at, above):
    fees = [amounts(estimate("endingen", edge + step))["connection_fee"] for step in (-1, 0, 1)]
    assert fees == [D(below), D(at), D(above)]


@pytest.mark.parametrize(("kw", "billed"), [(1, 10), (10.49, 10), (10.5, 11), (12.5, 13)])
def test_endingen_rounds_the_load_for_its_fees_but_not_for_the_heat(kw, billed):
    result = amounts(estimate("endingen", kw))
    assert result["connection_fee"] == 6400 + 256 * billed
    assert result["base_cost"] == amounts(estimate("endingen", billed))["base_cost"]
    assert result["energy_cost"] == D(str(kw)) * 144


def test_endingens_water_volume_counts_once_the_rounded_load_is_above_100_kw():
    assert amounts(estimate("endingen", "100.49", water=1490))["base_cost"] == 5100
    # 6800 × 101 / 201 + 17 × 100² / 300
    assert amounts(estimate("endingen", "100.5", water=1490))["base_cost"] == D("3983.58")


@BOTH_WUERENLINGEN_VERSIONS
@pytest.mark.parametrize(("kw", "cost"), reference.WUERENLINGEN_TABLE.items())
def test_wuerenlingen_charges_the_printed_base_cost_at_each_row(on, kw, cost):
    assert amounts(estimate("wuerenlingen", kw, on=on))["base_cost"] == D(cost)


@BOTH_WUERENLINGEN_VERSIONS
@pytest.mark.parametrize(
    ("kw", "cost"),
    [
        ("0.1", "397.20"),
        ("7.99", "397.20"),
        ("8.01", "397.66"),
        ("16.5", "784.13"),
        (95, "3677.23"),
    ],
)
def test_wuerenlingen_is_flat_up_to_8_kw_and_linear_between_rows(on, kw, cost):
    assert amounts(estimate("wuerenlingen", kw, on=on))["base_cost"] == D(cost)


@BOTH_WUERENLINGEN_VERSIONS
def test_wuerenlingens_water_volume_counts_above_100_kw(on):
    def base_cost(kw):
        return amounts(estimate("wuerenlingen", kw, water=1500, on=on))["base_cost"]

    assert base_cost(100) == D("3840.90")
    assert base_cost("100.000001") == D("2987.31")  # 5121.28 / 2 + 12.80 × 100² / 300


@pytest.mark.parametrize(
    ("kw", "fee"),
    [
        (1, "16800"),
        (15, "16800"),
        ("15.01", "16810.42"),
        ("15.1", "16904.13"),
        (115, "68893.02"),
        (170, "53134.88"),
        ("170.01", "53043.12"),
        ("170.1", "53071.20"),
    ],
)
def test_rafz_has_a_flat_fee_a_formula_and_a_rate_without_gaps(kw, fee):
    assert amounts(estimate("rafz", kw))["connection_fee"] == D(fee)


def test_rafz_charges_its_printed_fees():
    assert amounts(estimate("rafz", 10)) == {
        "connection_fee": 16800,
        "acceptance": 300,
        "share": 3000,
        "base_cost": 950,
        "energy_cost": 1800,
        "administration": 75,
    }


def test_only_the_share_in_rafz_is_free_of_vat():
    result = estimate("rafz")
    assert [name for name, line in lines(result).items() if not line.taxable] == ["share"]
    assert result.one_time.vat == 17100 * D("0.081")


def test_staffelbachs_own_example_holds():
    result = estimate("staffelbach", 50)
    assert amounts(result) == {"connection_fee": 32500, "reduction": -7150, "energy_cost": 13500}
    assert result.one_time.net == 25350


@pytest.mark.parametrize(
    ("kw", "new", "net"),
    [
        ("9.99", True, "6500"),
        (10, True, "6500"),
        ("10.01", True, "6506.50"),
        (10, False, "6500"),
        ("12.5", False, "6500"),
        ("12.6", False, "6510.72"),
        (1000, False, "260000"),
        (1500, False, "195000"),
        (2000, False, "6500"),
        (20000, False, "6500"),
    ],
)
def test_staffelbach_never_goes_below_its_minimum(kw, new, net):
    assert estimate("staffelbach", kw, new=new).one_time.net == D(net)


@pytest.mark.parametrize(
    ("network", "on", "cost"),
    [
        ("endingen", TODAY, 720),
        ("wuerenlingen", date(2015, 6, 1), 630),
        ("wuerenlingen", TODAY, 630),
        ("rafz", TODAY, 900),
        ("staffelbach", TODAY, 1350),
    ],
)
def test_ten_thousand_kwh_cost_the_printed_price_however_they_come_about(network, on, cost):
    for building in {"kw": 30, "kwh": 10000}, {"kw": 5}, {"kw": "6.25", "hot_water": False}:
        assert amounts(estimate(network, on=on, **building))["energy_cost"] == cost


@pytest.mark.parametrize(
    ("network", "kw", "included"),
    [("endingen", 12, 20), ("rafz", 5, "22.5"), ("rafz", 20, 30), ("rafz", 21, 30)],
)
def test_the_included_line_ends_where_the_regulation_says(network, kw, included):
    assert "extra_line" not in lines(estimate(network, kw, line=included))
    longer = estimate(network, kw, line=D(included) + D("0.1"))
    assert lines(longer)["extra_line"].quantity.value == D("0.1")


def test_the_monthly_cost_and_the_price_per_kwh_include_vat():
    result = estimate("staffelbach", 8)
    assert (result.monthly, result.rappen_per_kwh) == (D("194.58"), D("14.6"))
