import subprocess
import sys
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal as D
from pathlib import Path

import pytest

import tariffs
from tariffs import literals, load_tariffs
from tariffs.catalogue import Catalogue
from tests.tariffs.support import NETWORKS, SHIPPED, estimate, house, refusal, said

DAY = timedelta(days=1)


def vat_file(percent):
    return {"mwst.toml": f"[[vat]]\nvalid_from = 1.1.2028\npercent = {percent}\n".encode()}


@pytest.mark.parametrize(
    ("network", "first"),
    [
        ("endingen", date(1997, 9, 1)),
        ("wuerenlingen", date(2009, 6, 26)),
        ("staffelbach", date(2014, 1, 1)),
        ("rafz", date(2018, 10, 1)),
    ],
)
def test_a_network_has_prices_from_its_first_day_and_none_before(network, first):
    assert estimate(network, on=first).price_level == str(first.year)
    message = refusal(estimate, network, on=first - DAY)
    assert f"no tariff on {first - DAY}. The first one applies from {first}" in message


def test_wuerenlingen_keeps_its_prices_in_2026_but_the_owner_buys_the_station():
    old, new = (estimate("wuerenlingen", on=on) for on in (date(2025, 12, 31), date(2026, 1, 1)))
    assert (old.price_level, new.price_level) == ("2009", "2026")
    assert old.yearly.gross == new.yearly.gross
    assert "station" not in said(old, "excluded")
    assert "Fernwärmestation" in said(new, "excluded")


@pytest.mark.parametrize(
    ("year", "before", "after"),
    [
        (1999, "6.5", "7.5"),
        (2001, "7.5", "7.6"),
        (2011, "7.6", "8.0"),
        (2018, "8.0", "7.7"),
        (2024, "7.7", "8.1"),
    ],
)
def test_vat_changes_on_new_years_day(year, before, after):
    for on, rate in (date(year - 1, 12, 31), before), (date(year, 1, 1), after):
        result = estimate("endingen", 50, on=on)
        assert (result.vat_rate, result.one_time.vat) == (D(rate), 192 * D(rate))


def test_vat_begins_in_1995():
    assert SHIPPED.vat_rate(date(1995, 1, 1)) == D("6.5")
    assert "No VAT rate" in refusal(SHIPPED.vat_rate, date(1994, 12, 31))


def test_an_operators_vat_file_adds_to_the_shipped_rates():
    catalogue = Catalogue(vat_file("8,8"))
    days = date(2027, 12, 31), date(2028, 1, 1)
    taxes = [estimate("endingen", 50, on=on, catalogue=catalogue).one_time.vat for on in days]
    assert taxes == [D("1555.20"), D("1689.60")]


@pytest.mark.parametrize("percent", ["0.088", "88", "-1"])
def test_a_vat_rate_that_is_a_slip_is_refused(percent):
    assert refusal(Catalogue, vat_file(percent)).startswith("mwst.toml: vat[1].percent: Must be")


def test_an_operator_who_is_not_liable_can_set_vat_to_zero():
    assert Catalogue(vat_file(0)).vat_rate(date(2028, 1, 1)) == 0


def test_without_a_date_it_is_the_day_in_zurich(monkeypatch):
    class NewYearsEveInLondon(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime(2023, 12, 31, 23, 30, tzinfo=UTC).astimezone(tz)

    monkeypatch.setattr(literals, "datetime", NewYearsEveInLondon)
    result = SHIPPED.estimate("endingen", house())
    assert (result.date, result.vat_rate) == (date(2024, 1, 1), D("8.1"))


@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize(("kw", "line"), [("1e-12", 0), (20000, 2000)])
def test_the_smallest_and_the_largest_building_get_a_price(network, kw, line):
    result = estimate(network, kw, line=line)
    assert result.rappen_per_kwh >= 0
    assert result.one_time.net >= 0


@pytest.mark.parametrize("kw", [0, -1, "20000.01", "NaN", "sNaN", "Infinity"])
def test_a_load_outside_the_limits_is_refused(kw):
    assert refusal(house, kw) == "The load must be above 0 and at most 20000 kW."


@pytest.mark.parametrize("line", ["-0.1", "2000.1"])
def test_a_line_outside_the_limits_is_refused(line):
    assert refusal(house, line=line) == "The length of the line must be from 0 to 2000 m."


@pytest.mark.parametrize(
    ("building", "cause"),
    [
        ({"kw": "1e-30"}, "too small"),
        ({"kw": "twelve"}, "not a number"),
        ({"kw": None}, "not a number"),
        ({"kwh": 0}, "yearly heat must be above 0"),
        ({"water": -1}, "water volume must be above 0"),
        ({"dimensioned_kw": 11}, "at least the load of 12 kW"),
        ({"kind": "comercial"}, "Did you mean «commercial»"),
    ],
)
def test_other_impossible_figures_are_refused(building, cause):
    assert cause in refusal(house, **building)


@pytest.mark.parametrize("name", ["Würenlingen", " WUERENLINGEN ", "Wu\u0308renlingen"])
def test_a_network_is_found_by_its_name(name):
    assert estimate(name).network == "wuerenlingen"


def test_an_unknown_network_gets_the_nearest_name_or_all_names():
    assert "Did you mean «endingen»" in refusal(estimate, "endigen")
    assert ", ".join(NETWORKS) in refusal(estimate, "xy")


def test_a_missing_operators_folder_leaves_the_shipped_networks(tmp_path):
    assert load_tariffs(tmp_path / "none").networks == list(NETWORKS)


def test_the_package_imports_no_other_part_of_the_bot():
    script = """
import importlib, pkgutil, sys, tariffs
for module in pkgutil.iter_modules(tariffs.__path__):
    importlib.import_module(f"tariffs.{module.name}")
print(*sys.modules)
"""
    root = Path(tariffs.__file__).parent.parent
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True).split()
    assert "tariffs.revisions" in loaded
    assert not {"bot", "locales", "storage", "telegram"} & set(loaded)
