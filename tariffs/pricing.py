"""From a tariff and a building to an estimate."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal, localcontext
from typing import Any

from tariffs.building import TYPICAL_HOUSES, Building
from tariffs.formula import factor_name
from tariffs.literals import SMALLEST
from tariffs.money import ARITHMETIC, ZERO, francs
from tariffs.problems import Problem
from tariffs.result import Block, Estimate, Figure, Indication, Line
from tariffs.sheet import Sheet
from tariffs.tariff import Tariff

_INDICATION_STEP = Decimal(100)


def price(
    tariff: Tariff, building: Building, on: date, vat_rate: Decimal, *, explained: bool = True
) -> Estimate:
    """Unless `explained`, it has the amounts alone, in half the time."""
    with localcontext(ARITHMETIC):
        sheet = Sheet(tariff, building)
        one_time = block(tariff, sheet.lines(tariff.spec.one_time, explained=explained), vat_rate)
        yearly = block(tariff, sheet.lines(tariff.spec.yearly, explained=explained), vat_rate)
        if sheet["kwh"] is None or sheet["kwh"] < SMALLEST:
            raise Problem("Must be above {limit}.", limit=0).at("kwh").in_file(tariff.file)
        return Estimate(
            **origin(tariff, on, vat_rate),
            one_time=one_time,
            yearly=yearly,
            remarks=sheet.remarks() if explained else (),
            indications=_indications(tariff, building, one_time, yearly) if explained else (),
            building=building,
            kwh=sheet["kwh"],
            options=tuple(map(sheet.figure, building.options)),
        )


def origin(tariff: Tariff, on: date, vat_rate: Decimal) -> dict[str, Any]:
    """The fields of `Costs` that say where the prices come from."""
    spec = tariff.spec
    return {
        "network": spec.network,
        "network_name": spec.name,
        "title": spec.title,
        "price_level": spec.price_level or str(spec.valid_from.year),
        "revised": tariff.valid_from if tariff.revision else None,
        "date": on,
        "vat_rate": vat_rate,
    }


def block(tariff: Tariff, lines: tuple[Line, ...], vat_rate: Decimal) -> Block:
    return Block.of(lines, vat_rate, tariff.spec.rounding.vat, tariff.spec.rounding.total)


def total(tariff: Tariff, building: Building, names: Iterable[str], **fixed: Any) -> Decimal | None:
    """The sum of some lines without VAT, or None if one is open. `fixed` overrides figures."""
    with localcontext(ARITHMETIC):
        sheet = Sheet(tariff, building)
        sheet.update(fixed)
        amounts = [sheet[name] for name in names]
        return None if None in amounts else sum(amounts, ZERO)


def offers(tariff: Tariff, building: Building, option: str) -> bool:
    with localcontext(ARITHMETIC):
        return Sheet(tariff, building).offers(option)


def derived_rates(tariff: Tariff) -> dict[str, Figure]:
    """The rules that follow from values and indices alone, such as an indexed price."""
    fixed = tariff.figures.keys() | tariff.rules.keys()
    names = [name for name in tariff.spec.rules if tariff.needs[name] <= fixed]
    with localcontext(ARITHMETIC):
        sheet = Sheet(tariff, TYPICAL_HOUSES[1])
        return {name: sheet.figure(name) for name in names if tariff.needs[name]}


def depends_on(tariff: Tariff, building: Building, name: str) -> bool:
    """Whether the price of this very building takes the figure into account."""
    with localcontext(ARITHMETIC):
        sheet = Sheet(tariff, building)
        sheet.lines(tariff.charges)
    for evaluated, branch in sheet.taken.items():
        conditions = (b.when for b in tariff.rules[evaluated].branches if b.when)
        if name in branch.formula.names or any(name in when.names for when in conditions):
            return True
    return any(rule.by == name and other in sheet for other, rule in tariff.rules.items())


def _indications(tariff: Tariff, building: Building, *blocks: Block) -> tuple[Indication, ...]:
    found = []
    for name, index in tariff.spec.indices.items():
        if tariff.constants[name] is not None:
            continue
        factor = factor_name(name)
        for costs in blocks:
            lines = [x for x in costs.lines if x.amount and factor in tariff.needs[x.id]]
            if not lines:
                continue
            amount = None
            if index.indicative:
                charges = tariff.spec.one_time if costs is blocks[0] else tariff.spec.yearly
                open_ids = {line.id for line in costs.lines if line.amount is None}
                names = [n for n in charges if factor in tariff.needs[n] and n not in open_ids]
                fixed = {factor: tariff.factor(name, index.indicative)}
                if (indexed := total(tariff, building, names, **fixed)) is not None:
                    amount = francs(indexed, _INDICATION_STEP)
            printed = sum((line.amount or ZERO for line in lines), ZERO)
            found.append(
                Indication(lines[0].label, printed, amount, index.indicative_date, index.source)
            )
    return tuple(found)
