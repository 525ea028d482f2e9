"""Whether prices, and what ordinary buildings pay by them, are of a size that occurs at all.

The limits are wide on purpose: they tell a slip by a multiple, not a dear network from a cheap one.
Each check yields the name of a value or a line, and what is odd about it.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal, localcontext

from tariffs.building import EXISTING_HOUSE, Building
from tariffs.literals import Range
from tariffs.money import ARITHMETIC, HUNDRED, ONE, ZERO, InUnit, rounded, without_trailing_zeros
from tariffs.problems import Phrase, Problem
from tariffs.sheet import Sheet
from tariffs.tariff import Tariff
from tariffs.trials import ordinary_house, trial_buildings
from tariffs.units import ENERGY, FRANCS, LENGTH, POWER, read_unit

Findings = Iterator[tuple[str, Phrase]]


@dataclass(frozen=True)
class _Usual:
    least: int
    most: int

    def __contains__(self, value: Decimal) -> bool:
        return self.least <= value <= self.most


_RAPPEN_FOR_HEAT = _Usual(2, 45)
_RAPPEN_FOR_A_LEVY = _Usual(0, _RAPPEN_FOR_HEAT.most)
_RAPPEN_ALL_IN = _Usual(3, 60)
_FRANCS_PER_METRE = _Usual(30, 10_000)
_FRANCS_PER_KW = _Usual(3, 10_000)
_WINTER_PERCENT = _Usual(20, 100)

# A tariff that hardly charges by the kWh still comes to this many Rappen a kWh in all.
_LEAST_RAPPEN_IF_FLAT = 8
# Above this load, heat may be cheap by a rebate for large customers.
_MOST_KW_WITHOUT_REBATE = 50
# Below this load, a flat yearly fee may come to a lot for each kW.
_LEAST_KW_FOR_RATE_PER_KW = 30
_MOST_YEARLY_PER_KW = 500
_MOST_ONE_TIME_FLAT = 30_000
_MOST_ONE_TIME_PER_KW = 3_000
_SMALLEST_LINE = 15
_SMALLEST_ONE_TIME_TOTAL = 200
# Both lengths are beyond what any fee includes.
_LONG_LINE = Decimal(200)
_LONGER_LINE = Decimal(300)
# The upper end of a range is less than this many times its lower end.
_WIDEST_RANGE = 8
# A rebate is at least the largest fee divided by this.
_SMALLEST_REBATE_DIVISOR = 200

HEAT = re.compile(
    r"energy_(price|cost)|(wärme|arbeits|energie|winter|sommer)(preis|bezug|kosten|tarif)"
    r"|(prix|prezzo) (de l|del)",
    re.IGNORECASE,
)
_LEVY = re.compile(r"abgabe|zuschlag|rabatt|co2|taxe|tassa|levy", re.IGNORECASE)


def label_in_all_languages(tariff: Tariff, name: str) -> str:
    label, _ = tariff.labels[name]
    return label if isinstance(label, str) else " · ".join(label.values())


def numbers_of_value(tariff: Tariff, name: str) -> Iterator[Decimal]:
    """The value's number or both ends of its range, now and after its last day."""
    for price in (tariff.prices[name], tariff.spec.values[name].then):
        if isinstance(price, Range):
            yield from price
        elif isinstance(price, Decimal):
            yield price


def of_values(tariff: Tariff) -> Findings:
    """The values that are far from what is usual in their unit."""
    for name, entry in tariff.spec.values.items():
        expected = _expected(tariff, name)
        if expected is None:
            continue
        usual, scale = expected
        for value in numbers_of_value(tariff, name):
            if value and abs(value) * scale not in usual:
                message = Phrase(
                    "{value} {unit} is far from the usual {low} to {high}. Check the unit and the "
                    "decimal point.",
                    value=InUnit(value, entry.unit),
                    unit=entry.unit,
                    low=InUnit(without_trailing_zeros(rounded(usual.least / scale)), entry.unit),
                    high=InUnit(without_trailing_zeros(rounded(usual.most / scale)), entry.unit),
                )
                yield name, message


