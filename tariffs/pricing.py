"""From a tariff and a building to an estimate."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal, localcontext
from itertools import product
from typing import Any

from tariffs.building import TYPICAL_HOUSES, Building
from tariffs.formula import factor_name
from tariffs.literals import SMALLEST
from tariffs.money import ARITHMETIC, ONE, RAPPEN, ZERO, francs, rounded
from tariffs.problems import Problem
from tariffs.result import Block, Estimate, Figure, Indication, Line
from tariffs.sheet import Sheet
from tariffs.tariff import Tariff

_INDICATION_STEP = Decimal(100)


def _sheet(tariff: Tariff, building: Building, fixed: Mapping[str, Decimal] | None = None) -> Sheet:
    """Each range is tried by itself: of a rebate, it is the upper end that is cheap."""
    if not tariff.ranges:
        return Sheet(tariff, building, fixed)
    spec, cheap, dear = tariff.spec, dict(fixed or {}), dict(fixed or {})

    def sums(**ends: Decimal) -> list[Decimal]:
        trial = Sheet(tariff, building, {**(fixed or {}), **ends})
        blocks = spec.one_time, spec.yearly, spec.third_party, spec.subsidies
        return [sum((trial[name] or ZERO for name in names), ZERO) for names in blocks]

    at_low = sums()
    for name, (low, high) in tariff.ranges.items():
        cheap[name], dear[name] = (high, low) if sums(**{name: high}) < at_low else (low, high)
    sheet = Sheet(tariff, building, cheap)
    sheet.dear = Sheet(tariff, building, dear)
    return sheet


def _blocks(
    sheet: Sheet,
    building: Building,
    vat_rate: Decimal,
    explained: bool,
    fixed: Mapping[str, Decimal],
) -> Iterator[Block]:
    tariff = sheet.tariff
    recent = {
        factor_name(name): tariff.factor(name, index.indicative)
        for name, index in tariff.spec.indices.items()
        if index.indicative and tariff.constants[name] is None
    }
    for names in tariff.spec.one_time, tariff.spec.yearly:
        lines, indexed = sheet.lines(names, explained=explained), None
        if recent and any(not tariff.needs[name].isdisjoint(recent) for name in names):
            indexed = _sheet(tariff, building, {**recent, **fixed}).lines(names, explained=False)
        yield block(tariff, lines, vat_rate, indexed)


def price(
    tariff: Tariff,
    building: Building,
    on: date,
    vat_rate: Decimal,
    *,
    explained: bool = True,
    agreed: Mapping[str, Decimal] | None = None,
) -> Estimate:
    """Unless `explained`, it has the operator's amounts alone, in half the time.

    `agreed` has net amounts that take the place of lines' formulas.
    """
    with localcontext(ARITHMETIC):
        fixed = {
            name: francs(net * (1 + (tariff.vat_included(name) or ZERO) / 100))
            for name, net in (agreed or {}).items()
            if name in tariff.charges
        }
        sheet = _sheet(tariff, building, fixed)
        one_time, yearly = _blocks(sheet, building, vat_rate, explained, fixed)
        if sheet["kwh"] is None or sheet["kwh"] < SMALLEST:
            raise Problem("Must be above {limit}.", limit=0).at("kwh").in_file(tariff.file)
        third_party, subsidies = (
            Block.of(lines, ZERO) if explained and names and (lines := sheet.lines(names)) else None
            for names in (tariff.spec.third_party, tariff.spec.subsidies)
        )
        return Estimate(
            **origin(tariff, on, vat_rate),
            one_time=one_time,
            yearly=yearly,
            remarks=sheet.remarks() if explained else (),
            indications=_indications(tariff, building, one_time, yearly) if explained else (),
            building=building,
            kwh=sheet["kwh"],
            options=tuple(map(sheet.answer, building.options)),
            third_party=third_party,
            subsidies=subsidies,
        )


def origin(tariff: Tariff, on: date, vat_rate: Decimal) -> dict[str, Any]:
    """The fields of `Costs` that say where the prices come from."""
    spec = tariff.spec
    return {
        "network": spec.network,
        "network_name": spec.name,
        "title": spec.title,
        "price_level": spec.price_level or str(spec.valid_from.year),
        "revised": tariff.revised_on,
        "language": spec.language,
        "date": on,
        "vat_rate": vat_rate,
    }


def block(
    tariff: Tariff,
    lines: tuple[Line, ...],
    vat_rate: Decimal,
    indexed: tuple[Line, ...] | None = None,
) -> Block:
    steps = tariff.spec.rounding
    found = Block.of(lines, vat_rate, steps.vat, steps.total)
    if indexed and (recent := block(tariff, indexed, vat_rate)).outcome != found.outcome:
        return Block(lines, found.net, found.vat, found.gross, found.upper, recent)
    return found


def with_held_lines(tariff: Tariff, estimate: Estimate, at_filing: Estimate) -> Estimate:
    """With the one-time lines that the filing date decides as they were then."""
    held, order = tariff.spec.changes.filing_date_decides, list(tariff.spec.one_time)

    def mixed(now: Block, then: Block) -> tuple[Line, ...]:
        lines = [x for x in then.lines if x.id in held] + [x for x in now.lines if x.id not in held]
        return tuple(sorted(lines, key=lambda line: order.index(line.id)))

    now, then = estimate.one_time, at_filing.one_time
    indexed = mixed(now.indexed or now, then.indexed or then)
    labels = [line.label for line in (*now.lines, *then.lines) if line.id in held]
    indications = (
        *(item for item in at_filing.indications if item.label in labels),
        *(item for item in estimate.indications if item.label not in labels),
    )
    one_time = block(tariff, mixed(now, then), estimate.vat_rate, indexed)
    return replace(estimate, one_time=one_time, indications=indications)


def total(tariff: Tariff, building: Building, names: Iterable[str], **fixed: Any) -> Decimal | None:
    """The sum of some lines without VAT, or None if one is open. `fixed` overrides figures."""
    with localcontext(ARITHMETIC):
        amounts = list(map(_sheet(tariff, building, fixed).net, names))
        return None if None in amounts else sum(filter(None, amounts), ZERO)


def figure(tariff: Tariff, building: Building, name: str) -> Figure:
    """As its formula gives it."""
    with localcontext(ARITHMETIC):
        return _sheet(tariff, building).figure(name)


def offers(tariff: Tariff, building: Building, option: str) -> bool:
    with localcontext(ARITHMETIC):
        return Sheet(tariff, building).offers(option)


def derived_rates(tariff: Tariff) -> dict[str, Figure]:
    """The rules that follow from values and indices alone, such as an indexed price."""
    fixed = tariff.figures.keys() | tariff.rules.keys()
    names = [name for name in tariff.spec.rules if tariff.needs[name] <= fixed]
    with localcontext(ARITHMETIC):
        sheet = _sheet(tariff, TYPICAL_HOUSES[1])
        return {name: sheet.figure(name) for name in names if tariff.needs[name]}


def indexed_price(tariff: Tariff, name: str) -> Decimal | None:
    """What a value comes to with the indices that are set, if they move it.

    It is found by trying: doubling the value adds so much more to a line with them than without.
    """
    value = tariff.constants[name]
    factors = {f: ONE for f in map(factor_name, tariff.spec.indices) if tariff.constants[f] != 1}
    for line, house in product(tariff.charges, TYPICAL_HOUSES[::-1]) if value and factors else ():
        if value and name in tariff.needs[line] and not tariff.needs[line].isdisjoint(factors):
            large = value * 10**4  # beyond any minimum, and any rounding to the Rappen
            with suppress(Problem, TypeError, ArithmeticError), localcontext(ARITHMETIC):
                moved, still = (
                    Sheet(tariff, house, {**f, name: 2 * large})[line]
                    - Sheet(tariff, house, {**f, name: large})[line]
                    for f in ({}, factors)
                )
                step = RAPPEN if value >= 1 else RAPPEN / 100
                return rounded(value * moved / still, step) if moved != still else None
    return None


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
