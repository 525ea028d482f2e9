"""A price that a clerk types is in the offer, and what depends on it follows."""

from datetime import date
from decimal import Decimal

import pytest

from tariffs.offer import OfferPricing, OwnLine, is_far_from
from tests.tariffs.support import SHIPPED, TODAY, amounts, charge, house, made_up, revised


def pricing(network, kw=12, catalogue=SHIPPED, **building):
    return OfferPricing(catalogue, network, house(kw, **building), TODAY, TODAY)


def prices(**agreed):
    return {name: Decimal(amount) for name, amount in agreed.items()}


def test_a_typed_price_holds_once_a_question_of_the_tariff_is_answered():
    rafz = pricing("rafz", line=30, options={"reservation": 70})
    offered = amounts(rafz.offered(prices(connection_fee=10_000, extra_line=2000), []))
    assert (offered["connection_fee"], offered["extra_line"]) == (10_000, 2000)


def test_a_credit_is_capped_by_the_typed_fee():
    rafz = pricing("rafz", new=True, options={"paid_before": 12_000})
    assert amounts(rafz.offered(prices(connection_fee=10_000), []))["rebuilding_credit"] == -10_000


@pytest.mark.parametrize(
    ("fee", "reduction"),
    [(7000, -500), (16_000, -3328), (6500, None), (0, None)],  # 20.8 %, but 6'500 remain
)
def test_staffelbachs_reduction_follows_the_typed_fee(fee, reduction):
    offered = pricing("staffelbach", 20).offered(prices(connection_fee=fee), [])
    assert amounts(offered).get("reduction") == reduction


def test_a_reduction_that_only_the_typed_fee_brings_can_be_refused():
    agreed = prices(connection_fee=9000, reduction=0)
    assert pricing("staffelbach", 10).offered(agreed, []).one_time.net == 9000


def test_two_lines_that_stand_for_one_rule_are_priced_apart():
    more = '[rules.rate]\nformula = "kw * 100"\n' + charge("one_time.meter", 'formula = "rate"')
    au = pricing("au", catalogue=made_up(more, fee='formula = "rate"'))
    assert amounts(au.offered(prices(fee=900), []))["meter"] == 1200


def test_a_rebate_on_the_printed_fee_is_named_as_one_that_does_not_follow():
    more = '[values.flat]\nvalue = 9000\nunit = "CHF"\n'
    more += charge("one_time.rebate", 'formula = "-flat * 10 / 100"')
    au = pricing("au", catalogue=made_up(more, fee='formula = "flat + kw * 100"'))
    assert [line.id for line in au.unmoved_shares(prices(fee=8000))] == ["rebate"]
    assert au.unmoved_shares(prices(fee=8000, rebate=-800)) == []
    assert pricing("staffelbach", 20).unmoved_shares(prices(connection_fee=7000)) == []


def test_an_index_counts_only_where_an_amount_is_calculated_with_it():
    assert [index.value for index in pricing("staffelbach", 20).used_indices({})] == [None]
    assert pricing("staffelbach", 20).used_indices(prices(connection_fee=16_000)) == []
    indexed = pricing("rafz", catalogue=revised("rafz", connection_index=116.1))
    assert [index.value for index in indexed.used_indices({})] == [Decimal("116.1")]


def test_own_lines_can_be_yearly_or_free_of_vat():
    added = [
        OwnLine("Bewilligung", Decimal(200), taxable=False),
        OwnLine("Wartung", Decimal(100), yearly=True),
    ]
    offered = pricing("au", catalogue=made_up()).offered({}, added)
    assert offered.one_time.gross == Decimal("1281.00")  # 1'000 × 1.081 + 200
    assert offered.yearly.gross == Decimal("2702.50")  # (2'400 + 100) × 1.081


@pytest.mark.parametrize(
    ("typed", "is_far"),
    [(1500, True), (150_000, True), (12_000, False), (19_000, False), (0, False)],
)
def test_a_price_is_far_at_half_or_double_of_a_range(typed, is_far):
    au = pricing("au", catalogue=made_up(fee='formula = "13000 bis 18000"'))
    assert is_far_from(au.by_tariff("fee", {}), Decimal(typed)) is is_far


def test_a_line_ends_on_its_day_at_a_typed_price_too():
    more = charge("yearly.welcome", 'formula = "-200"\nuntil = 2027-01-15')
    au = pricing("au", catalogue=made_up(more, energy='formula = "3000"'))
    offered = au.offered(prices(welcome=-400), [])
    assert offered.yearly.net == 2600
    assert [(change.day, change.yearly.net) for change in offered.later] == [
        (date(2027, 1, 16), 3000)
    ]


def test_a_typed_price_holds_for_an_ended_line_that_the_filing_date_keeps():
    more = charge("one_time.early", 'formula = "-200"\nuntil = 2027-01-15')
    more += '[changes]\nfiling_date_decides = ["early"]\n'
    au = OfferPricing(made_up(more), "au", house(), date(2027, 2, 1), TODAY)
    assert au.offered(prices(early=-300), []).one_time.net == 700


def test_a_surcharge_and_a_subsidy_on_the_printed_fee_are_named_too():
    more = '[rules.full]\nunit = "CHF"\nformula = "kw * 800"\n'
    more += charge("one_time.planning", 'formula = "full * 10 / 100"')
    more += charge("subsidies.canton", 'formula = "full * 25 / 100"')
    au = pricing("au", catalogue=made_up(more, fee='formula = "round(full, 10)"'))
    assert [line.id for line in au.unmoved_shares(prices(fee=6000))] == ["planning", "canton"]
    assert au.unmoved_shares(prices(planning=500)) == []
