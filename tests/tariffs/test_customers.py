from datetime import date
from decimal import Decimal as D

import pytest

from tariffs.customers import capacity_change
from tariffs.periods import add_months
from tariffs.schema import Termination
from tariffs.termination import earliest_end
from tests.tariffs.support import (
    SHIPPED,
    TODAY,
    amounts,
    charge,
    made_up,
    refusal,
    revised,
    said,
)

LONG_AGO = date(2019, 1, 1)
day = date.fromisoformat


def change(network, old, new, connected=LONG_AGO, on=TODAY, catalogue=SHIPPED):
    return capacity_change(catalogue, network, D(old), D(new), connected, on)


def termination(network, catalogue=SHIPPED):
    return catalogue.tariff(network, TODAY).spec.termination


def test_an_increase_in_endingen_costs_the_difference_of_the_fees():
    costs = change("endingen", 20, 60)
    assert amounts(costs) == {"surcharge": 21440 - 11520, "base_cost": 3315 - 1247}
    assert costs.one_time.gross == D("10723.52")
    assert [indication.printed for indication in costs.indications] == [9920]
    assert "gleichem Wärmebezug von 40000" in said(costs, "assumption")


@pytest.mark.parametrize(
    ("connected", "on", "refund"),
    [
        ("2024-12-21", "2026-12-21", -2560),
        ("2024-12-21", "2026-12-22", 0),
        ("2024-02-29", "2026-02-28", -2560),
        ("2024-02-29", "2026-03-01", 0),
    ],
)
def test_a_reduction_in_endingen_is_refunded_for_two_years(connected, on, refund):
    costs = change("endingen", 30, 20, day(connected), day(on))
    assert amounts(costs) == {"refund": refund, "base_cost": 1247 - 1805}
    assert costs.one_time.vat == refund * D("0.081")


def test_a_refund_is_at_the_tariff_of_then_and_a_surcharge_at_todays():
    catalogue = revised("endingen", "2026-01-01", connection_index="782.925")
    connected = date(2025, 6, 1)
    assert change("endingen", 30, 20, connected, catalogue=catalogue).one_time.net == -2560
    increase = change("endingen", 20, 30, connected, catalogue=catalogue)
    assert (increase.one_time.net, increase.indications) == (3840, ())


def test_a_change_below_endingens_minimum_load_moves_nothing():
    assert amounts(change("endingen", 6, 9)) == {"surcharge": 0}


@pytest.mark.parametrize("on", [date(2020, 1, 1), TODAY])
@pytest.mark.parametrize(("old", "new", "yearly"), [(10, 20, "450.10"), (20, 10, "-450.10")])
def test_any_change_in_wuerenlingen_costs_120_francs(on, old, new, yearly):
    costs = change("wuerenlingen", old, new, on=on)
    assert amounts(costs) == {"change_fee": 120, "base_cost": D(yearly)}
    assert costs.one_time.lines[0].working[-1].result.value == 120


def test_a_higher_load_in_rafz_pays_the_difference():
    assert amounts(change("rafz", 12, 40)) == {"surcharge": D("22790.70"), "base_cost": 28 * 95}


def test_an_increase_in_rafz_refunds_nothing_where_the_fee_falls():
    (line,) = change("rafz", 115, 170).one_time.lines
    assert line.amount == 0
    assert "sinkt die Gebühr" in line.remark.text


@pytest.mark.parametrize(
    ("network", "old", "new"), [("rafz", 40, 20), ("staffelbach", 20, 40), ("staffelbach", 40, 20)]
)
def test_where_the_regulation_is_silent_the_charge_is_open(network, old, new):
    (item,) = change(network, old, new).open_items
    assert "sagt dazu nichts" in item.remark.text


def test_an_unchanged_load_costs_nothing():
    assert amounts(change("wuerenlingen", 20, 20)) == {}


def test_impossible_changes_are_refused():
    assert "lies after" in refusal(change, "endingen", 10, 20, date(2027, 1, 1))
    assert "must be above 0" in refusal(change, "endingen", 10, 0)


def test_the_difference_of_a_fee_without_vat_bears_none():
    shares = charge("one_time.shares", 'formula = "50 * kw"\nvat = false')
    rule = '[capacity_change]\nsource = "Art. 9"\ndifference_of = ["fee", "shares"]'
    catalogue = made_up(shares + rule, fee='formula = "100 * kw"')
    block = change("au", 10, 20, catalogue=catalogue).one_time
    assert (block.net, block.vat) == (1500, 81)


def test_a_surcharge_is_not_called_indexed_for_an_index_on_the_energy_price():
    more = '[indices.wood]\nbase = 100\n[capacity_change]\nsource = "9"\ndifference_of = ["fee"]'
    catalogue = made_up(more, fee='formula = "100 * kw"', energy='formula = "kw * factor(wood)"')
    assert change("au", 10, 20, catalogue=catalogue).indications == ()


def test_the_text_on_a_change_can_name_a_value():
    rule = '[capacity_change]\nsource = "9"\nflat_fee = "flat"\ntext = "Kostet {flat}."'
    catalogue = made_up(f"[values.flat]\nvalue = 80\n{rule}")
    assert said(change("au", 10, 20, catalogue=catalogue), "note") == "Kostet 80."


@pytest.mark.parametrize(
    ("connected", "notice", "end"),
    [
        ("2010-01-01", "2026-05-31", "2027-05-31"),
        ("2010-01-01", "2026-06-01", "2028-05-31"),
        ("2024-05-31", "2026-12-21", "2029-05-31"),
        ("2024-06-01", "2026-12-21", "2030-05-31"),
        ("2024-02-29", "2024-02-29", "2029-05-31"),
        ("2010-01-01", "2028-02-29", "2029-05-31"),
    ],
)
def test_endingen_ends_on_31_may_after_five_years_and_a_years_notice(connected, notice, end):
    assert earliest_end(termination("endingen"), day(connected), day(notice)) == day(end)


@pytest.mark.parametrize("network", ["rafz", "staffelbach", "wuerenlingen"])
def test_the_other_regulations_give_no_termination_date(network):
    assert earliest_end(termination(network), LONG_AGO, TODAY) is None


def test_without_a_fixed_day_a_contract_ends_when_the_notice_runs_out():
    rule = termination("au", made_up('[termination]\nsource = "9"\nnotice_months = 6'))
    assert earliest_end(rule, LONG_AGO, date(2027, 8, 31)) == date(2028, 2, 29)


@pytest.mark.parametrize(
    ("start", "months", "end"),
    [
        ("2026-12-31", 2, "2027-02-28"),
        ("2024-02-29", 48, "2028-02-29"),
        ("2026-01-15", -1, "2025-12-15"),
    ],
)
def test_months_are_added_by_the_calendar(start, months, end):
    assert add_months(day(start), months) == day(end)


@pytest.mark.parametrize(
    ("notice", "end"),
    [
        (date(2010, 1, 1), date(2025, 6, 1)),
        (date(2024, 6, 1), date(2025, 6, 1)),
        (date(2024, 6, 2), date(2030, 6, 1)),
        (date(2026, 12, 21), date(2030, 6, 1)),
        (date(2029, 6, 2), date(2035, 6, 1)),
    ],
)
def test_a_contract_that_renews_ends_only_with_one_of_its_terms(notice, end):
    rule = Termination(source="Art. 1", minimum_years=20, renewal_years=5, notice_months=12)
    assert earliest_end(rule, date(2005, 6, 1), notice) == end
