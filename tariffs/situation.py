"""One building under one tariff, with all that is left open: ranges and unanswered choices."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, lru_cache

from tariffs.building import Building
from tariffs.filing import Filing
from tariffs.literals import Range
from tariffs.sheet import Answers, Fixed, Sheet
from tariffs.tariff import Tariff

NamedRange = tuple[str, Range]
"""A range with its name. One that was revised since the filing day is two of these."""
Points = Mapping[NamedRange, Decimal]
"""Where ranges stand. One that is not named stands at its lower end."""


@dataclass(frozen=True, slots=True)
class Sheets:
    """The calculation for one way in which what is open may turn out."""

    today: Sheet
    at_filing: Sheet | None = None
    held: Collection[str] = ()

    def of(self, name: str) -> Sheet:
        """The sheet on which this line is calculated."""
        if self.at_filing is not None and name in self.held:
            return self.at_filing
        return self.today

    def both(self) -> list[Sheet]:
        return [sheet for sheet in (self.today, self.at_filing) if sheet is not None]


@dataclass(frozen=True)
class Situation:
    """Use it inside `localcontext(ARITHMETIC)`."""

    tariff: Tariff
    building: Building
    fixed: Fixed = field(default_factory=dict)
    """Figures that take the place of the tariff's own, however all else turns out."""
    filing: Filing | None = None
    over_choices: bool = True
    """Whether unanswered choices and the points within ranges are tried, or only ranges' ends."""
    factors: Mapping[Tariff, Mapping[str, Decimal]] = field(default_factory=dict)
    """For either tariff, what stands in for the factors of its unset indices."""

    @cached_property
    def questions(self) -> list[str]:
        """The unanswered questions whose choices are to be tried."""
        if not self.over_choices:
            return []
        return [name for name in self.tariff.ranged_questions if name not in self.building.options]

    @cached_property
    def open_names(self) -> set[str]:
        """The ranges and the questions."""
        earlier = self.filing.tariff.ranges if self.filing else ()
        return {*self.tariff.ranges, *earlier, *self.questions}

    def sheets(self, answers: Answers, points: Points) -> Sheets:
        building = self.building
        if answers:
            building = replace(building, options={**building.options, **answers})
        figures = self._figures(self.tariff, points)
        if self.filing is None:
            return Sheets(Sheet.of(self.tariff, building, {**figures, **self.fixed}))
        at_filing = self.filing.sheet(building, self._figures(self.filing.tariff, points))
        held = self.filing.figures(at_filing)
        today = Sheet.of(self.tariff, building, {**figures, **held, **self.fixed})
        today.absent.update(self.filing.missing)
        return Sheets(today, at_filing, self.filing.held)

    def inputs(self, name: str) -> frozenset[str]:
        """The figure and all that can decide it, on either day."""
        if name in self.fixed:
            return frozenset({name})
        inputs = _inputs(self.tariff, name)
        if self.filing:
            for line, stand_ins in self.filing.stand_ins.items():
                if not inputs.isdisjoint(stand_ins):
                    inputs |= _inputs(self.filing.tariff, line)
        return inputs

    def _figures(self, tariff: Tariff, points: Points) -> dict[str, Decimal]:
        figures = dict(self.factors.get(tariff, {}))
        for (name, ends), point in points.items():
            if tariff.ranges.get(name) == ends:
                figures[name] = point
        return figures


@lru_cache(maxsize=4096)
def _inputs(tariff: Tariff, name: str) -> frozenset[str]:
    """Beyond what the figure needs, this has what decides whether a question is asked."""
    found = [name]
    for figure in found:
        asked_if = tariff.offered[figure].names if figure in tariff.offered else ()
        found += {*tariff.needs.get(figure, ()), *asked_if}.difference(found)
    return frozenset(found)
