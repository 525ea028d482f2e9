"""The four ways to calculate a figure: a formula, bands, a table and cases.

Each comes down to picking one branch, whose formula then gives the result.
"""

import ast
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise, zip_longest

from tariffs import schema
from tariffs.evaluators import Figures
from tariffs.formula import Condition, Formula
from tariffs.money import settled
from tariffs.notation import notation
from tariffs.problems import at_key
from tariffs.result import Span

BETWEEN = ("linear", "next", "previous")
"""The words for what a table gives between two rows. A formula may stand in their place."""


@dataclass(frozen=True, slots=True)
class Branch:
    """A formula, with the band, the table's row or the case in which it applies."""

    formula: Formula
    notation: str
    span: Span | None = None
    when: Condition | None = None

    @property
    def begins_with_minus(self) -> bool:
        return self.notation.lstrip("(").startswith("−")


class Rule:
    """A figure's calculation. `key` is its place in the file, and `names` are what it uses."""

    def __init__(self, key: str, spec: schema.Rule, unit_of: Callable[[str], str]) -> None:
        self.key = key
        self.spec = spec
        self.by = spec.by
        self.source = spec.source
        self.branches = _BranchCompiler(key, spec, unit_of).branches()
        self.only_branch = self.branches[0] if spec.formula is not None else None
        """The branch of a rule that is a plain formula, where there is nothing to pick."""
        self.picking_names = {spec.by} if spec.by else set()
        """The figures that decide which branch is taken."""
        for branch in self.branches:
            if branch.when:
                self.picking_names.update(branch.when.names)
        self.names = self.picking_names.union(*(branch.formula.names for branch in self.branches))
        self._table = _Table(spec.table, self.branches) if spec.table else None

    @cached_property
    def is_stepped(self) -> bool:
        """Whether it has one amount or one rate for each band or row, and so jumps on purpose."""
        if self.spec.table:
            return self.spec.between in ("next", "previous")
        if not self.spec.bands:
            return False
        nodes = (node for branch in self.branches for node in ast.walk(branch.formula.tree))
        return not any(isinstance(node, ast.Add | ast.Sub) for node in nodes)

    def pick(self, figures: Figures) -> Branch | None:
        """The first branch that applies, or None if none does or if that cannot be told."""
        if not self.by:
            return self._pick_case(figures)
        value = figures[self.by]
        if value is None:
            return None
        if self._table:
            return self._table.pick(settled(value))
        return self._pick_band(settled(value))

    def _pick_case(self, figures: Figures) -> Branch | None:
        for branch in self.branches:
            holds = branch.when is None or branch.when.holds(figures)
            if holds is None:
                return None
            if holds:
                return branch
        return None

    def _pick_band(self, value: Decimal) -> Branch | None:
        for branch in self.branches:
            if branch.span and branch.span.covers(value):
                return branch
        return None


class _Table:
    """Finds a table's branch by bisection, since a table may have hundreds of rows."""

    def __init__(self, rows: list[tuple[Decimal, Decimal]], branches: list[Branch]) -> None:
        self._edges = [edge for edge, _ in rows]
        self._at_edge: dict[Decimal, Branch] = {}
        self._up_to_edge: dict[Decimal | None, Branch] = {}
        """The branches between rows, by their upper edge. None stands for beyond the last row."""
        for branch in branches:
            assert branch.span
            if branch.span.upper is not None and branch.span.lower == branch.span.upper:
                self._at_edge[branch.span.upper] = branch
            else:
                self._up_to_edge[branch.span.upper] = branch
        # The first row of a table that takes the next row belongs to the branch below it.
        first = self._up_to_edge.get(self._edges[0])
        if first:
            self._at_edge[self._edges[0]] = first

    def pick(self, value: Decimal) -> Branch | None:
        position = bisect_left(self._edges, value)
        if position == len(self._edges):
            return self._up_to_edge.get(None)
        edge = self._edges[position]
        if value == edge:
            return self._at_edge[edge]
        return self._up_to_edge.get(edge)


