from decimal import Decimal as D

import pytest

from tariffs.heat_load import from_area, from_fuel


@pytest.mark.parametrize(
    ("fuel", "quantity", "unit", "kwh", "kw"),
    [
        ("oil", 2400, "l", 20160, "8.0"),
        ("gas", 2000, "m³", 17160, "6.8"),
        ("gas", 20000, "kWh", 16500, "6.5"),
        ("pellets", 5000, "kg", 18725, "7.4"),
        ("softwood", 20, "Ster", 19800, "7.9"),
        ("hardwood", 20, "Ster", 27500, "10.9"),
        ("electricity", 25200, "kWh", 25200, "10.0"),
    ],
)
def test_fuel_gives_useful_heat_and_a_load(fuel, quantity, unit, kwh, kw):
    load = from_fuel(fuel, D(quantity), unit, made_hot_water=True)
    assert (load.kwh, load.kw, load.hours) == (kwh, D(kw), 2520)


@pytest.mark.parametrize(
    ("hot_water", "high", "litres"),
    [(True, False, 300), (False, False, 265), (True, True, 330), (False, True, 295)],
)
def test_litres_of_oil_per_kw_follow_weiersmuellers_rule(hot_water, high, litres):
    load = from_fuel("oil", D(100 * litres), "l", made_hot_water=hot_water, above_800_m=high)
    assert load.kw == 100


def test_a_poorly_insulated_house_gets_the_middle_and_the_range():
    load = from_area(D(180), "poor", hot_water=True, flats=False)
    assert (load.lowest, load.kw, load.highest) == (D("9.4"), D("11.2"), D("13.0"))


@pytest.mark.parametrize(
    ("standard", "low", "high"),
    [
        ("poor", 50, 70),
        ("good", 40, 50),
        ("new", 25, 40),
        ("minergie", 20, 30),
        ("minergie-p", 8, 20),
    ],
)
@pytest.mark.parametrize(
    ("hot_water", "flats", "extra"), [(False, True, 0), (True, False, 2), (True, True, 3)]
)
def test_each_standard_has_its_watts_and_hot_water_adds_some(
    standard, low, high, hot_water, flats, extra
):
    load = from_area(D(1000), standard, hot_water=hot_water, flats=flats)
    assert (load.lowest, load.kw, load.highest) == (
        low + extra,
        D(low + high) / 2 + extra,
        high + extra,
    )


def test_a_tiny_use_still_gives_a_load_that_can_be_priced():
    assert from_fuel("oil", D(1), "l", made_hot_water=True).kw == D("0.1")
    assert from_area(D(1), "minergie-p", hot_water=False, flats=False).lowest == D("0.1")
