"""What must hold of an estimate or an offer in JSON, and of any text that shows it."""

import re
from datetime import date, timedelta
from fractions import Fraction as F
from functools import partial

from tests.bot.combinations import oracle
from tests.bot.combinations.generated import number
from tests.bot.combinations.oracle import BLOCKS, DEDUCTIONS, OwnItem

_WITHIN_RANGES = (F(1, 3), F(4, 5))
# Around a turn, the rounding of each line decides by a few francs which outcome is the lowest.
_SLACK_AT_A_TURN = 4
_AMOUNT = re.compile(r"\d{1,3}(?:['’]\d{3})+(?:\.\d\d)?|\d+(?:\.\d\d)?")


def amount(text):
    return None if text is None else F(text)


def ends(block):
    return F(block["gross"]), F(block["gross_up_to"] or block["gross"])


def ends_of(outcomes):
    totals = [outcome.gross for outcome in outcomes]
    return min(totals), max(totals)


def lines_of(block, end="amount"):
    """The amounts at one end of the ranges. A clerk's own item goes by its label."""
    return {
        line["id"] if line["source"] else line["label"]: amount(line.get(end, line["amount"]))
        for line in block["lines"]
    }


def own_ends(line):
    """The least and the most of one line, which may go beyond its parts of the block's ends."""
    amounts = line.get("reach") or (line["amount"], line.get("up_to", line["amount"]))
    return min(map(F, amounts)), max(map(F, amounts))


def _known_lines(block):
    return [line for line in block["lines"] if line["amount"] is not None]


def _without_zeros(lines):
    """A line that only some outcomes have is shown as 0 in the others."""
    return {name: value for name, value in lines.items() if value != 0}


def assert_ends(found, outcomes):
    """The range contains every outcome, and is no wider than they are."""
    if not any(outcome.is_at_turn for outcome in outcomes):
        assert found == ends_of(outcomes)
        return
    low, high = found
    assert all(low <= one.gross <= high for one in outcomes if not one.is_at_turn)
    for end, expected in zip(found, ends_of(outcomes), strict=True):
        assert abs(end - expected) <= _SLACK_AT_A_TURN


def assert_block(block, outcomes):
    """Its lines add up, and each of its ends is one whole outcome, with none beyond them."""
    cheap = lines_of(block)
    assert F(block["net"]) == sum(value for value in cheap.values() if value)
    assert F(block["gross"]) == F(block["net"]) + F(block["vat"]) + F(block["rounding"])
    assert block["complete"] == (None not in cheap.values())

    assert_ends(ends(block), outcomes)
    for line, name in zip(block["lines"], cheap, strict=True):
        if line["amount"] is not None:
            least, most = own_ends(line)
            assert all(least <= one.lines.get(name, 0) <= most for one in outcomes), name
    assert {name for one in outcomes for name in _without_zeros(one.lines)} <= cheap.keys()
    if any(outcome.is_at_turn for outcome in outcomes):
        return
    low, high = ends(block)
    possible = [(_without_zeros(outcome.lines), outcome.gross) for outcome in outcomes]
    assert (_without_zeros(cheap), low) in possible
    assert (_without_zeros(lines_of(block, "up_to")), high) in possible


def assert_costs(costs, tariff, house, day, **terms):
    """`terms` are the oracle's: the day of filing, and the prices and items of an offer."""
    outcomes_on = partial(oracle.outcomes, tariff, house, **terms)
    outcomes = outcomes_on(day, within=_WITHIN_RANGES)
    assert F(costs["vat_rate"]) == oracle.vat_rate(tariff, day)
    for block in BLOCKS:
        assert_block(costs[block], outcomes[block])

    is_offer = "typed" in terms
    if not is_offer:
        indexed = F(costs["one_time"]["gross_indexed"] or costs["one_time"]["gross"])
        recent = outcomes_on(day, recent=True)["one_time"]
        _, highest = ends_of(recent)  # The JSON has only the lower end.
        assert_ends((indexed, highest), recent)
    # An offer's one-time amounts hold for as long as the offer does.
    for block in ["yearly"] if is_offer else BLOCKS:
        for later in _days_of_change(tariff, after=day):
            assert_ends(ends(_announced(costs, block, later)), outcomes_on(later)[block])


def _days_of_change(tariff, after):
    last_days = [day for day in (tariff.early_until, tariff.energy_until) if day]
    days = [day + timedelta(days=1) for day in last_days]
    days += [tariff.new_vat_from, *(day for day, _ in tariff.revisions)]
    return sorted({day for day in days if day and day > after})


def _announced(costs, block, day):
    """The block that a reader of the later changes takes to hold on that day."""
    begun = [change for change in costs["later"] if date.fromisoformat(change["from"]) <= day]
    return [costs[block], *(change[block] for change in begun if change[block])][-1]


def assert_typed_prices_hold(offer, typed):
    lines = lines_of(offer["one_time"]) | lines_of(offer["yearly"])
    assert {name: lines.get(name) for name in typed} == typed
    for block in BLOCKS:
        assert offer[block]["complete"]
        assert offer[block]["gross_up_to"] is None


def amounts_in(text):
    """Every figure in a text, wherever it stands and without its sign."""
    return {F(re.sub("['’]", "", found)) for found in _AMOUNT.findall(text)}


def assert_shows(text, amounts):
    missing = {abs(value) for value in amounts if value} - amounts_in(text)
    assert not missing, f"{[float(value) for value in missing]} not in:\n{text}"


def assert_shows_totals(text, costs):
    assert_shows(text, [*ends(costs["one_time"]), *ends(costs["yearly"])])


def assert_shows_all(text, costs):
    assert_shows_totals(text, costs)
    for block in BLOCKS:
        for line in _known_lines(costs[block]):
            assert_shows(text, own_ends(line))


def _amounts_by_line(tariff, house, day, filed, typed):
    """All that each line can come to. One that does not appear comes to 0."""
    outcomes = oracle.outcomes(tariff, house, day, filed=filed, typed=typed)
    return {
        name: {outcome.lines.get(name, 0) for outcome in outcomes[oracle.block_of(name)]}
        for name in oracle.ORDER
    }


def is_settled(amounts):
    return len(amounts) == 1 and None not in amounts


def is_offerable(tariff, house, day, filed, typed):
    return all(map(is_settled, _amounts_by_line(tariff, house, day, filed, typed).values()))


def some_typed_prices(random, tariff, house, day, filed):
    """A price for each line that is open or a range, and for some that are not."""
    typed = {}
    by_line = _amounts_by_line(tariff, house, day, filed, typed)
    for name in oracle.ORDER:
        amounts = by_line[name]
        chance = 0.6 if name == "connection_fee" else 0.2
        if amounts == {0} or (is_settled(amounts) and random.random() > chance):
            continue
        if name == "connection_fee":
            typed[name] = F(number(random, 5000, 20000))
        elif name == "energy_cost":
            typed[name] = F(number(random, 1500, 9000))
        else:
            price = F(random.choice(["0", number(random, 20, 600), number(random, 20, 600)]))
            typed[name] = -price if name in DEDUCTIONS else price
        by_line = _amounts_by_line(tariff, house, day, filed, typed)
    return typed


def some_own_items(random):
    return [
        OwnItem(label, F(number(random, 50, 900)), random.choice(BLOCKS), random.random() < 0.5)
        for label in random.sample(["Kernbohrung", "Bewilligung", "Wartung"], random.randint(0, 2))
    ]
