"""CLDR's fr_CH has a decimal comma, and a point for currencies."""

import re
from decimal import Decimal

import pytest

from locales.translator import translator
from tariffs import load_tariffs

ESTIMATE = "estimate --building commercial --new --hot-water --line 26.5 --working --lang fr"


@pytest.mark.parametrize(
    ("unit", "written"),
    [
        ("CHF", "1'250.50 CHF"),
        ("CHF/kW", "1'250.5 CHF/kW"),
        ("Fr./m", "1'250.5 Fr./m"),
        ("Rp./kWh", "1'250.5 ct./kWh"),
        ("kW", "1'250,5 kW"),
        ("%", "1'250,5 %"),
        ("Frosttage", "1'250,5 Frosttage"),
    ],
)
def test_money_has_a_point_and_other_numbers_a_comma(unit, written):
    assert translator("fr").quantity(Decimal("1250.5"), unit) == written


@pytest.mark.parametrize("network", load_tariffs().networks)
def test_no_amount_in_a_working_or_price_list_has_a_comma(cli, network):
    out = cli(f"{ESTIMATE} --network {network} --kw 612.5").out
    out += cli(f"tariffs show {network} --lang fr").out
    assert "612,5 kW" in out
    assert "8,1 %" in out
    assert re.findall(r"\d,\d+\s(?:CHF|ct\.)", out) == []


def test_a_price_inside_a_formula_is_money_too(cli):
    out = cli(f"{ESTIMATE} --network endingen --kw 612.5").out
    assert "49'600 + 108.8 × 613 kW" in out
    assert "0,4 × 613 kW" in out


def test_so_are_the_amounts_that_check_names(cli):
    out = cli("tariffs check --lang fr").out
    assert re.search(r"CHF [\d']+\.\d\d", out)
    assert not re.search(r"CHF [\d']+,", out)
