"""How tariffs with rebates, conditions and indexed prices read."""

import pytest

TARIFF = """
network = "au"
name = "Au"
prefix = "AU"
title = "Tarif"
valid_from = 2020-01-01
values.energy_price = { value = 10, unit = "Rp./kWh", source = "1" }
values.forgotten = { value = 1 }
indices.wood = { base = 100, value = 110, label = "Holzindex", source = "1" }
rules.price = { formula = "energy_price * factor(wood)", label = "Arbeitspreis", unit = "Rp./kWh" }
one_time.fee = { label = "Gebühr", source = "2", formula = "max(1000 * kw; 5000)" }
one_time.pipe = { label = "Leitung", source = "2", formula = "500 * line" }
one_time.rebate = { label = "Rabatt", source = "2", when = "existing", formula = "-(pipe+fee)/5" }
yearly.heat = { label = "Wärme", source = "1", formula = "kwh * price / 100 - 1000" }
termination = { source = "3", notice_months = 3, ends_on = ["30.6.", "31.12."] }
capacity_change = { source = "3", difference_of = ["fee"], refund_years = 10 }
"""
HOUSE = "estimate --network au --building single-family --existing --hot-water"


@pytest.fixture(autouse=True)
def tariff(tmp_path):
    (tmp_path / "tariffs").mkdir()
    (tmp_path / "tariffs/au.toml").write_text(TARIFF, "utf-8")


def test_a_total_with_an_open_rebate_is_no_lower_bound(cli):
    assert "Einmalig: vorläufig CHF 12'972.00" in cli(f"{HOUSE} --kw 12 --date 1.1.2026").out


def test_a_negative_total_is_no_estimate(cli):
    assert "au.toml: Bei 1 kW ist das Total negativ" in cli(f"{HOUSE} --kw 1").err


def test_the_price_list_has_conditions_and_the_price_in_force(cli):
    out = cli("tariffs show au").out
    assert "Rabatt (2), wenn Bestehendes Gebäude" in out
    assert "Arbeitspreis: 11 Rp./kWh" in out


def test_a_new_index_is_told_with_the_price_that_follows_from_it(cli):
    cli("tariffs revise au --from 1.1.2099 --set wood=120 --reason Holz")
    assert "Arbeitspreis: 12 Rp./kWh statt 11 Rp./kWh" in cli("notices list").out


def test_check_points_out_a_value_that_no_line_uses(cli):
    assert "values.forgotten: Keine Position" in cli("tariffs check").out


def test_a_contract_can_end_on_several_days_of_the_year(cli):
    for notice, end in ("30.3.2026", "30.06.2026"), ("1.4.2026", "31.12.2026"):
        assert end in cli(f"termination --network au --connected 1.1.2021 --date {notice}").out


def test_a_refund_at_a_tariff_that_is_not_on_record_stays_open(cli):
    change = "capacity-change --network au --from-kw 30 --to-kw 12 --date 1.1.2026"
    assert "Tarif ist nicht hinterlegt" in cli(f"{change} --connected 1.1.2019").out