class _BranchCompiler:
    def __init__(self, key: str, spec: schema.Rule, unit_of: Callable[[str], str]) -> None:
        self._key = key
        self._spec = spec
        self._unit_of = unit_of
        self._unit = unit_of(spec.by) if spec.by else ""
        # The rows of a table often share one formula, which is then compiled only once.
        self._compiled: dict[str, tuple[Formula, str]] = {}

    def branches(self) -> list[Branch]:
        spec = self._spec
        if spec.bands:
            return list(self._bands(spec.bands))
        if spec.table:
            return list(self._table(spec.table, spec.between or ""))
        if spec.cases:
            return [
                self._branch(f"cases[{number}]", case.formula, when=case.when)
                for number, case in enumerate(spec.cases, 1)
            ]
        return [self._branch("formula", spec.formula or "")]

    def _branch(
        self, key: str, text: str, span: Span | None = None, when: str | None = None
    ) -> Branch:
        with at_key(f"{self._key}.{key}"):
            if text not in self._compiled:
                formula = Formula(text)
                self._compiled[text] = (formula, notation(formula, self._unit_of))
            condition = None if when is None else Condition(when)
        formula, written = self._compiled[text]
        return Branch(formula, written, span, condition)

    def _bands(self, bands: list[schema.Band]) -> Iterator[Branch]:
        previous: Span | None = None
        for number, (band, following) in enumerate(zip_longest(bands, bands[1:]), 1):
            lower, includes_lower = _lower_edge(band, previous)
            upper, includes_upper = _upper_edge(band, following)
            if lower is not None and upper is not None and lower > upper:
                raise schema.misplaced_edges().at(f"{self._key}.bands[{number}]")
            span = Span(lower, upper, self._unit, includes_lower, includes_upper)
            yield self._branch(f"bands[{number}]", band.formula, span)
            previous = span

    def _table(self, rows: list[tuple[Decimal, Decimal]], between: str) -> Iterator[Branch]:
        if between == "next":
            edge, result = rows[0]
            yield self._branch("table", f"{result:f}", Span(None, edge, self._unit))
        for edge, result in rows:
            span = Span(edge, edge, self._unit, includes_lower=True)
            yield self._branch("table", f"{result:f}", span)
        for below, above in pairwise(rows):
            span = Span(below[0], above[0], self._unit, includes_upper=between == "next")
            yield self._branch("between", self._formula_between(below, above, between), span)
        if between == "previous":
            edge, result = rows[-1]
            yield self._branch("table", f"{result:f}", Span(edge, None, self._unit))

    def _formula_between(
        self, below: tuple[Decimal, Decimal], above: tuple[Decimal, Decimal], between: str
    ) -> str:
        start, at_start = below
        end, at_end = above
        match between:
            case "linear":
                share = f"({self._spec.by} - {start:f}) / ({end:f} - {start:f})"
                return f"{at_start:f} + ({at_end:f} - {at_start:f}) * {share}"
            case "next":
                return f"{at_end:f}"
            case "previous":
                return f"{at_start:f}"
        return between


def _lower_edge(band: schema.Band, previous: Span | None) -> tuple[Decimal | None, bool]:
    """The edge, and whether the band includes it. By default it goes on from the previous band."""
    if band.start is not None:
        return band.start, True
    if band.above is not None:
        return band.above, False
    if previous:
        return previous.upper, not previous.includes_upper
    return None, False


def _upper_edge(band: schema.Band, following: schema.Band | None) -> tuple[Decimal | None, bool]:
    """The edge, and whether the band includes it. By default it reaches the following band."""
    if band.below is not None:
        return band.below, False
    if band.up_to is not None or following is None:
        return band.up_to, True
    if following.start is not None:
        return following.start, False
    return following.above, True
