"""A range contains every outcome, and no more. All prices are made up."""

import random
from dataclasses import replace
from decimal import Decimal, localcontext
from itertools import product

import pytest

from tariffs.agreed import fixed_figures
from tariffs.customers import capacity_change
from tariffs.examples import deviations
from tariffs.itemising import Itemiser
from tariffs.money import ARITHMETIC
from tariffs.offer import OfferPricing
from tariffs.outcomes import Outcomes
from tariffs.pricing import block
from tests.tariffs.support import HEAD, TODAY, amounts, charge, house, lines, made_up, refusal

VAT = Decimal("8.1")


def question(name, choices, more=""):
    listed = ", ".join(f'{{ name = "{one}", label = "{one.upper()}" }}' for one in choices)
    return f'[options.{name}]\nquestion = "?"\nask = true\nchoices = [{listed}]\n{more}\n'


def by_choice(name, formulas):
    cases = (
        f'{{ when = "{name} is {one}", formula = "{text}" }}' for one, text in formulas.items()
    )
    return f"cases = [{', '.join(cases)}]"


def ranged(name, low, high):
    return f'[values.{name}]\nvalue = "{low} bis {high}"\n'


def estimated(catalogue, agreed=None, **answers):
    return catalogue.for_inquiry("au", replace(house(), options=answers), TODAY, agreed=agreed)


def net(costs):
    return costs.net, (costs.upper or costs).net


def deciding(estimate):
    return [item.figures[0].name for item in estimate.remarks if item.kind == "unanswered"]


ZONE = question("zone", "abc")
FEE = by_choice("zone", {"a": 10_000, "b": 14_000, "c": 12_000})
REBATE = charge("one_time.rebate", 'when = "zone is b"\nformula = "-3000"')


def test_the_total_is_that_of_the_cheapest_and_of_the_dearest_zone():
    estimate = estimated(made_up(ZONE + REBATE, fee=FEE, head=f"format = 2\n{HEAD}"))
    assert net(estimate.one_time) == (10_000, 12_000)  # Zone b comes to 11'000.
    assert estimate.one_time.complete
    assert lines(estimate)["fee"].ends == (10_000, 14_000)
    assert lines(estimate)["rebate"].ends == (-3000, 0)
    assert deciding(estimate) == ["zone"]
    assert estimate.yearly.upper is None


def test_an_answer_leaves_no_range():
    estimate = estimated(made_up(ZONE + REBATE, fee=FEE), zone="b")
    assert (estimate.one_time.net, estimate.one_time.upper, deciding(estimate)) == (
        11_000,
        None,
        [],
    )


def test_a_question_that_changes_nothing_for_this_building_is_not_named():
    fee = by_choice("zone", {"a": "max(9000, 100 * kw)", "b": 9000, "c": 9000})
    estimate = estimated(made_up(ZONE, fee=fee))
    assert (estimate.one_time.net, estimate.one_time.upper, deciding(estimate)) == (9000, None, [])


@pytest.mark.parametrize(
    ("more", "fee", "amount"),
    [
        (question("zone", "abc", 'default = "c"'), FEE, 12_000),
        (ZONE, 'cases = [{ when = "known(zone)", formula = 1 }, { formula = 5000 }]', 5000),
        (
            f"{ZONE}[rules.rate]\n{FEE}",
            'cases = [{ when = "known(rate)", formula = "rate" }, { formula = 5000 }]',
            5000,
        ),
        (question("zone", "a"), by_choice("zone", {"a": 100}), None),
        (question("zone", "abc", 'when = "new"'), FEE, None),
    ],
)
def test_where_no_answer_has_a_meaning_there_is_no_range(more, fee, amount):
    line = lines(estimated(made_up(more, fee=fee)))["fee"]
    assert (line.amount, line.upper) == (amount, None)


def test_a_question_that_follows_from_a_choice_is_tried_with_it():
    more = ZONE + question("soil", "xy", 'when = "zone is c"')
    more += charge("one_time.rock", 'when = "zone is c and soil is y"\nformula = "5000"')
    estimate = estimated(made_up(more, fee=FEE))
    assert net(estimate.one_time) == (10_000, 17_000)
    assert deciding(estimate) == ["zone", "soil"]


@pytest.mark.parametrize("formula", ["nach Aufwand", "1000 / (kw - 12)"])
def test_a_line_without_a_price_in_one_zone_stays_open(formula):
    trench = charge("one_time.trench", by_choice("zone", {"a": 500, "b": formula, "c": 700}))
    estimate = estimated(made_up(ZONE + trench, fee=FEE))
    assert amounts(estimate)["trench"] is None
    assert net(estimate.one_time) == (10_000, 14_000)


