from pathlib import Path

import pytest

import tariffs
from tariffs.catalogue import Catalogue
from tariffs.check import check
from tests.tariffs.support import SHIPPED, TODAY, amounts, estimate, made_up

EXAMPLE = "[[examples]]\nkw = 12\nexpect = { kwh = 24000 }\n"


def findings(catalogue, network="au"):
    return [
        f"{'error' if finding.error else 'warning'} {finding.key}: {finding.message}"
        for tariff in catalogue.versions(network)
        for finding in check(catalogue, tariff)
    ]


def on_bands(*bands):
    listed = ", ".join(f"{{ {band} }}" for band in bands)
    return findings(made_up(EXAMPLE, fee=f'by = "kw"\nbands = [{listed}]'))


@pytest.mark.parametrize(
    ("network", "high", "low"),
    [("endingen", "16620.00", "16376.10"), ("wuerenlingen", "13920.90", "13751.07")],
)
def test_the_only_oddity_is_a_dip_where_the_assumed_water_volume_sets_in(network, high, low):
    """At 1'600 h the assumed volume is less than the one at which the two formulas meet."""
    (dip,) = set(findings(SHIPPED, network))
    assert dip.startswith("warning yearly: The total falls")
    assert dip.endswith(f"from CHF {high} at 100 kW to CHF {low} at 101 kW.")


def test_the_fall_after_115_kw_and_the_jump_at_170_kw_are_found_in_rafz():
    jump, fall = findings(SHIPPED, "rafz")
    assert jump.endswith("At 170 kW the result jumps from 53134.88 to 53040.00.")
    assert fall.startswith("warning one_time: The total falls")
    assert fall.endswith("from CHF 72193.02 at 115 kW to CHF 56434.88 at 170 kW.")


def test_the_fall_after_1000_kw_is_found_in_staffelbach():
    (fall,) = findings(SHIPPED, "staffelbach")
    assert fall.startswith("warning one_time: The total falls")
    assert "from CHF 260000.00 at 1000 kW to CHF 6500.00" in fall


def test_the_template_loads_and_its_example_holds():
    content = (Path(tariffs.__file__).parent / "template.toml").read_bytes()
    catalogue = Catalogue({"musterdorf.toml": content})
    assert findings(catalogue, "musterdorf") == []
    result = estimate("musterdorf", on=TODAY, catalogue=catalogue)
    assert amounts(result) == {"connection_fee": 8600, "base_cost": 1200, "energy_cost": 2400}


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ("up_to = 15", "from = 15.1", "No band covers 15 to 15.1 kW"),
        ("below = 15", "above = 15", "No band covers 15 to 15 kW"),
        ("up_to = 20", "from = 15", "Bands 1 and 2 overlap"),
        ("up_to = 15", "from = 15", "Bands 1 and 2 overlap"),
        ("up_to = 15", "up_to = 100", "Nothing covers 101 kW"),
    ],
)
def test_gaps_and_overlaps_are_warned_of(first, second, words):
    found = on_bands(f"{first}, formula = 900", f"{second}, formula = 900")
    assert found[0].startswith(f"warning one_time.fee: {words}")


def test_a_jump_is_warned_of():
    assert on_bands("up_to = 15, formula = '750 + 10 * kw'", "formula = '850 + 10 * kw'") == [
        "warning one_time.fee: At 15 kW the result jumps from 900.00 to 1000.00."
    ]


def test_bands_of_a_rebate_that_meet_are_no_jump():
    bands = '[{ up_to = 10, formula = "-10 * kw" }, { formula = "-100" }]'
    assert findings(made_up(f'[rules.rebate]\nby = "kw"\nbands = {bands}\n{EXAMPLE}')) == []


def test_a_huge_jump_is_reported_like_any_other():
    bands = '[{ up_to = 10, formula = "1" }, { formula = "10^10 * 10^10 * 10^4" }]'
    (found,) = findings(made_up(f'[rules.huge]\nby = "kw"\nbands = {bands}\n{EXAMPLE}'))
    assert "jumps from 1.00 to 1000000" in found


@pytest.mark.parametrize(
    ("example", "words"),
    [
        (
            "kw = 12\nexpect = { fee = 1000.01 }",
            "fee comes to 1000.00, but the example expects 1000.01",
        ),
        ('kw = 12\nexpect = { fee = "open" }', "but the example expects open"),
        ("kw = 12\nexpect = { yearly.gross = 2400 }", "yearly.gross comes to 2584.80"),
        ("kw = 12\ndate = 1.1.2024\nexpect = { yearly.vat = 0 }", "yearly.vat comes to 194.40"),
        ("kw = 12\nexpect = { enrgy = 1 }", "Did you mean «energy»"),
        ("kw = 12\nexpect = { fee = [1] }", "is not a number"),
        ("kw = 0\nexpect = { fee = 1000 }", "must be above 0"),
    ],
)
def test_an_example_that_fails_is_an_error(example, words):
    (found,) = findings(made_up(f"[[examples]]\n{example}"))
    assert found.startswith("error examples[1]: ")
    assert words in found


def test_a_tariff_without_examples_is_warned_of():
    assert findings(made_up()) == ["warning examples: There is no example to check the prices by."]


def test_a_negative_total_is_an_error():
    found = findings(made_up(EXAMPLE, fee='formula = "100 * kw - 150"'))
    assert found == ["error one_time: The total is negative at 1 kW."]


def test_a_division_by_zero_at_one_load_is_an_error():
    (found,) = findings(made_up(EXAMPLE, fee='formula = "1000 + 1 / (kw - 77)"'))
    assert found == "error formula: au.toml: one_time.fee: The formula divides by zero."


@pytest.mark.parametrize("formula", ["kwh * 9", "kwh * 0.09 / 100"])
def test_rappen_taken_for_francs_are_warned_of(formula):
    (found,) = findings(made_up(EXAMPLE, energy=f'formula = "{formula}"'))
    assert "Are Rappen, MWh and months converted?" in found
