"""Checks on a tariff that loads: do its examples hold, and do its prices behave?"""

import ast
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from functools import lru_cache
from itertools import pairwise, product

from tariffs import slips
from tariffs.building import KINDS, MAX_KW, Building
from tariffs.catalogue import Catalogue
from tariffs.formula import factor_name
from tariffs.literals import Range, read_price
from tariffs.money import ARITHMETIC, ZERO, InUnit, rounded
from tariffs.pricing import calculated_sheet, figure, price
from tariffs.problems import Phrase, Problem, unknown_name
from tariffs.result import Estimate, Figure
from tariffs.rules import Rule
from tariffs.schema import Example
from tariffs.tariff import Tariff, common, gaps

_LOADS = (*range(1, 200), *range(200, 1500, 10), *range(1500, int(MAX_KW) + 1, 250))
_SMALLEST_JUMP = Decimal("0.001")


@dataclass(frozen=True)
class Finding:
    key: str
    message: Phrase
    error: bool = False


def check(catalogue: Catalogue, tariff: Tariff) -> list[Finding]:
    """The gravest first."""
    findings: list[Finding] = []
    for slip in (slip for found_in, slip in catalogue.slips() if found_in is tariff):
        refused = slip.sure and (tariff.revision or tariff.spec).format > 1
        findings.append(Finding(slip.key, slip.advice, error=refused))
    for n, example in enumerate(tariff.spec.examples if tariff.is_version else [], 1):
        try:
            messages = list(_run_example(catalogue, tariff, example))
        except Problem as problem:
            messages = [problem]
        findings += [Finding(f"examples[{n}]", message, error=True) for message in messages]
    if not tariff.spec.examples and tariff.is_version:
        findings.append(Finding("examples", Phrase("There is no example to check the prices by.")))
    findings += _unused_and_indexed_twice(tariff) if tariff.is_version else []
    try:
        for rule in tariff.rules.values():
            findings += [Finding(rule.key, message) for message in _gaps(rule)]
        named = {finding.key for finding in findings if "jumps" in str(finding.message)}
        findings += [jump for jump in _jumps(tariff) if jump.key not in named]
        findings += _sweep(tariff)
    except Problem as problem:
        findings.append(Finding("formula", problem, error=True))
    return findings


def _unused_and_indexed_twice(tariff: Tariff) -> Iterator[Finding]:
    spec = tariff.spec
    texts = [charge.note for charge in tariff.charges.values()]
    texts += [*(n.text for n in spec.notes.values()), *(a.text for a in spec.info.values())]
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
    totals = {}
    for key, part in product(("one_time", "yearly"), ("net", "vat", "gross")):
        block = getattr(estimate, key)
        high = block.upper and getattr(block.upper, part)
        totals[f"{key}.{part}"] = Figure(part, "", getattr(block, part), "CHF", high)
    for name, raw in _flat(example.expect):
        if name not in totals and name not in tariff.rules:
            raise unknown_name(name, [*totals, *tariff.rules])
        found = totals.get(name) or figure(tariff, building, name)
        wanted = "open" if raw == "open" else read_price(raw)
        expected = (
            [] if isinstance(wanted, str) else wanted if isinstance(wanted, Range) else [wanted]
        )
        actual = sorted(value for value in (found.value, found.up_to) if value is not None)
        if name not in totals and name not in tariff.charges:
            actual, expected = list(map(rounded, actual)), list(map(rounded, expected))
        if actual != list(expected):
            yield Phrase(
                "{name} comes to {actual}, but the example expects {expected}.",
                name=name,
                actual=_stated(actual, found.unit),
                expected=_stated(expected, found.unit),
            )


def _stated(ends: Sequence[Decimal], unit: str) -> object:
    if len(ends) == 2:
        return Phrase("{low} to {high}", low=InUnit(ends[0], unit), high=InUnit(ends[1], unit))
    return InUnit(ends[0], unit) if ends else "open"


def _gaps(rule: Rule) -> Iterator[Phrase]:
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


@lru_cache(maxsize=1024)
def _is_stepped(rule: Rule) -> bool:
    """One amount or one rate for each band or row: such a tariff jumps on purpose."""
    if rule.spec.table:
        return rule.spec.between in ("next", "previous")
    sums = (node for b in rule.branches for node in ast.walk(b.formula.tree))
    return bool(rule.spec.bands) and not any(isinstance(n, ast.Add | ast.Sub) for n in sums)


def _jumps(tariff: Tariff) -> Iterator[Finding]:
    """The largest of each rule whose bands seem meant to meet."""
    for rule in (rule for rule in tariff.rules.values() if not _is_stepped(rule)):
        found = [
            e for e in slips.edges(tariff, rule) if abs(e[2] - e[1]) > abs(e[1]) * _SMALLEST_JUMP
        ]
        if found:
            yield Finding(rule.key, slips.jump(rule, *max(found, key=lambda e: abs(e[2] - e[1]))))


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
        # A step between two loads begins another series.
        nets: dict[tuple[str, object], list[Point]] = defaultdict(list)
        for load in loads:
            estimate = _priced(tariff, replace(house, kw=load))
            for key in "one_time", "yearly":
                block = getattr(estimate, key)
                if block.complete:
                    nets[key, _steps_taken(tariff, estimate, key)].append((load, block.net))
                if block.net < 0 and block.complete:
                    message = Phrase("The total is negative at {kw} kW.", kw=load)
                    found.setdefault((key, "negative"), Finding(key, message, error=True))
            for rule in _uncovered(tariff, estimate):
                message = Phrase("Nothing covers {kw} kW; the amount stays open there.", kw=load)
                found.setdefault((rule.key, "uncovered"), Finding(rule.key, message))
        for (key, _), series in nets.items():
            for peak, trough in _falls(series):
                message = Phrase(
                    "The total falls as the load grows: from CHF {high} at {kw} kW "
                    "to CHF {low} at {to_kw} kW.",
                    high=InUnit(peak[1], "CHF"),
                    kw=peak[0],
                    low=InUnit(trough[1], "CHF"),
                    to_kw=trough[0],
                )
                found.setdefault((key, "falls"), Finding(key, message))
    return list(found.values())


def _steps_taken(tariff: Tariff, estimate: Estimate, block: str) -> object:
    steps = (step for line in getattr(estimate, block).lines for step in line.working)
    return tuple(s.span for s in steps if s.span and _is_stepped(tariff.rules[s.result.name]))


def _priced(tariff: Tariff, building: Building) -> Estimate:
    return price(tariff, building, tariff.valid_from, ZERO)


def _uncovered(tariff: Tariff, estimate: Estimate) -> list[Rule]:
    if not estimate.open_items:
        return []
    sheet = calculated_sheet(tariff, estimate.building)
    with localcontext(ARITHMETIC):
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