def test_a_range_can_raise_one_total_and_lower_the_other():
    more = ranged("share", 2000, 4000)
    catalogue = made_up(more, fee='formula = "share"', energy='formula = "3000 - share / 20"')
    estimate = estimated(catalogue)
    assert (net(estimate.one_time), net(estimate.yearly)) == ((2000, 4000), (2800, 2900))


def test_a_rebate_that_begins_within_a_range_gives_both_ends():
    rebate = charge("one_time.rebate", 'when = "fee >= 15000"\nformula = "-4000"')
    estimate = estimated(made_up(rebate, fee='formula = "13000 bis 18000"'))
    assert net(estimate.one_time) == (11_000, Decimal("14999.99"))
    assert lines(estimate)["fee"].ends == (13_000, 18_000)


def test_a_change_of_capacity_compares_the_same_ends_of_a_range():
    more = charge("one_time.rebate", 'when = "fee >= 15000"\nformula = "-4000"')
    more += '[capacity_change]\nsource = "3"\ndifference_of = ["fee"]'
    catalogue = made_up(more, fee='formula = "kw * 1000 bis 2000"')
    costs = capacity_change(catalogue, "au", Decimal(12), Decimal(14), TODAY, TODAY)
    assert net(costs.one_time) == (2000, 4000)


def test_a_change_of_capacity_does_not_compare_one_zone_with_another():
    more = ZONE + '[capacity_change]\nsource = "3"\ndifference_of = ["fee"]'
    catalogue = made_up(more, fee=by_choice("zone", {"a": 13_000, "b": "kw * 1000", "c": 13_000}))
    costs = capacity_change(catalogue, "au", Decimal(12), Decimal(14), TODAY, TODAY)
    assert amounts(costs) == {"surcharge": None}


def test_a_figure_in_a_text_has_its_whole_range():
    note = '[notes.fee]\ntext = "{fee}"\n'
    (remark,) = (r for r in estimated(made_up(ZONE + note, fee=FEE)).remarks if r.text == "{fee}")
    assert (remark.figures[0].value, remark.figures[0].up_to) == (10_000, 14_000)


def test_an_offer_waits_for_the_answer_or_for_typed_prices():
    pricing = OfferPricing(made_up(ZONE + REBATE, fee=FEE), "au", house(), TODAY, TODAY)
    assert [line.id for line in pricing.unpriced({})] == ["fee", "rebate"]
    assert "rebate" in refusal(pricing.offered, {"fee": Decimal(9000)}, [])
    offered = pricing.offered({"fee": Decimal(9000), "rebate": Decimal(0)}, [])
    assert (offered.one_time.net, offered.one_time.upper) == (9000, None)


@pytest.mark.parametrize(("expected", "wrong"), [("open", 0), ("10000 bis 14000", 0), ("10000", 1)])
def test_an_example_without_the_answer_may_expect_the_range_or_an_open_item(expected, wrong):
    example = f'[[examples]]\nkw = 12\nexpect = {{ fee = "{expected}" }}'
    catalogue = made_up(ZONE + example, fee=FEE)
    tariff = catalogue.tariff("au", TODAY)
    assert len(list(deviations(catalogue, tariff, tariff.spec.examples[0]))) == wrong


def test_eight_questions_of_twenty_choices_take_few_trials(monkeypatch):
    names = [f"c{number}" for number in range(20)]
    more = ""
    for number in range(8):
        prices = {name: 100 + 10 * position for position, name in enumerate(names)}
        more += question(f"q{number}", names)
        more += charge(f"one_time.part{number}", by_choice(f"q{number}", prices))
    parts = " + ".join(f"part{number}" for number in range(8))
    catalogue = made_up(more + charge("one_time.rebate", f'formula = "-({parts}) / 10"'))
    trials = []
    outcome = Outcomes.outcome
    monkeypatch.setattr(Outcomes, "outcome", lambda *given: trials.append(1) or outcome(*given))
    estimate = estimated(catalogue)
    assert len(trials) < 200
    assert net(estimate.one_time) == (1000 + 8 * 100, 1000 + 8 * 290)
    assert [line.id for line in estimate.open_items if line.deduction] == ["rebate"]
    assert len(deciding(estimate)) == 8