def _expected(tariff: Tariff, name: str) -> tuple[_Usual, Decimal] | None:
    """What is usual for a value, and the factor that converts the value into that unit."""
    if name == "winter_share" and tariff.uses("winter_kwh"):
        return _WINTER_PERCENT, ONE
    unit = read_unit(tariff.unit_of(name))
    size = Decimal(unit.size.numerator) / unit.size.denominator
    is_yearly = any(name in tariff.needs[line] for line in tariff.spec.yearly)
    if unit.measures == (FRANCS, POWER):
        return _FRANCS_PER_KW, size
    if unit.measures == (FRANCS, LENGTH) and not is_yearly:
        return _FRANCS_PER_METRE, size
    if unit.measures == (FRANCS, ENERGY) and is_yearly:
        usual = _RAPPEN_FOR_HEAT if _is_heat(tariff, name) else _RAPPEN_FOR_A_LEVY
        return usual, HUNDRED * size
    return None


def _is_heat(tariff: Tariff, name: str) -> bool:
    """Whether the name or the label says that this is the price of the heat itself."""
    text = f"{name} {label_in_all_languages(tariff, name)}"
    return bool(HEAT.search(text)) and not _LEVY.search(text)


def of_lines(tariff: Tariff) -> list[tuple[str, Phrase]]:
    """The lines that come to an unusual amount for an ordinary building."""
    found: list[tuple[str, Phrase]] = []
    for house in trial_buildings(tariff):
        # A formula that fails is reported by `check.py`.
        with suppress(Problem), localcontext(ARITHMETIC):
            amounts = _known_amounts(tariff, house)
            found += [
                *_of_one_time_lines(tariff, house, amounts),
                *_of_metres(tariff, house),
                *_of_yearly_lines(tariff, house, amounts),
            ]
    return found


def _known_amounts(tariff: Tariff, house: Building, **changes: Decimal) -> dict[str, Decimal]:
    """The lines that are not open, as their formulas give them at the upper end of each range."""
    sheet = Sheet.of(tariff, house, {name: ends.high for name, ends in tariff.ranges.items()})
    sheet.update(changes)
    names = [*tariff.spec.one_time, *tariff.spec.yearly]
    return {name: sheet[name] for name in names if sheet[name] is not None}


def _unusual_amount(house: Building, amount: Decimal) -> Phrase:
    return Phrase(
        "For a building of {kw} kW this comes to CHF {amount}, which is far from what is usual. "
        "Are Rappen, MWh and months converted?",
        kw=house.kw,
        amount=InUnit(amount, "CHF"),
    )


def _largest(amounts: dict[str, Decimal]) -> str:
    return max(amounts, key=lambda name: abs(amounts[name]))


def _is_tiny(house: Building, amount: Decimal) -> bool:
    return house.kw == EXISTING_HOUSE.kw and 0 < abs(amount) < _SMALLEST_LINE


def _of_one_time_lines(tariff: Tariff, house: Building, amounts: dict[str, Decimal]) -> Findings:
    lines = {name: amounts[name] for name in tariff.spec.one_time if name in amounts}
    is_complete = len(lines) == len(tariff.spec.one_time)
    all_are_tiny = (
        is_complete
        and house.kw == EXISTING_HOUSE.kw
        and sum(map(abs, lines.values())) < _SMALLEST_ONE_TIME_TOTAL
    )
    most = _MOST_ONE_TIME_FLAT + _MOST_ONE_TIME_PER_KW * house.kw
    for name, amount in lines.items():
        # A rebate that stops at a minimum fee may well come to next to nothing.
        is_tiny = _is_tiny(house, amount) and not (amount < 0 and _is_capped(tariff, name))
        if abs(amount) > most or is_tiny or (amount and all_are_tiny):
            yield name, _unusual_amount(house, amount)


def _of_metres(tariff: Tariff, house: Building) -> Findings:
    near = _known_amounts(tariff, house, line=_LONG_LINE)
    far = _known_amounts(tariff, house, line=_LONGER_LINE)
    per_metre = {
        name: (far[name] - near[name]) / (_LONGER_LINE - _LONG_LINE)
        for name in tariff.spec.one_time
        if name in near and name in far
    }
    total = sum(per_metre.values(), ZERO)
    if total and total not in _FRANCS_PER_METRE:
        message = Phrase(
            "A metre of line costs CHF {amount}, which is far from what is usual.",
            amount=InUnit(rounded(total), "CHF"),
        )
        yield _largest(per_metre), message


