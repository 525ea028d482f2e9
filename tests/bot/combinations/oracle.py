"""What a generated tariff charges, worked out in fractions by the rules of docs/tariff-format.md.

It shares no code with the product. Where a price is a range or a choice is unanswered, it does
not pick the ends, but lists every outcome.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product

from tests.bot.combinations.generated import (
    CHOICES,
    INDEX_BASE,
    OPTIONAL_LINES,
    RECENT_INDEX,
    WOOD_BASE,
)

F = cache(Fraction)  # The same few figures are read many thousand times.
BLOCKS = ("one_time", "yearly")
ORDER = ("connection_fee", "base_cost", "energy_cost", *OPTIONAL_LINES)
"""Each line depends only on those before it."""
DEDUCTIONS = {"rebate", "zone_rebate", "digging", "early", "loyalty"}
RAPPEN = "0.01"
ONLY_USED_BY = {"trench": "trench", "line_price": "extra_line", "rebate_percent": "rebate"}
ABSENT = "absent"


@dataclass(frozen=True)
class Totals:
    """One outcome of a block. `lines` has net amounts, and None for an open item."""

    lines: dict
    net: Fraction
    vat: Fraction
    gross: Fraction
    is_at_turn: bool
    """Whether it lies within the rate's range, where the rebate sets in or leaves its cap."""


@dataclass(frozen=True)
class OwnItem:
    label: str
    amount: Fraction
    block: str
    taxable: bool


def rounded(amount, step=RAPPEN):
    """Halves go away from zero."""
    exact = amount / F(step)
    steps = (2 * abs(exact.numerator) + exact.denominator) // (2 * exact.denominator)
    return F(step) * (steps if exact.numerator > 0 else -steps)


def block_of(line):
    if line in OPTIONAL_LINES:
        return OPTIONAL_LINES[line][0]
    return "one_time" if line == "connection_fee" else "yearly"


def vat_rate(tariff, day):
    return F("8.8") if tariff.new_vat_from and day >= tariff.new_vat_from else F("8.1")


def prices_on(tariff, day):
    prices = dict(tariff.prices) | {"trench": ("400", "900")}
    # A price that ends does so at midnight, after all revisions up to its last day.
    changes = [(start, 0, new) for start, new in tariff.revisions if start <= day]
    if tariff.energy_until and tariff.energy_until < day:
        changes.append((tariff.energy_until, 1, {"energy_price": tariff.energy_then}))
    for _, _, new in sorted(changes, key=lambda change: change[:2]):
        prices |= new
    unused = [name for name, line in ONLY_USED_BY.items() if line not in tariff.lines]
    return prices | dict.fromkeys(unused)


def outcomes(tariff, house, day, *, filed=None, typed=None, own=(), recent=False, within=()):
    """Each block's totals for every end of each range and every choice that is not made.

    `within` has further places in the ranges to try, as shares of the way from end to end. With
    `recent`, an index that is not set stands at its recent value.
    """
    now = prices_on(tariff, day)
    then = prices_on(tariff, filed or day)
    if recent:
        for prices in (now, then):
            prices["connection_index"] = prices["connection_index"] or RECENT_INDEX
    ranges = [name for name in now if tuple in (type(now[name]), type(then[name]))]
    places = [*product((0, 1), repeat=len(ranges)), *([share] * len(ranges) for share in within)]
    given = {name: answer for name, answer in tariff.defaults.items() if answer} | house.options
    unanswered = [name for name in CHOICES if name in tariff.questions and name not in given]

    places = [dict(zip(ranges, place, strict=True)) for place in places]
    turns = [turn for shares in places for turn in _turns(tariff, house, shares, now, then)]
    if typed and "connection_fee" in typed:
        turns = []

    found = {block: [] for block in BLOCKS}
    choices = product(*(CHOICES[name] for name in unanswered))
    for shares, chosen in product(places + turns, choices):
        answers = given | dict(zip(unanswered, chosen, strict=True))
        bill = _Bill(tariff, house, answers, typed or {})
        bill.work_out(day, _at(now, shares), filed or day, _at(then, shares))
        for block in BLOCKS:
            found[block].append(_totals(tariff, day, bill.amounts, block, own, shares in turns))
    return found


def _turns(tariff, house, shares, now, then):
    """The places in the rate's range at which the total may stop rising, and be at its lowest."""
    if "rate" not in shares or "rebate" not in tariff.lines or house.new:
        return []
    of_fee = then if "connection_fee" in tariff.held else now
    bill = _Bill(tariff, house, {}, {})
    low = bill.connection_fee(_at(of_fee, shares | {"rate": 0}) | {"minimum": 0})
    high = bill.connection_fee(_at(of_fee, shares | {"rate": 1}) | {"minimum": 0})
    prices = _at(then if "rebate" in tariff.held else now, shares)
    fees = (prices["minimum"], prices["minimum"] / (1 - prices["rebate_percent"] / 100))
    return [shares | {"rate": (fee - low) / (high - low)} for fee in fees if low < fee < high]


def _at(prices, shares):
    figures = {}
    for name, price in prices.items():
        if isinstance(price, tuple):
            low, high = map(F, price)
            figures[name] = low + (high - low) * shares[name]
        else:
            figures[name] = None if price is None else F(price)
    return figures