def test_very_many_ranges_under_one_rebate_still_have_their_ends():
    more = "".join(charge(f"one_time.part{n}", f'formula = "100 bis {200 + n}"') for n in range(14))
    parts = " + ".join(f"part{n}" for n in range(14))
    more += charge("one_time.rebate", f'formula = "-({parts}) / 10 - 50 bis 80"')
    assert net(estimated(made_up(more)).one_time) == (2180, Decimal("3551.90"))  # 2'891 at most


def generated(chance):
    """A tariff with two questions, two ranges, an index, and lines that depend on each other."""

    def some(low, high):
        return chance.randrange(low, high, 50)

    def by(name, choices, *patterns):
        texts = {one: chance.choice(patterns).format(some(500, 3000)) for one in choices}
        return by_choice(name, texts)

    rebate = chance.choice(
        [
            f'formula = "-min(fee / 2, {some(2000, 9000)})"',
            f'when = "fee > {some(9000, 16_000)}"\nformula = "-{some(500, 4000)}"',
            'when = "zone is b or meter is y"\nformula = "-fee / 5 - extra"',
            'formula = "-max(0, min(rate * 2, extra + 800) - 1000)"',
            f'formula = "-abs(rate - {some(700, 1000)}) * 20"',
        ]
    )
    more = ZONE + question("meter", "xy") + ranged("rate", 600, 1100) + ranged("extra", 400, 1400)
    more += "[indices.wood]\nbase = 100\nindicative = 125\n"
    more += charge("one_time.rebate", rebate)
    untaxed = chance.choice(["", "\nvat = false"])
    more += charge("one_time.meter_fee", by("meter", "xy", "{} + extra", "9000 - {}") + untaxed)
    more += charge("yearly.rent", by("zone", "abc", "{} + 1400 - extra", "{} + fee / 100"))
    fee = by("zone", "abc", "kw * rate + {}", "max(9000, kw * rate) * factor(wood) + {}", "{} * 8")
    head = chance.choice(["", "vat_included = 8.1", "vat_included = 7.7"]) + HEAD
    return made_up(more, fee=fee, head=head)


def every_outcome(tariff, names, fixed):
    """The block for each answer, and for the ranges at their ends and at points between."""
    for zone, meter, rate, extra in product("abc", "xy", range(600, 1101, 50), (400, 900, 1400)):
        building = replace(house(), options={"zone": zone, "meter": meter})
        figures = {"rate": Decimal(rate), "extra": Decimal(extra), **fixed}
        with localcontext(ARITHMETIC):
            yield block(tariff, Itemiser.of(tariff, building, figures).lines(names, False), VAT)


@pytest.mark.parametrize("seed", range(20))
def test_blocks_and_lines_have_the_ends_that_trying_everything_gives(seed):
    chance = random.Random(seed)
    catalogue = generated(chance)
    tariff = catalogue.tariff("au", TODAY)
    agreed = chance.choice([{}, {}, {"fee": Decimal(12_000)}, {"meter_fee": Decimal(700)}])
    fixed = fixed_figures(tariff, agreed)
    estimate = catalogue.amounts("au", house(), TODAY, agreed=agreed, explained=True)
    indexed = {"factor(wood)": Decimal("1.25"), **fixed}
    # Beside a threshold, the true end lies between two of the points that are tried here.
    has_threshold = "fee >" in (tariff.charges["rebate"].when or "")
    slack = 50 * 12 * Decimal("1.25") * Decimal("1.081") if has_threshold else 0
    for costs, names, figures in (
        (estimate.one_time, tariff.spec.one_time, fixed),
        (estimate.yearly, tariff.spec.yearly, fixed),
        (estimate.one_time.indexed or estimate.one_time, tariff.spec.one_time, indexed),
    ):
        outcomes = list(every_outcome(tariff, names, figures))
        totals = [outcome.gross for outcome in outcomes]
        assert 0 <= min(totals) - costs.gross <= slack
        assert 0 <= costs.highest - max(totals) <= slack
        assert costs.net == sum(line.amount for line in costs.lines)
        assert net(costs)[1] == sum((line.upper or line).amount for line in costs.lines)
        if figures is indexed and not estimate.one_time.indexed:
            continue  # The index moves neither end of the total, so no lines are kept for it.
        for name in names:
            found = [sum(x.amount for x in one.lines if x.id == name) for one in outcomes]
            low, high = next((line.ends for line in costs.lines if line.id == name), (0, 0))
            assert low <= min(found) <= max(found) <= high
            if name in agreed:
                assert low == high == agreed[name]