def _of_yearly_lines(tariff: Tariff, house: Building, amounts: dict[str, Decimal]) -> Findings:
    """At most one line is named, since a slip in one makes the total odd too."""
    bill = _YearlyBill(tariff, house, amounts)
    name = bill.odd_line_by_heat() or bill.odd_other_line() or bill.line_behind_odd_total()
    if name:
        yield name, _unusual_amount(house, amounts[name])


class _YearlyBill:
    """What one building pays in a year. Each method gives the name of an odd line, or None."""

    def __init__(self, tariff: Tariff, house: Building, amounts: dict[str, Decimal]) -> None:
        self._tariff = tariff
        self._house = house
        self._lines = {name: amounts[name] for name in tariff.spec.yearly if name in amounts}
        self._is_complete = len(self._lines) == len(tariff.spec.yearly)
        kwh = Sheet.of(tariff, house)["kwh"]
        # The lines that are charged by the kWh are those that change when the heat is doubled.
        doubled = _known_amounts(tariff, house, kwh=2 * kwh)
        self._rappen_per_kwh = {
            name: (doubled[name] - amount) * HUNDRED / kwh
            for name, amount in self._lines.items()
            if name in doubled and doubled[name] != amount
        }
        self._rappen_all_in = sum(self._lines.values()) * HUNDRED / kwh

    def odd_line_by_heat(self) -> str | None:
        if not self._rappen_per_kwh:
            return None
        rappen = sum(self._rappen_per_kwh.values())
        if rappen > _RAPPEN_FOR_HEAT.most:
            return _largest(self._rappen_per_kwh)
        can_tell = self._is_complete and self._house.kw <= _MOST_KW_WITHOUT_REBATE
        if rappen >= _RAPPEN_FOR_HEAT.least or not can_tell:
            return None
        for name in self._rappen_per_kwh:
            if _is_heat(self._tariff, name):
                return name
        if self._rappen_all_in < _LEAST_RAPPEN_IF_FLAT:
            return _largest(self._rappen_per_kwh)
        return None

    def odd_other_line(self) -> str | None:
        kw = self._house.kw
        for name, amount in self._lines.items():
            is_huge = kw >= _LEAST_KW_FOR_RATE_PER_KW and amount > _MOST_YEARLY_PER_KW * kw
            if name not in self._rappen_per_kwh and (is_huge or _is_tiny(self._house, amount)):
                return name
        return None

    def line_behind_odd_total(self) -> str | None:
        can_tell = self._is_complete and self._house.kw >= EXISTING_HOUSE.kw
        if can_tell and self._rappen_all_in not in _RAPPEN_ALL_IN:
            return _largest(self._lines)
        return None


def of_ranges(tariff: Tariff) -> Findings:
    """The ranges that span a multiple. One within a formula counts for the first rule with it."""
    for name, (low, high) in tariff.ranges.items():
        if not low or high / low < _WIDEST_RANGE:
            continue
        place = name
        if name not in tariff.spec.values:
            place = next(user for user, rule in tariff.rules.items() if name in rule.names)
        yield place, Phrase("{low} to {high} is a very wide range.", low=low, high=high)


def of_deductions(tariff: Tariff) -> Findings:
    """A rebate of next to nothing, and a subsidy above all costs."""
    spec = tariff.spec
    house = ordinary_house(tariff)
    with suppress(Problem):
        sheet = Sheet.of(tariff, house)
        one_time = {name: sheet[name] or ZERO for name in spec.one_time}
        all_costs = sum(one_time.values()) + sum(sheet[name] or ZERO for name in spec.third_party)
        smallest_rebate = max(one_time.values()) / _SMALLEST_REBATE_DIVISOR
        for name, amount in one_time.items():
            if 0 < -amount < smallest_rebate and not _is_capped(tariff, name):
                yield name, _unusual_amount(house, amount)
        # Without what is paid to others, the costs that a subsidy is meant for are not known.
        if spec.third_party:
            for name in spec.subsidies:
                if sheet[name] is not None and sheet[name] > all_costs:
                    yield name, _unusual_amount(house, sheet[name])


def _is_capped(tariff: Tariff, line: str) -> bool:
    return "min(" in str(tariff.rules[line].spec)
