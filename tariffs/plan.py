"""What pricing can work out about a tariff before it sees a building.

Lists, notices and letters price thousands of buildings by one tariff, so this is done once.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import localcontext
from functools import lru_cache
from typing import NamedTuple

from tariffs import schema
from tariffs.building import EXISTING_HOUSE
from tariffs.itemising import Itemiser
from tariffs.money import ARITHMETIC
from tariffs.problems import Problem
from tariffs.result import Line, Text
from tariffs.tariff import Tariff


@dataclass(frozen=True, slots=True)
class Section:
    """The one-time or the yearly lines."""

    names: tuple[str, ...]
    is_moved: bool
    """Whether the recent value of an unset index moves any of them."""


@dataclass(frozen=True, slots=True)
class IndexedLines:
    """The lines of one section that depend on one unset index. They get an `Indication`."""

    index: schema.Index
    factor: str
    names: list[str]
    is_yearly: bool


class Origin(NamedTuple):
    """The first fields of `Costs`, which say where the prices come from."""

    network: str
    network_name: str
    title: str
    price_level: Text
    revised: date | None


class Plan:
    """Get one from `plan_for`. It holds for one tariff's prices, and not for its revisions."""

    def __init__(self, tariff: Tariff) -> None:
        spec = tariff.spec
        price_level = spec.price_level or str(spec.valid_from.year)
        self.origin = Origin(spec.network, spec.name, spec.title, price_level, tariff.revised_on)
        self.language = spec.language
        self.vat_step = spec.rounding.vat
        self.total_step = spec.rounding.total

        unset = {
            factor: index
            for factor, index in tariff.index_of_factor.items()
            if tariff.constants[index] is None
        }
        self.recent_factors = {
            factor: tariff.factor(index, spec.indices[index].indicative)
            for factor, index in unset.items()
            if spec.indices[index].indicative
        }
        """The factor of each unset index for which the tariff names a recent value."""
        self.moved = _depending_on(tariff, self.recent_factors)
        """The rules and lines that depend on those factors."""
        self.one_time = self._section(spec.one_time)
        self.yearly = self._section(spec.yearly)
        self.indexed_lines = list(self._indexed_lines(tariff, unset))
        indexed = self.moved.union(self.recent_factors)
        questions_are_indexed = any(
            indexed.intersection(condition.names) for condition in tariff.offered.values()
        )
        self.moves_nothing_else = not questions_are_indexed
        """Whether the factors cannot alter what is asked."""
        self.has_ranges = bool(tariff.ranges or tariff.ranged_questions)
        """Whether a building's price can be a range."""

        inputs = {name: _inputs(tariff, name) for name in tariff.lines}
        self.unmoved_lines = {name for name in inputs if inputs[name].isdisjoint(indexed)}
        """The lines in which the factors alter neither the amount nor a figure in a text."""
        prices = tariff.figures.keys() - indexed
        flat = [name for name in inputs if inputs[name] <= prices]
        self.flat_lines = _priced(tariff, flat, explained=True)
        """The finished lines that are the same for every building, such as a flat fee."""
        self.bare_flat_lines = _priced(tariff, flat, explained=False)
        """The same without working and notes."""

    def _section(self, names: Collection[str]) -> Section:
        return Section(tuple(names), is_moved=not self.moved.isdisjoint(names))

    def _indexed_lines(self, tariff: Tariff, unset: Mapping[str, str]) -> Iterator[IndexedLines]:
        for factor, index in unset.items():
            for section in (self.one_time, self.yearly):
                names = [name for name in section.names if factor in tariff.needs[name]]
                if names:
                    is_yearly = section is self.yearly
                    yield IndexedLines(tariff.spec.indices[index], factor, names, is_yearly)


@lru_cache(maxsize=256)
def plan_for(tariff: Tariff) -> Plan:
    return Plan(tariff)


def _depending_on(tariff: Tariff, names: Collection[str]) -> frozenset[str]:
    return frozenset(rule for rule, needs in tariff.needs.items() if not needs.isdisjoint(names))


def _inputs(tariff: Tariff, name: str) -> set[str]:
    """The figures that a line's amount and texts come from, apart from the rules between."""
    line = tariff.lines[name]
    shown = {name, *line.note_gaps, *line.open_gaps}
    if line.quantity:
        shown.add(line.quantity)
    needed = shown.union(*(tariff.needs.get(figure, ()) for figure in shown))
    return needed - tariff.rules.keys()


def _priced(tariff: Tariff, names: list[str], *, explained: bool) -> Mapping[str, Line]:
    """With ranges there are none, since such lines are itemised together with their block."""
    if tariff.ranges:
        return {}
    # A formula that fails is left to the estimate, which reports it in its turn.
    with suppress(Problem), localcontext(ARITHMETIC):
        lines = Itemiser.of(tariff, EXISTING_HOUSE).lines(names, explained)
        return {line.id: line for line in lines}
    return {}
