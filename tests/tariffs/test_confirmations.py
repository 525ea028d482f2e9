"""An index that is dated back neither ends a confirmation nor widens it."""

from datetime import date
from decimal import Decimal

import pytest

from tariffs import revisions
from tariffs.catalogue import Catalogue, shipped_files

CONFIRMED = date(2026, 9, 1)


def day(month):
    return date(2026, month, 1)


@pytest.fixture
def revise(tmp_path):
    def revised(catalogue, month, **values):
        prices = {name: Decimal(value) for name, value in values.items()}
        return revisions.prepare(catalogue, tmp_path, "endingen", day(month), prices, "x").catalogue

    return revised


def confirm(catalogue):
    return revisions.confirmation(catalogue, "endingen", CONFIRMED).catalogue


def confirmed_months(catalogue):
    return [month for month in range(1, 13) if catalogue.confirmed("endingen", day(month))]


@pytest.mark.parametrize("index_month", [1, 6, 7, 9, 11])
@pytest.mark.parametrize("earlier_level", [None, "700.0"])
def test_the_same_days_stay_confirmed(revise, index_month, earlier_level):
    catalogue = Catalogue()
    if earlier_level:
        catalogue = revise(catalogue, 1, connection_index=earlier_level)
    catalogue = confirm(revise(catalogue, 6, energy_price="8.1"))
    catalogue = revise(catalogue, index_month, connection_index="738")
    assert confirmed_months(catalogue) == list(range(6, 13))


def test_they_do_so_after_several_levels(revise):
    catalogue = confirm(revise(Catalogue(), 6, energy_price="8.1"))
    for month, level in (5, "738"), (2, "730"), (8, "745"):
        catalogue = revise(catalogue, month, connection_index=level)
    assert confirmed_months(catalogue) == list(range(6, 13))


def test_an_earlier_level_with_the_same_prices_is_not_confirmed(revise):
    catalogue = revise(Catalogue(), 1, connection_index="738")
    catalogue = revise(catalogue, 2, connection_index="700")
    catalogue = revise(catalogue, 3, energy_price="8.1")
    catalogue = confirm(revise(catalogue, 6, connection_index="738"))
    assert confirmed_months(catalogue) == list(range(6, 13))


@pytest.mark.parametrize(
    ("old", "new"),
    [("value = 7.2", "value = 7.9"), ("base = 521.95", "base = 521.95\nvalue = 700")],
)
def test_a_tariff_file_that_is_edited_is_still_not_confirmed(revise, old, new):
    catalogue = revise(confirm(Catalogue()), 1, connection_index="738")
    edited = shipped_files()["endingen-1997.toml"].decode().replace(old, new).encode()
    assert confirmed_months(Catalogue({**catalogue.files, "endingen-1997.toml": edited})) == []
