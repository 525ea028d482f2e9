"""The four ways to calculate a figure: a formula, bands, a table and cases.

Each comes down to picking one branch, whose formula then gives the result.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from tariffs import schema
from tariffs.formula import Condition, Figures, Formula
from tariffs.money import settled
from tariffs.notation import notation
from tariffs.problems import at_key
from tariffs.result import Span

BETWEEN = ("linear", "next", "previous")


@dataclass(frozen=True, slots=True)
class Branch:
    formula: Formula
    notation: str
    span: Span | None = None
    when: Condition | None = None


def covers(span: Span, x: Decimal) -> bool:
    if span.upper is not None and (x > span.upper or (x == span.upper and not span.includes_upper)):
        return False
    return span.lower is None or x > span.lower or (x == span.lower and span.includes_lower)


class Rule:
    def __init__(self, key: str, spec: schema.Rule, unit_of: Callable[[str], str]) -> None:
        self.key = key
        self.spec = spec
        self.by = spec.by
        self._unit_of = unit_of
        self._formulas: dict[str, tuple[Formula, str]] = {}
        self._by_unit = unit_of(spec.by) if spec.by else ""
        if spec.bands:
            self.branches = list(self._bands(spec.bands))
        elif spec.table:
            self.branches = list(self._table(spec.table, spec.between or ""))
        elif spec.cases:
            self.branches = [
                self._branch(f"cases[{n}]", case.formula, when=case.when)
                for n, case in enumerate(spec.cases, 1)
            ]
        else:
            self.branches = [self._branch("formula", spec.formula or "")]
        self.names = {spec.by} if spec.by else set()
        for branch in self.branches:
            self.names.update(branch.formula.names, branch.when.names if branch.when else ())

    def pick(self, figures: Figures) -> Branch | None:
        """The first branch that applies. None if none does, or if that cannot be told."""
        if self.by:
            if (x := figures[self.by]) is not None:
                x = settled(x)
                for branch in self.branches:
                    if branch.span and covers(branch.span, x):
                        return branch
            return None
        for branch in self.branches:
            holds = branch.when is None or branch.when.holds(figures)
            if holds is not False:
                return branch if holds else None
        return None

    def _branch(
        self, key: str, text: str, span: Span | None = None, when: str | None = None
    ) -> Branch:
        with at_key(f"{self.key}.{key}"):
            if text not in self._formulas:
                formula = Formula(text)
                self._formulas[text] = formula, notation(formula, self._unit_of)
            condition = None if when is None else Condition(when)
        return Branch(*self._formulas[text], span, condition)

    def _bands(self, bands: list[schema.Band]) -> Iterator[Branch]:
        lower: Decimal | None = None
        includes_lower = False
        for n, (band, following) in enumerate(pairwise([*bands, None]), 1):
            assert band
            if following and band.up_to is None and band.below is None:
                band = band.model_copy(update={"up_to": following.above, "below": following.start})
            if band.start is not None or band.above is not None:
                includes_lower = band.start is not None
                lower = band.start if includes_lower else band.above
            upper = band.up_to if band.below is None else band.below
            if lower is not None and upper is not None and lower > upper:
                raise schema.misplaced_edges().at(f"{self.key}.bands[{n}]")
            span = Span(lower, upper, self._by_unit, includes_lower, band.below is None)
            yield self._branch(f"bands[{n}]", band.formula, span)
            lower, includes_lower = upper, not span.includes_upper

    def _table(self, rows: list[tuple[Decimal, Decimal]], between: str) -> Iterator[Branch]:
        unit = self._by_unit
        if between == "next":
            yield self._branch("table", f"{rows[0][1]:f}", Span(None, rows[0][0], unit))
        for x, y in rows:
            yield self._branch("table", f"{y:f}", Span(x, x, unit, includes_lower=True))
        for (x0, y0), (x1, y1) in pairwise(rows):
            formula = {
                "linear": f"{y0:f} + ({y1:f} - {y0:f}) * ({self.by} - {x0:f}) / ({x1:f} - {x0:f})",
                "next": f"{y1:f}",
                "previous": f"{y0:f}",
            }.get(between, between)
            yield self._branch(
                "between", formula, Span(x0, x1, unit, includes_upper=between == "next")
            )
        if between == "previous":
            yield self._branch("table", f"{rows[-1][1]:f}", Span(rows[-1][0], None, unit))
