from datetime import date
from decimal import Decimal as D

import pytest

from tariffs.pricing import depends_on
from tests.tariffs.support import (
    NETWORKS,
    SHIPPED,
    TODAY,
    amounts,
    estimate,
    filled,
    house,
    lines,
    refusal,
    revised,
    said,
)


@pytest.mark.parametrize(
    ("network", "metres", "source"), [("endingen", 20, "§ 30"), ("rafz", 14, "Ziff. 4")]
)
def test_extra_metres_are_open_with_quantity_and_paragraph(network, metres, source):
    result = estimate(network, line=40)
    (item,) = result.open_items
    assert (item.amount, item.quantity.value, item.source) == (None, metres, source)
    assert not result.one_time.complete
    assert result.one_time.gross == estimate(network, line=10).one_time.gross


@pytest.mark.parametrize(("network", "included"), [("endingen", 20), ("rafz", 26)])
def test_an_unknown_line_stays_open_and_names_the_included_metres(network, included):
    for catalogue in SHIPPED, revised(network, line_price=800):
        (item,) = estimate(network, line=None, catalogue=catalogue).open_items
        assert filled(item.remark).startswith(f"{included} sind inbegriffen")


@pytest.mark.parametrize("on", [date(2015, 6, 1), TODAY])
@pytest.mark.parametrize("line", [None, 0, 25])
def test_wuerenlingens_connection_is_open_and_never_zero(on, line):
    result = estimate("wuerenlingen", line=line, on=on)
    assert amounts(result)["connection_fee"] is None
    assert (result.one_time.complete, result.yearly.complete) == (False, True)


@pytest.mark.parametrize("line", [None, 0])
def test_a_line_price_does_not_make_wuerenlingens_connection_free(line):
    result = estimate("wuerenlingen", line=line, catalogue=revised("wuerenlingen", line_price=800))
    assert amounts(result)["connection_fee"] is None


@pytest.mark.parametrize(
    ("network", "name", "amount"),
    [
        ("endingen", "extra_line", 16000),
        ("rafz", "extra_line", 11200),
        ("wuerenlingen", "connection_fee", 32000),
    ],
)
def test_a_line_price_turns_the_metres_into_an_amount(network, name, amount):
    result = estimate(network, line=40, catalogue=revised(network, line_price=800))
    assert amounts(result)[name] == amount
    assert result.one_time.complete


@pytest.mark.parametrize("line", [None, 2000])
def test_a_long_line_in_staffelbach_is_a_note_and_no_open_item(line):
    result = estimate("staffelbach", line=line)
    assert not result.open_items
    assert "lange Leitungen" in said(result, "note")


def test_staffelbach_names_the_price_without_its_optional_reduction():
    assert "Ohne sie: 32500" in said(estimate("staffelbach", 50), "note")
    assert "Reduktion" not in said(estimate("staffelbach", 50, new=True), "note", "check")


@pytest.mark.parametrize("network", NETWORKS)
def test_full_load_hours_are_an_assumption_unless_the_heat_is_given(network):
    assert said(estimate(network), "assumption").count("24000: 12 × 2000") == 1
    assert "19200: 12 × 1600" in said(estimate(network, hot_water=False), "assumption")
    assert "Volllast" not in said(estimate(network, kwh=20000), "assumption")


@pytest.mark.parametrize(
    ("network", "source"), [("endingen", "§ 14"), ("wuerenlingen", "Art. 3.3")]
)
def test_the_hours_cite_the_regulation_for_dwellings_only(network, source):
    def sources(kind):
        return [r.source for r in estimate(network, kind=kind).remarks if "Volllast" in r.text]

    assert (sources("multi-family"), sources("commercial")) == ([source], [""])


@pytest.mark.parametrize("network", ["endingen", "wuerenlingen"])
def test_the_water_volume_is_assumed_only_where_it_moves_the_price(network):
    assert "Wassermenge 8000" in said(estimate(network, 200), "assumption")
    assert "Wassermenge" not in said(estimate(network, 200, water=5000), "assumption")
    assert "Wassermenge" not in said(estimate(network, 100), "assumption")
    tariff = SHIPPED.tariff(network, TODAY)
    assert [depends_on(tariff, house(kw), "water") for kw in (100, 101)] == [False, True]


@pytest.mark.parametrize(
    ("network", "words"),
    [
        ("endingen", "erwähnt die MWST nicht"),
        ("rafz", "Anteilschein"),
        ("rafz", "Verwaltungskosten"),
    ],
)
def test_a_reading_of_a_silent_regulation_is_shown_as_an_assumption(network, words):
    assert words in said(estimate(network), "assumption")


@pytest.mark.parametrize("network", NETWORKS)
def test_the_owners_own_installation_is_named_as_not_included(network):
    assert "Hauszentrale" in said(estimate(network), "excluded")


def test_endingen_says_when_it_bills_another_load_or_wants_a_contract_of_its_own():
    assert "gelten für 10" in said(estimate("endingen", 8), "note")
    assert "gelten für" not in said(estimate("endingen", 12), "note")
    assert "Grossbezüger" in said(estimate("endingen", 101), "note")
    assert "Grossbezüger" not in said(estimate("endingen", 100), "note")


def test_a_reserve_in_rafz_sets_fee_and_included_line_but_not_the_base_fee():
    result = estimate("rafz", 12, dimensioned_kw=40, line=31)
    assert amounts(result)["connection_fee"] == D("39590.70")
    assert lines(result)["extra_line"].quantity.value == 1
    assert result.yearly.net == 3375


@pytest.mark.parametrize(("percent", "fee", "complete"), [(40, 6720, True), (70, 11760, False)])
def test_a_reservation_in_rafz_costs_its_share_of_the_fee(percent, fee, complete):
    result = estimate("rafz", line=50, options={"reservation": percent})
    assert (amounts(result)["connection_fee"], result.one_time.complete) == (fee, complete)
    assert "höchstens 3 Jahre; danach kostet sie einmalig 200" in said(result, "note")


@pytest.mark.parametrize(("paid", "net"), [(10000, 10100), (16800, 3300), (50000, 3300)])
def test_rebuilding_in_rafz_credits_no_more_than_the_connection_fee(paid, net):
    assert estimate("rafz", new=True, options={"paid_before": paid}).one_time.net == net


@pytest.mark.parametrize(
    ("network", "options", "cause"),
    [
        ("rafz", {"reservation": 50}, "40, 70"),
        ("rafz", {"paid_before": 5000}, "does not apply to such a building"),
        ("rafz", {"paid_before": -1}, "must be from 0"),
        ("rafz", {"reservaton": 40}, "Did you mean «reservation»"),
        ("endingen", {"reservation": 40}, "is unknown"),
    ],
)
def test_an_option_that_the_tariff_does_not_offer_is_refused(network, options, cause):
    assert cause in refusal(estimate, network, options=options)
