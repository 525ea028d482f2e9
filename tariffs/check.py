"""Checks on a tariff that loads: do its examples hold, and do its prices behave?"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from itertools import pairwise, product

from tariffs.building import KINDS, MAX_KW, TYPICAL_HOUSES, Building
from tariffs.catalogue import Catalogue
from tariffs.formula import factor_name
from tariffs.literals import read_number
from tariffs.money import ARITHMETIC, ZERO, InUnit, rounded
from tariffs.pricing import price, total
from tariffs.problems import Phrase, Problem, unknown_name
from tariffs.result import Estimate, Span
from tariffs.rules import Rule
from tariffs.schema import Example
from tariffs.sheet import Sheet
from tariffs.tariff import Tariff, common, gaps

_LOADS = (*range(1, 200), *range(200, 1500, 10), *range(1500, int(MAX_KW) + 1, 250))
_PLAUSIBLE_RAPPEN_PER_KWH = (3, 60)
_SMALLEST_JUMP = Decimal("0.001")


@dataclass(frozen=True)
class Finding:
    key: str
    message: Phrase
    error: bool = False


def check(catalogue: Catalogue, tariff: Tariff) -> list[Finding]:
    findings: list[Finding] = []
    for n, example in enumerate([] if tariff.revision else tariff.spec.examples, 1):
        try:
            messages = list(_run_example(catalogue, tariff, example))
        except Problem as problem:
            messages = [problem]
        findings += [Finding(f"examples[{n}]", message, error=True) for message in messages]
    if not tariff.spec.examples:
        findings.append(Finding("examples", Phrase("There is no example to check the prices by.")))
    findings += [] if tariff.revision else _unused_and_indexed_twice(tariff)
    try:
        for rule in tariff.rules.values():
            findings += [Finding(rule.key, message) for message in _edges(tariff, rule)]
        findings += _sweep(tariff)
        findings += _plausibility(tariff)
    except Problem as problem:
        findings.append(Finding("formula", problem, error=True))
    return findings


def _unused_and_indexed_twice(tariff: Tariff) -> Iterator[Finding]:
    spec = tariff.spec
    texts = [*(n.text for n in spec.notes.values()), *(a.text for a in spec.info.values())]
    used = {name for text in texts for name in gaps(text)} | common().values.keys()
    used |= {spec.capacity_change.flat_fee or ""} if spec.capacity_change else set()
    for name in spec.values:
        if name not in used and not tariff.uses(name):
            yield Finding(f"values.{name}", Phrase("No line uses this value."))
    factors = set(map(factor_name, spec.indices))
    for name in spec.proposals:
        if any(name in rule.names and factors & rule.names for rule in tariff.rules.values()):
            message = Phrase("A formula indexes this value already; a proposal would do it twice.")
            yield Finding(f"proposals.{name}", message)


def _flat(expected: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in expected.items():
        if isinstance(value, dict) and not prefix:
            yield from _flat(value, f"{key}.")
        else:
            yield prefix + key, value


def _run_example(catalogue: Catalogue, tariff: Tariff, example: Example) -> Iterator[Phrase]:
    fields = example.model_dump(exclude={"name", "building", "date", "expect"})
    building = Building(kind=example.building, **fields)
    on = example.date or tariff.valid_from
    estimate = price(tariff, building, on, catalogue.vat_rate(on))
    totals = {
        f"{block}.{part}": getattr(getattr(estimate, block), part)
        for block, part in product(("one_time", "yearly"), ("net", "vat", "gross"))
    }
    for name, raw in _flat(example.expect):
        if name not in totals and name not in tariff.rules:
            raise unknown_name(name, [*totals, *tariff.rules])
        expected = None if raw == "open" else read_number(raw)
        actual = totals[name] if name in totals else total(tariff, building, [name])
        if actual is not None and name not in totals and name not in tariff.charges:
            actual = rounded(actual, Decimal("0.01"))
            expected = expected and rounded(expected, Decimal("0.01"))
        if actual != expected:
            unit = "CHF" if name in totals else tariff.rules[name].spec.unit
            yield Phrase(
                "{name} comes to {actual}, but the example expects {expected}.",
                name=name,
                actual="open" if actual is None else InUnit(actual, unit),
                expected="open" if expected is None else InUnit(expected, unit),
            )


def _edges(tariff: Tariff, rule: Rule) -> Iterator[Phrase]:
    if not rule.spec.bands:
        return
    for index, (left, right) in enumerate(pairwise(rule.branches)):
        assert left.span and right.span
        end, start = left.span.upper, right.span.lower
        closed = left.span.includes_upper + right.span.includes_lower
        if end is None or start is None or start < end or (start == end and closed == 2):
            yield Phrase(
                "Bands {a} and {b} overlap; the first of them applies.", a=index + 1, b=index + 2
            )
        elif start > end or closed == 0:
            yield Phrase(
                "No band covers {start} to {end} {unit}; the amount stays open there.",
                start=end,
                end=start,
                unit=left.span.unit,
            )
        if end is not None and start is not None and start >= end:
            yield from _jump(tariff, rule, index, end, left.span)


def _jump(tariff: Tariff, rule: Rule, index: int, edge: Decimal, span: Span) -> Iterator[Phrase]:
    building = TYPICAL_HOUSES[1]
    if span.unit == "kW" and 0 < edge <= MAX_KW:
        building = replace(building, kw=edge)
    with localcontext(ARITHMETIC):
        sheet = Sheet(tariff, building)
        sheet[rule.by or ""] = edge
        try:
            before, after = (b.formula.evaluate(sheet) for b in rule.branches[index : index + 2])
        except ArithmeticError:
            return  # the sweep reports it if a building can meet it
    if before is None or after is None:
        return
    if abs(after - before) > abs(before) * _SMALLEST_JUMP:
        yield Phrase(
            "At {edge} {unit} the result jumps from {before} to {after}.",
            edge=edge,
            unit=span.unit,
            before=InUnit(rounded(before), rule.spec.unit),
            after=InUnit(rounded(after), rule.spec.unit),
        )


def _loads(tariff: Tariff) -> list[Decimal]:
    """A grid of loads that also has both sides of every band edge."""
    loads = set(map(Decimal, _LOADS))
    for rule in tariff.rules.values():
        for span in (branch.span for branch in rule.branches if rule.spec.bands):
            if span and span.unit == "kW" and span.upper:
                loads |= {span.upper - 1, span.upper, span.upper + 1}
    return sorted(load for load in loads if 0 < load <= MAX_KW)


def _sweep(tariff: Tariff) -> list[Finding]:
    """Price ever larger buildings of each sort, and report each oddity once."""
    found: dict[object, Finding] = {}
    loads = _loads(tariff)
    kinds = KINDS if any(tariff.uses(kind.replace("-", "_")) for kind in KINDS) else KINDS[:1]
    for kind, new, hot_water in product(kinds, (False, True), (True, False)):
        house = Building(kind=kind, new=new, hot_water=hot_water, kw=loads[0], line=ZERO)
        nets: dict[str, list[tuple[Decimal, Decimal]]] = {"one_time": [], "yearly": []}
        for load in loads:
            estimate = _priced(tariff, replace(house, kw=load))
            for key, series in nets.items():
                block = getattr(estimate, key)
                if block.complete:
                    series.append((load, block.net))
                if block.net < 0 and block.complete:
                    message = Phrase("The total is negative at {kw} kW.", kw=load)
                    found.setdefault((key, "negative"), Finding(key, message, error=True))
            for rule in _uncovered(tariff, estimate):
                message = Phrase("Nothing covers {kw} kW; the amount stays open there.", kw=load)
                found.setdefault((rule.key, "uncovered"), Finding(rule.key, message))
        for key, series in nets.items():
            for peak, trough in _falls(series):
                message = Phrase(
                    "The total falls as the load grows: from CHF {high} at {kw} kW "
                    "to CHF {low} at {to_kw} kW.",
                    high=InUnit(peak[1], "CHF"),
                    kw=peak[0],
                    low=InUnit(trough[1], "CHF"),
                    to_kw=trough[0],
                )
                found.setdefault((key, peak[0]), Finding(key, message))
    return list(found.values())


def _priced(tariff: Tariff, building: Building) -> Estimate:
    return price(tariff, building, tariff.valid_from, ZERO)


def _uncovered(tariff: Tariff, estimate: Estimate) -> list[Rule]:
    if not estimate.open_items:
        return []
    with localcontext(ARITHMETIC):
        sheet = Sheet(tariff, estimate.building)
        sheet.lines(tariff.charges)
        return [
            rule
            for name, rule in tariff.rules.items()
            if rule.by and sheet.get(name, ZERO) is None and sheet.get(rule.by) is not None
            if name not in sheet.taken
        ]


Point = tuple[Decimal, Decimal]


def _falls(series: list[Point]) -> Iterator[tuple[Point, Point]]:
    peak: Point | None = None
    for previous, point in pairwise([*series, *series[-1:]]):
        if point[1] < previous[1]:
            peak = peak or previous
        elif peak:
            yield peak, previous
            peak = None


def _plausibility(tariff: Tariff) -> Iterator[Finding]:
    estimate = _priced(tariff, TYPICAL_HOUSES[1])
    low, high = _PLAUSIBLE_RAPPEN_PER_KWH
    if estimate.yearly.complete and not low <= estimate.rappen_per_kwh <= high:
        message = Phrase(
            "A typical house pays {rappen} Rp./kWh. Are Rappen, MWh and months converted?",
            rappen=InUnit(estimate.rappen_per_kwh, "Rp./kWh"),
        )
        yield Finding("yearly", message)
