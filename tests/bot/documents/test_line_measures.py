"""The quantity and the unit price that an offer shows for a line."""

from decimal import Decimal

import pytest

from bot.documents.line_measures import measure
from locales.translator import translator
from tariffs.offer import OfferPricing
from tests.tariffs.support import HEAD, SHIPPED, TODAY, house, lines, made_up, revised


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


def test_a_price_that_is_printed_with_vat_says_so():
    au = made_up(
        '[values.heat]\nvalue = 140\nunit = "CHF/MWh"',
        energy='formula = "kwh / 1000 * heat"',
        head=f"{HEAD}vat_included = 8.1\n",
    )
    assert measured("energy", "au", catalogue=au)[:2] == ("24 MWh", "140 CHF/MWh inkl. MWST")
