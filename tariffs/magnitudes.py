"""Whether prices, and what ordinary buildings pay by them, are of a size that occurs at all.

The limits are wide on purpose: they tell a slip by a multiple, not a dear network from a cheap one.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal, localcontext

from tariffs.building import TYPICAL_HOUSES, Building
from tariffs.literals import Range
from tariffs.money import ARITHMETIC, ZERO, InUnit, rounded
from tariffs.problems import Phrase, Problem
from tariffs.sheet import Sheet
from tariffs.tariff import Tariff
from tariffs.units import read_unit

Findings = Iterator[tuple[str, Phrase]]

_HEAT_RAPPEN = (2, 45)
_ALL_IN_RAPPEN = (3, 60)
_FLAT_RAPPEN = 8  # a tariff that hardly charges by the kWh comes to at least this in all
_PER_METRE = (30, 10_000)
_PER_KW = (3, 10_000)
_YEARLY_PER_KW = 500
_ONE_TIME = (30_000, 3_000)  # at most so much, and so much more for each kW
_SMALLEST_LINE, _SMALLEST_FEE = 15, 200
_LOADS = (12, 6, 30, 50, 120, 250, 600)
_HEAT = re.compile(
    r"energy_(price|cost)|(wärme|arbeits|energie|winter|sommer)(preis|bezug|kosten|tarif)"
    r"|(prix|prezzo) (de l|del)",
    re.IGNORECASE,
)
_LEVY = re.compile(r"abgabe|zuschlag|rabatt|co2|taxe|tassa|levy", re.IGNORECASE)


def words(tariff: Tariff, name: str) -> str:
    label = tariff.labels[name][0]
    return label if isinstance(label, str) else " · ".join(label.values())


def _is_heat(tariff: Tariff, name: str) -> bool:
    text = f"{name} {words(tariff, name)}"
    return bool(_HEAT.search(text)) and not _LEVY.search(text)


def ends(tariff: Tariff, name: str) -> list[Decimal]:
    """The figures of a value, also those that it takes after its last day."""
    prices = tariff.prices[name], tariff.spec.values[name].then
    figures = (end for price in prices for end in (price if isinstance(price, Range) else [price]))
    return [end for end in figures if isinstance(end, Decimal)]


def of_values(tariff: Tariff) -> Findings:
    for name, entry in tariff.spec.values.items():
        unit = read_unit(entry.unit)
        size = Decimal(unit.size.numerator) / unit.size.denominator
        yearly = any(name in tariff.needs[line] for line in tariff.spec.yearly)
        limits = {("F", "L"): _PER_METRE if not yearly else None, ("F", "P"): _PER_KW}.get(
            unit.measures
        )
        if unit.measures == ("F", "HP") and yearly:
            size, limits = 100 * size, (_HEAT_RAPPEN[0] * _is_heat(tariff, name), _HEAT_RAPPEN[1])
        if name == "winter_share" and tariff.uses("winter_kwh"):
            size, limits = Decimal(1), (20, 100)
        for value in ends(tariff, name) if limits else ():
            if limits and value and not limits[0] <= abs(value) * size <= limits[1]:
                low, high = (rounded(limit / size).normalize() + 0 for limit in limits)
                message = Phrase(
                    "{value} {unit} is far from the usual {low} to {high}. Check the unit and the "
                    "decimal point.",
                    value=InUnit(value, entry.unit),
                    unit=entry.unit,
                    low=InUnit(low, entry.unit),
                    high=InUnit(high, entry.unit),
                )
                yield name, message


def trials(tariff: Tariff) -> Iterator[Building]:
    """Ordinary buildings of many sizes, and a house for each choice of the tariff's questions."""
    options = {name: o for name, o in tariff.spec.options.items() if not o.when}
    answers = {
        name: o.choices[0].answer if o.choices else max(o.min, min(o.max, Decimal(1)))
        for name, o in options.items()
        if o.default is None and o.ask
    }
    house = replace(TYPICAL_HOUSES[1], options=answers)
    for kw in _LOADS:
        yield replace(house, kw=Decimal(kw), kind="multi-family" if kw > 12 else house.kind)
    yield replace(house, new=True)
    yield replace(house, kind="commercial", kw=Decimal(50), water=Decimal(2000))
    for name, option in options.items():
        for answer in [c.answer for c in option.choices] or [option.min] * bool(option.min):
            yield replace(house, options={**answers, name: answer})