def _with_vat(tariff, line):
    """What a net amount is multiplied by to give the line as the tariff prints it."""
    if line == "deposit" or not tariff.vat_included:
        return F(1)
    return 1 + F(tariff.vat_included) / 100


class _Bill:
    """The lines as the tariff prints them, with any VAT that is included."""

    def __init__(self, tariff, house, answers, typed):
        self.tariff = tariff
        self.house = house
        self.answers = answers
        self.typed = typed
        self.amounts = {}
        self.unrounded_fee = None

    def work_out(self, day, prices, filed, prices_then):
        for line in ORDER:
            if line in OPTIONAL_LINES and line not in self.tariff.lines:
                continue
            if line in self.typed:
                amount = rounded(self.typed[line] * _with_vat(self.tariff, line))
                self.amounts[line] = amount
            else:
                is_held = line in self.tariff.held
                amount = self.by_tariff(line, *((filed, prices_then) if is_held else (day, prices)))
                if amount is not ABSENT:
                    self.amounts[line] = amount and rounded(amount, self.tariff.line_step)
            if line == "connection_fee":
                self.unrounded_fee = amount

    def by_tariff(self, line, day, prices):
        house = self.house
        fee = self.amounts.get("connection_fee")
        zone = self.answers.get("zone")
        match line:
            case "connection_fee":
                return self.connection_fee(prices)
            case "base_cost":
                return self.base_cost(prices)
            case "energy_cost":
                return self.energy_cost(prices)
            case "rebate":
                return self.rebate(prices)
            case "extra_line":
                return self.extra_line(prices)
            case "planning":
                extra = self.amounts.get("extra_line", 0)
                return None if extra is None else (fee + extra) * F(3, 100)
            case "zone_rebate" if zone == "village":
                return -fee * F(8, 100)
            case "trench":
                return prices[f"zone.{zone}"] + prices["trench"]
            case "further_stations" if "stations" not in self.answers:
                return None
            case "further_stations" if self.answers["stations"] != "1":
                return (F(self.answers["stations"]) - 1) * 1250
            case "digging" if "dug" in house.options:
                return -F(house.options["dug"]) * 35
            case "early" if day <= self.tariff.early_until:
                return F(-750)
            case "deposit":
                return F(1500)
            case "meter_rent":
                return prices[f"meter.{self.answers['meter']}"]
            case "pumping" if zone != "hill":
                return self.amounts["base_cost"] * F(6, 100)
            case "loyalty":
                return -(self.amounts["base_cost"] + self.amounts["energy_cost"]) * F(2, 100)
        return ABSENT

    def connection_fee(self, prices):
        kw = F(self.house.kw)
        index = prices["connection_index"]
        rate = prices["rate"]
        if self.tariff.has_index and index and abs(index - F(INDEX_BASE)) > self.tariff.threshold:
            rate *= index / F(INDEX_BASE)
        if kw <= 20:
            return max(kw * rate, prices["minimum"])
        return (10 + kw / 2) * rate

    def rebate(self, prices):
        fee = self.unrounded_fee if self.tariff.fee_is_a_rule else self.amounts["connection_fee"]
        if self.house.new or fee <= prices["minimum"]:
            return ABSENT
        return -min(fee * prices["rebate_percent"] / 100, fee - prices["minimum"])

    def extra_line(self, prices):
        if self.house.line is None:
            return None
        metres = F(self.house.line) - 15
        if metres <= 0:
            return ABSENT
        return prices["line_price"] and metres * prices["line_price"]

    def base_cost(self, prices):
        amount = F(self.house.kw) * prices["base_price"]
        if self.tariff.has_wood_index and prices["wood_index"]:
            return amount * (F("0.4") + F("0.6") * prices["wood_index"] / F(WOOD_BASE))
        return amount

    def energy_cost(self, prices):
        house = self.house
        kwh = F(house.kwh or F(house.kw) * (2000 if house.hot_water else 1600))
        winter = prices["winter_share"] / 100 if self.tariff.has_seasons else 1
        return kwh * (winter * prices["energy_price"] + (1 - winter) * prices["summer_price"]) / 100


def _totals(tariff, day, printed, block, own, is_at_turn):
    rate = vat_rate(tariff, day)
    keeps_printed_prices = tariff.vat_included and F(tariff.vat_included) == rate
    lines = {}
    taxable = 0
    vat_as_printed = 0
    for line, amount in printed.items():
        if block_of(line) != block:
            continue
        lines[line] = amount and rounded(amount / _with_vat(tariff, line))
        if amount is None or line == "deposit":
            continue
        if keeps_printed_prices:
            vat_as_printed += amount - lines[line]
        else:
            taxable += lines[line]
    for item in own:
        if item.block == block:
            lines[item.label] = item.amount
            taxable += item.amount if item.taxable else 0
    net = sum(amount for amount in lines.values() if amount)
    vat = rounded(taxable * rate / 100) + vat_as_printed
    return Totals(lines, net, vat, rounded(net + vat, tariff.total_step), is_at_turn)
