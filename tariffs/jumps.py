"""What a rule gives on either side of the edge between two bands, or in two rows of its table."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from itertools import pairwise

from tariffs.building import MAX_KW
from tariffs.money import ARITHMETIC, InUnit, rounded
from tariffs.problems import Phrase, Problem
from tariffs.rules import Rule
from tariffs.sheet import Sheet
from tariffs.tariff import Tariff
from tariffs.trials import ordinary_house

# Rows that are further apart than this ratio may well differ by a multiple.
_NEAR_ROWS = 3


@dataclass(frozen=True)
class Jump:
    rule: Rule
    edge: Decimal
    before: Decimal
    after: Decimal

    @property
    def size(self) -> Decimal:
        return abs(self.after - self.before)

    @property
    def message(self) -> Phrase:
        span = self.rule.branches[0].span
        return Phrase(
            "At {edge} {unit} the result jumps from {before} to {after}.",
            edge=self.edge,
            unit=span.unit if span else "",
            before=InUnit(rounded(self.before), self.rule.spec.unit),
            after=InUnit(rounded(self.after), self.rule.spec.unit),
        )


def between_rows(rule: Rule) -> Iterator[Jump]:
    for (previous_edge, before), (edge, after) in pairwise(rule.spec.table or ()):
        if edge <= _NEAR_ROWS * previous_edge:
            yield Jump(rule, edge, before, after)


def between_bands(tariff: Tariff, rule: Rule) -> list[Jump]:
    """Where two bands meet, what each of them gives there for an ordinary house."""
    if not rule.spec.bands:
        return []
    found = []
    for left, right in pairwise(rule.branches):
        assert left.span and right.span and rule.by
        edge = left.span.upper
        if edge is None or right.span.lower is None or right.span.lower < edge:
            continue
        # A formula that fails is reported by `sweep.py`.
        with suppress(Problem, ArithmeticError), localcontext(ARITHMETIC):
            house = ordinary_house(tariff)
            if left.span.unit == "kW" and 0 < edge <= MAX_KW:
                house = replace(house, kw=edge)
            sheet = Sheet.of(tariff, house)
            sheet[rule.by] = edge
            before = left.formula.evaluate(sheet)
            after = right.formula.evaluate(sheet)
            if before is not None and after is not None:
                found.append(Jump(rule, edge, before, after))
    return found
