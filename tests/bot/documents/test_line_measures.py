"""The quantity and the unit price that an offer shows for a line."""

from decimal import Decimal

import pytest

from bot.documents.line_measures import measure
from locales.translator import translator
from tariffs.offer import OfferPricing
from tests.tariffs.support import HEAD, SHIPPED, TODAY, charge, house, lines, made_up, revised


def measured(line_id, network, kw=12, catalogue=SHIPPED, agreed=None, **building):
    pricing = OfferPricing(catalogue, network, house(kw, **building), TODAY, TODAY)
    prices = {name: Decimal(amount) for name, amount in (agreed or {}).items()}
    return tuple(measure(translator("de"), lines(pricing.offered(prices, []))[line_id]))


@pytest.mark.parametrize(
    ("line_id", "network", "kw", "expected"),
    [
        ("energy_cost", "endingen", 12, ("24'000 kWh", "7.2 Rp./kWh", "")),
        ("base_cost", "rafz", 12, ("12 kW", "95 CHF/kW", "")),
        ("connection_fee", "staffelbach", 20, ("20 kW", "650 CHF/kW", "")),
        ("reduction", "staffelbach", 20, ("20.8 %", "CHF 13'000.00", "")),
        # A minimum, a cut reduction and a formula are no product, and the billed load is named.
        ("connection_fee", "staffelbach", 8, ("1", "CHF 6'500.00", "8 kW")),
        ("reduction", "staffelbach", 11, ("1", "CHF −650.00", "11 kW")),
        ("connection_fee", "endingen", 8, ("1", "CHF 8'960.00", "10 kW")),
    ],
)
def test_a_quantity_and_a_price_are_shown_only_if_they_give_the_amount(
    line_id, network, kw, expected
):
    assert measured(line_id, network, kw) == expected


def test_an_indexed_price_is_shown_with_the_index():
    indexed = revised("staffelbach", connection_index=110.88)  # 100.8 × 1.1
    assert measured("connection_fee", "staffelbach", 20, indexed)[:2] == ("20 kW", "715 CHF/kW")


@pytest.mark.parametrize(
    ("typed", "expected"),
    [(3900, ("6 m", "650 CHF/m", "")), (4000, ("6 m", "ca. 666.67 CHF/m", ""))],
)
def test_a_typed_price_is_divided_by_its_quantity(typed, expected):
    assert measured("extra_line", "endingen", line=26, agreed={"extra_line": typed}) == expected


def test_a_price_that_is_printed_with_vat_is_shown_net_and_with_its_own_rate_beside_it():
    au = made_up(
        '[values.heat]\nvalue = 140\nunit = "CHF/MWh"\n'
        '[values.rate]\nvalue = 900\nunit = "CHF/kW"\n'
        '[values.off]\nvalue = 10\nunit = "%"\n'
        + charge("one_time.rebate", 'formula = "-fee * off / 100"'),
        fee='formula = "kw * rate"',
        energy='formula = "kwh / 1000 * heat"',
        head=f"{HEAD}vat_included = 7.7\n",
    )
    # 140, 900 and 14 × 900, each divided by 1.077
    assert measured("energy", "au", 14, au) == (
        "28 MWh",
        "129.9907 CHF/MWh",
        "140 CHF/MWh inkl. 7.7 % MWST",
    )
    assert measured("fee", "au", 14, au)[:2] == ("14 kW", "835.6546 CHF/kW")
    assert measured("rebate", "au", 14, au)[:2] == ("10 %", "CHF 11'699.16")


@pytest.mark.parametrize(
    ("unit", "formula", "quantity"),
    [
        ("CHF/kW/Monat", "12 * kw * rate", "12 × 14 kW"),
        ("CHF pro kW und Quartal", "4 * kw * rate", "4 × 14 kW"),
        ("CHF/kW/Jahr", "kw * rate", "14 kW"),
        ("CHF/Monat", "12 * rate", "12"),
    ],
)
def test_a_price_for_a_period_is_counted_as_often_as_a_year_has_it(unit, formula, quantity):
    au = made_up(f'[values.rate]\nvalue = 9.5\nunit = "{unit}"', energy=f'formula = "{formula}"')
    assert measured("energy", "au", 14, au) == (quantity, f"9.5 {unit}", "")
