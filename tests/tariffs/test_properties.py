"""What holds for every building, on every network, with and without an operator's figures."""

import re
from datetime import date
from decimal import Decimal as D
from fractions import Fraction as F
from math import floor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.tariffs import reference
from tests.tariffs.support import NETWORKS, SHIPPED, TODAY, house, lines, revised

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=60)
EDGES = (8, 10, 15, 20, 30, 50, 100, 115, 170, 500, 1000, 2000, 4000)
OPERATORS_FIGURES = {
    "endingen": {"connection_index": "740.3", "line_price": "812.35"},
    "rafz": {"connection_index": "116.1", "line_price": "655.55"},
    "staffelbach": {"connection_index": "106.9"},
    "wuerenlingen": {"line_price": "1234.55"},
}
REVISED = {network: revised(network, **values) for network, values in OPERATORS_FIGURES.items()}
every_network = pytest.mark.parametrize("network", NETWORKS)


def hundredths(least, most):
    return st.integers(least, most * 100).map(lambda n: D(n) / 100)


@st.composite
def buildings(draw, network):
    kw = draw(hundredths(1, 200) | hundredths(1, 20000))
    new = draw(st.booleans())
    options = {"reservation": st.sampled_from([40, 70])}
    options |= {"paid_before": hundredths(0, 80000)} if new else {}
    return house(
        kw,
        kind=draw(st.sampled_from(["single-family", "multi-family", "commercial"])),
        new=new,
        hot_water=draw(st.booleans()),
        line=draw(st.none() | hundredths(0, 40) | hundredths(0, 2000)),
        kwh=draw(st.none() | hundredths(1, 175_200_000)),
        water=draw(st.none() | hundredths(1, 20_000_000)),
        dimensioned_kw=draw(st.none() | hundredths(0, 100).map(lambda x: min(kw + x, 20000))),
        options=draw(st.fixed_dictionaries({}, optional=options if network == "rafz" else {})),
    )


def any_estimate(data, network):
    catalogue = data.draw(st.sampled_from([SHIPPED, REVISED[network]]))
    on = data.draw(st.just(TODAY) | st.dates(date(2018, 10, 1), TODAY))
    return catalogue.estimate(network, data.draw(buildings(network)), on)


def assert_agreement(network, building, on):
    printed = SHIPPED.estimate(network, building, on)
    assert list(reference.in_fractions(printed)) == list(reference.blocks(network, building, on))
    figures = OPERATORS_FIGURES[network]
    expected = reference.blocks(
        network, building, TODAY, figures.get("connection_index"), figures.get("line_price")
    )
    indexed = REVISED[network].estimate(network, building, TODAY)
    assert list(reference.in_fractions(indexed)) == list(expected)


@every_network
@SEEDED
@given(data=st.data())
def test_any_building_is_priced_as_the_reference_prices_it(network, data):
    on = data.draw(st.dates(SHIPPED.versions(network)[0].valid_from, date(2030, 1, 1)))
    assert_agreement(network, data.draw(buildings(network)), on)


@every_network
def test_the_reference_agrees_at_each_half_kw_and_around_each_edge(network):
    steps = ("-0.51", "-0.5", "-0.001", "0", "0.001", "0.49", "0.5")
    near_edges = [edge + D(step) for edge in EDGES for step in steps]
    for kw in *near_edges, *(D(n) / 2 for n in range(1, 360)):
        assert_agreement(network, house(kw, line=27), date(2020, 1, 1))


@every_network
@SEEDED
@given(data=st.data())
def test_totals_add_up_and_only_credits_are_negative(network, data):
    result = any_estimate(data, network)
    for block in result.one_time, result.yearly:
        known = [line.amount for line in block.lines if line.amount is not None]
        assert block.net == sum(known) >= 0
        assert block.gross == block.net + block.vat >= block.net
        assert {x.as_tuple().exponent for x in (*known, block.net, block.vat, block.gross)} == {-2}
    negative = {name for name, line in lines(result).items() if (line.amount or 0) < 0}
    assert negative <= {"reduction", "rebuilding_credit"}
    assert min(result.monthly, result.rappen_per_kwh) >= 0


def as_a_reader_calculates(step):
    """The step as it is shown: a figure in Rappen or per cent counts as hundredths."""
    text = re.sub(r"(?<![{\d.])\d+(\.\d+)?", r"F('\g<0>')", step.formula)
    text = text.translate(str.maketrans({"×": "*", "−": "-", ";": ",", "²": "**2", "^": "**"}))
    inputs = [
        f"F('{figure.value}')" + ("/100" if figure.unit.startswith(("Rp", "%")) else "")
        for figure in step.inputs
    ]
    names = {"F": F, "round": lambda x: floor(x + F(1, 2))}
    return eval(text.format(*(f"({figure})" for figure in inputs)), names)


@every_network
@SEEDED
@given(data=st.data())
def test_each_line_has_a_source_and_a_working_that_leads_to_its_amount(network, data):
    for line in lines(any_estimate(data, network)).values():
        assert line.source
        if line.amount is None:
            assert line.remark and line.quantity
            continue
        *steps, last = line.working
        assert last.result.value == line.amount
        assert abs(as_a_reader_calculates(last) - F(line.amount)) <= F("0.005") + F("1e-20")
        for step in steps:
            margin = F("0.005") if step.result.name == "connection_fee" else 0
            assert abs(as_a_reader_calculates(step) - F(step.result.value)) <= margin + F("1e-20")