def _amounts(tariff: Tariff, house: Building, **changes: Decimal) -> dict[str, Decimal]:
    """The known ones, as their formulas give them."""
    sheet = Sheet.of(tariff, house, {name: ends.high for name, ends in tariff.ranges.items()})
    sheet.update(changes)
    names = [*tariff.spec.one_time, *tariff.spec.yearly]
    return {name: amount for name in names if (amount := sheet[name]) is not None}


def pays(house: Building, amount: Decimal) -> Phrase:
    return Phrase(
        "For a building of {kw} kW this comes to CHF {amount}, which is far from what is usual. "
        "Are Rappen, MWh and months converted?",
        kw=house.kw,
        amount=InUnit(amount, "CHF"),
    )


def _yearly(tariff: Tariff, house: Building, amounts: dict[str, Decimal]) -> Findings:
    lines = {name: amounts[name] for name in tariff.spec.yearly if name in amounts}
    kwh = Sheet.of(tariff, house)["kwh"]
    doubled = _amounts(tariff, house, kwh=2 * kwh)
    per_kwh = {n: (doubled[n] - a) * 100 / kwh for n, a in lines.items() if doubled.get(n, a) != a}
    all_in, complete = sum(lines.values()) * 100 / kwh, len(lines) == len(tariff.spec.yearly)
    if per_kwh:
        name, rappen = max(per_kwh, key=lambda n: abs(per_kwh[n])), sum(per_kwh.values())
        name = next((n for n in per_kwh if _is_heat(tariff, n) and rappen < _HEAT_RAPPEN[0]), name)
        is_low = rappen < _HEAT_RAPPEN[0] and (all_in < _FLAT_RAPPEN or _is_heat(tariff, name))
        if (is_low and complete and house.kw <= 50) or rappen > _HEAT_RAPPEN[1]:
            yield name, pays(house, lines[name])
            return
    for name, amount in lines.items():
        too_much = house.kw >= 30 and amount > _YEARLY_PER_KW * house.kw
        too_little = house.kw == _LOADS[0] and 0 < abs(amount) < _SMALLEST_LINE
        if name not in per_kwh and (too_much or too_little):
            yield name, pays(house, amount)
            return
    if complete and house.kw >= _LOADS[0] and not _ALL_IN_RAPPEN[0] <= all_in <= _ALL_IN_RAPPEN[1]:
        name = max(lines, key=lambda n: abs(lines[n]))
        yield name, pays(house, lines[name])


def _one_time(tariff: Tariff, house: Building, amounts: dict[str, Decimal]) -> Findings:
    lines = {name: amounts[name] for name in tariff.spec.one_time if name in amounts}
    whole = sum(map(abs, lines.values())) * (len(lines) == len(tariff.spec.one_time))
    for name, amount in lines.items():
        too_little = 0 < abs(amount) < _SMALLEST_LINE or (amount and 0 < whole < _SMALLEST_FEE)
        if abs(amount) > _ONE_TIME[0] + _ONE_TIME[1] * house.kw or (
            too_little and house.kw == _LOADS[0]
        ):
            yield name, pays(house, amount)
    near, far = (_amounts(tariff, house, line=Decimal(metres)) for metres in (200, 300))
    per_metre = {
        n: (far[n] - near[n]) / 100 for n in tariff.spec.one_time if n in near and n in far
    }
    if (francs := sum(per_metre.values(), ZERO)) and not _PER_METRE[0] <= francs <= _PER_METRE[1]:
        message = Phrase(
            "A metre of line costs CHF {amount}, which is far from what is usual.",
            amount=InUnit(rounded(francs), "CHF"),
        )
        yield max(per_metre, key=lambda name: abs(per_metre[name])), message


def of_lines(tariff: Tariff) -> list[tuple[str, Phrase]]:
    found: list[tuple[str, Phrase]] = []
    for house in trials(tariff):
        with suppress(Problem), localcontext(ARITHMETIC):  # `tariffs check` reports that
            amounts = _amounts(tariff, house)
            found += [*_one_time(tariff, house, amounts), *_yearly(tariff, house, amounts)]
    return found
