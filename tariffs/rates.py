"""The prices in force that follow from a tariff's values and indices, whatever the building."""

from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal, localcontext
from itertools import product

from tariffs.building import EXISTING_HOUSE, TYPICAL_HOUSES, Building
from tariffs.itemising import Itemiser
from tariffs.money import ARITHMETIC, ONE, RAPPEN, ZERO, rounded
from tariffs.problems import Problem
from tariffs.result import Figure
from tariffs.sheet import Fixed, Sheet
from tariffs.tariff import Tariff

# A price that is multiplied by this is beyond any minimum, and any rounding to the Rappen.
_MAGNIFICATION = 10_000
_STEP_BELOW_ONE_FRANC = Decimal("0.0001")


def derived_rates(tariff: Tariff) -> dict[str, Figure]:
    """The rules that follow from values and indices alone, such as an indexed price."""
    same_for_all = tariff.figures.keys() | tariff.rules.keys()
    needs = tariff.needs
    names = [name for name in tariff.spec.rules if needs[name] and needs[name] <= same_for_all]
    with localcontext(ARITHMETIC):
        itemiser = Itemiser(*_at_ends_of_ranges(tariff))
        return {name: itemiser.figure(name) for name in names}


def _at_ends_of_ranges(tariff: Tariff) -> tuple[Sheet, Sheet]:
    """A house with each range at the end that is cheap by itself, and with each at its other end.

    Stored fingerprints hold the derived rates as the first of these sheets has them.
    """
    cheap = {}
    dear = {}
    for name, ends in tariff.ranges.items():
        is_rebate = _section_totals(tariff, {name: ends.high}) < _section_totals(tariff, {})
        cheap[name] = ends.high if is_rebate else ends.low
        dear[name] = ends.low if is_rebate else ends.high
    return Sheet.of(tariff, EXISTING_HOUSE, cheap), Sheet.of(tariff, EXISTING_HOUSE, dear)


def _section_totals(tariff: Tariff, fixed: Fixed) -> list[Decimal]:
    sheet = Sheet.of(tariff, EXISTING_HOUSE, fixed)
    spec = tariff.spec
    sections = (spec.one_time, spec.yearly, spec.third_party, spec.subsidies)
    return [sum((sheet[name] or ZERO for name in names), ZERO) for names in sections]


def indexed_price(tariff: Tariff, name: str) -> Decimal | None:
    """What a value comes to with the indices that are set, or None if they do not move it.

    A formula may index a value in any way, so this is found by trying: doubling the value adds
    so much more to a line with the indices than it does without them.
    """
    value = tariff.constants[name]
    at_base = {factor: ONE for factor in tariff.index_of_factor if tariff.constants[factor] != ONE}
    if not value:
        return None
    lines = [
        line
        for line in tariff.charges
        if name in tariff.needs[line] and not tariff.needs[line].isdisjoint(at_base)
    ]
    large = value * _MAGNIFICATION
    for line, house in product(lines, reversed(TYPICAL_HOUSES)):
        with suppress(Problem, ArithmeticError), localcontext(ARITHMETIC):
            indexed = _rise(tariff, house, line, {name: large}, {name: 2 * large})
            printed = _rise(
                tariff, house, line, at_base | {name: large}, at_base | {name: 2 * large}
            )
            if indexed is None or printed is None:
                continue
            if indexed == printed:
                return None
            step = RAPPEN if value >= ONE else _STEP_BELOW_ONE_FRANC
            return rounded(value * indexed / printed, step)
    return None


def _rise(
    tariff: Tariff,
    house: Building,
    line: str,
    before: Mapping[str, Decimal],
    after: Mapping[str, Decimal],
) -> Decimal | None:
    """How much the line rises from one set of figures to the other, or None if it is open."""
    old: Decimal | None = Sheet.of(tariff, house, before)[line]
    new: Decimal | None = Sheet.of(tariff, house, after)[line]
    if old is None or new is None:
        return None
    return new - old
