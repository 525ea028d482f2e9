"""A line that the filing date decides stays, and what depends on it follows. Prices are made up."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from tariffs.catalogue import Catalogue
from tariffs.filing import UNKNOWN_ANSWER
from tests.tariffs.support import HEAD, TODAY, amounts, charge, house, lines, revision, tariff_text
from tests.tariffs.test_ranges import by_choice, net, question

FILED = date(2026, 6, 1)
RULES = """
[changes]
filing_date_decides = ["fee"]
[indices.cost]
base = 100
indicative = 120
[values.rate]
value = 1000
"""
RULES += charge("one_time.rebate", 'formula = "-fee / 10"')
RULES += charge("yearly.upkeep", 'formula = "fee / 100"')
FEE = 'formula = "kw * rate * factor(cost)"'


def revised_since(text, **values):
    return Catalogue({"au.toml": text.encode(), "new.toml": revision("au", "2026-07-01", **values)})


def replaced_since(old, new):
    new = new.replace("2020-01-01", "2026-07-01")
    return Catalogue({"au.toml": old.encode(), "new.toml": new.encode()})


def filed(catalogue, agreed=None, **answers):
    return catalogue.for_inquiry("au", replace(house(), options=answers), TODAY, FILED, agreed)


def test_a_rebate_and_a_yearly_share_follow_the_held_fee():
    estimate = filed(revised_since(tariff_text(RULES, fee=FEE), cost=150))
    assert amounts(estimate) == {"fee": 12_000, "rebate": -1200, "energy": 2400, "upkeep": 120}
    assert lines(estimate)["rebate"].working[-1].inputs[0].value == 12_000


def test_the_indexed_totals_follow_too():
    estimate = filed(revised_since(tariff_text(RULES, fee=FEE), cost=150))
    assert (estimate.one_time.indexed.net, estimate.yearly.indexed.net) == (12_960, 2544)  # × 1.2
    assert [(item.printed, item.amount) for item in estimate.indications] == [
        (10_800, 13_000),
        (120, 100),
    ]


def test_a_rebate_on_the_rule_behind_the_fee_follows():
    more = RULES.replace("-fee / 10", "-full / 10") + f"[rules.full]\n{FEE}"
    estimate = filed(revised_since(tariff_text(more, fee='formula = "full"'), rate=1500))
    assert amounts(estimate)["rebate"] == -1200


def test_a_typed_fee_comes_before_the_held_one():
    estimate = filed(revised_since(tariff_text(RULES, fee=FEE), cost=150), {"fee": Decimal(9000)})
    assert (amounts(estimate)["fee"], amounts(estimate)["rebate"]) == (9000, -900)
    assert estimate.one_time.indexed is None


def test_prices_with_vat_stay_as_printed():
    text = tariff_text(RULES, fee=FEE, head=f"vat_included = 8.1\n{HEAD}")
    assert filed(revised_since(text, rate=1500)).one_time.gross == 10_800


def test_a_held_range_is_the_filing_days_at_both_ends():
    text = tariff_text(RULES.replace("value = 1000", 'value = "1000 bis 1200"'), fee=FEE)
    estimate = filed(revised_since(text, rate='"1500 bis 1800"'))
    assert net(estimate.one_time) == (10_800, 12_960)
    assert lines(estimate)["rebate"].ends == (-1440, -1200)


def zoned(**fees):
    return tariff_text(RULES + question("zone", fees), fee=by_choice("zone", fees))


def test_an_unanswered_choice_gives_the_filing_days_range():
    estimate = filed(replaced_since(zoned(a=5000, b=8000), zoned(a=9000, b=6000)))
    assert net(estimate.one_time) == (4500, 7200)


def test_a_question_that_was_not_asked_then_is_passed_over():
    catalogue = replaced_since(tariff_text(RULES, fee=FEE), zoned(a=9000, b=6000))
    assert amounts(filed(catalogue, zone="b"))["fee"] == 12_000


def test_a_choice_that_did_not_exist_then_leaves_the_line_open_and_says_why():
    catalogue = replaced_since(zoned(a=5000, b=8000), zoned(a=5000, b=8000, c=9000))
    estimate = filed(catalogue, zone="c")
    assert [line.id for line in estimate.open_items] == ["fee", "rebate", "upkeep"]
    assert lines(estimate)["fee"].remark.text == UNKNOWN_ANSWER
    assert filed(catalogue, {"fee": Decimal(9000)}, zone="c").one_time.net == 8100


@pytest.mark.parametrize(("agreed", "total"), [(None, 10_800), ({"meter": Decimal(300)}, 11_100)])
def test_a_held_line_that_did_not_exist_then_is_charged_only_if_typed(agreed, total):
    more = RULES.replace('["fee"]', '["fee", "meter"]') + charge("one_time.meter", "formula = 500")
    estimate = filed(
        replaced_since(tariff_text(RULES, fee=FEE), tariff_text(more, fee=FEE)), agreed
    )
    assert estimate.one_time.net == total
    assert ("meter" in amounts(estimate)) is bool(agreed)
