"""Prices ever larger buildings of each sort, to find the loads at which a tariff behaves oddly."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise, product
from typing import NamedTuple

from tariffs.building import KINDS, MAX_KW, Building
from tariffs.findings import Finding
from tariffs.money import ZERO, InUnit
from tariffs.pricing import calculated_sheet, price
from tariffs.problems import Phrase
from tariffs.result import Block, Estimate, Span
from tariffs.rules import Rule
from tariffs.tariff import Tariff

# The grid grows coarser with the load.
_LOADS = (*range(1, 200), *range(200, 1500, 10), *range(1500, int(MAX_KW) + 1, 250))


class _Point(NamedTuple):
    kw: Decimal
    net: Decimal


def sweep(tariff: Tariff) -> list[Finding]:
    """Each sort of oddity is reported once for each key, where it is first met."""
    found: dict[tuple[str, str], Finding] = {}
    loads = _loads(tariff)
    goes_by_kind = any(tariff.uses(kind.replace("-", "_")) for kind in KINDS)
    kinds = KINDS if goes_by_kind else KINDS[:1]
    for kind, new, hot_water in product(kinds, (False, True), (True, False)):
        house = Building(kind=kind, new=new, hot_water=hot_water, kw=loads[0], line=ZERO)
        for finding in _oddities(tariff, house, loads):
            found.setdefault((finding.key, finding.message.template), finding)
    return list(found.values())


def _loads(tariff: Tariff) -> list[Decimal]:
    """A grid of loads that also has both sides of every band's edge."""
    loads = set(map(Decimal, _LOADS))
    for rule in tariff.rules.values():
        for span in (branch.span for branch in rule.branches if rule.spec.bands):
            if span and span.unit == "kW" and span.upper:
                loads |= {span.upper - 1, span.upper, span.upper + 1}
    return sorted(load for load in loads if 0 < load <= MAX_KW)


def _oddities(tariff: Tariff, house: Building, loads: list[Decimal]) -> Iterator[Finding]:
    # A total may fall at a step that is there on purpose, so each step begins another series.
    series: dict[tuple[str, tuple[Span, ...]], list[_Point]] = defaultdict(list)
    for load in loads:
        estimate = price(
            tariff, replace(house, kw=load), tariff.valid_from, ZERO, over_choices=False
        )
        for section, block in (("one_time", estimate.one_time), ("yearly", estimate.yearly)):
            if not block.complete:
                continue
            series[section, _steps_taken(tariff, block)].append(_Point(load, block.net))
            if block.net < 0:
                message = Phrase("The total is negative at {kw} kW.", kw=load)
                yield Finding(section, message, error=True)
        for rule in _uncovered(tariff, estimate):
            message = Phrase("Nothing covers {kw} kW; the amount stays open there.", kw=load)
            yield Finding(rule.key, message)
    for (section, _), points in series.items():
        for peak, trough in _falls(points):
            message = Phrase(
                "The total falls as the load grows: from CHF {high} at {kw} kW "
                "to CHF {low} at {to_kw} kW.",
                high=InUnit(peak.net, "CHF"),
                kw=peak.kw,
                low=InUnit(trough.net, "CHF"),
                to_kw=trough.kw,
            )
            yield Finding(section, message)


def _steps_taken(tariff: Tariff, block: Block) -> tuple[Span, ...]:
    """The bands and rows of stepped rules that the block's amounts come from."""
    return tuple(
        step.span
        for line in block.lines
        for step in line.working
        if step.span and tariff.rules[step.result.name].is_stepped
    )


def _uncovered(tariff: Tariff, estimate: Estimate) -> list[Rule]:
    """The rules that have no band or row for the building, though they know what to go by."""
    if not estimate.open_items:
        return []
    sheet = calculated_sheet(tariff, estimate.building)
    return [
        rule
        for name, rule in tariff.rules.items()
        if rule.by and sheet.get(rule.by) is not None
        if name in sheet and sheet[name] is None and name not in sheet.taken
    ]


def _falls(points: list[_Point]) -> Iterator[tuple[_Point, _Point]]:
    """The first and the last point of each stretch over which the total falls."""
    peak = None
    for previous, point in pairwise(points):
        if point.net < previous.net:
            peak = peak or previous
        elif peak:
            yield peak, previous
            peak = None
    if peak:
        yield peak, points[-1]
