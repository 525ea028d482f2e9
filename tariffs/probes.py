"""Calculates one line for made-up buildings that differ in all that the line depends on."""

import re
from collections.abc import Iterator, Set
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import islice, product
from typing import Any

from tariffs import schema
from tariffs.building import EXISTING_HOUSE, KINDS, QUESTIONS, Building
from tariffs.problems import Problem
from tariffs.sheet import Sheet
from tariffs.tariff import Tariff

_LOADS = (3, 6, 9, 16, 22, 30, 45, 65, 90, 130, 200, 300, 450, 600)
_LENGTHS = (1, 8, 13, 24, 35, 60, 120, 300)
_HEATS = (3_000, 60_000)
_VOLUMES = (100, 2_000)
_ANSWERS = (1, 2, 5, 10, 20, 50, 100, 1_000, 10_000)
# It stands in for a price that is not published, whose line would otherwise have no amount.
_SOME_PRICE = Decimal(1_000)
_BEYOND_AN_EDGE = Decimal("0.5")
# These keep the loading of a file with hundreds of bands, choices or rules quick.
_MOST_EDGES = 40
_MOST_PROBES = 400
_MOST_CALCULATIONS = 100_000

_NUMBER = re.compile(r"(?<![\w.])\d+(?:\.\d+)?")

# What to change in a building, by the names of its fields.
_Change = dict[str, Any]


def probes(tariff: Tariff, line: str) -> Iterator[Sheet]:
    """The sheets on which the line has an amount other than zero."""
    needs = {line, *tariff.needs[line]}
    for name in tariff.offered.keys() & needs:
        needs.update(tariff.offered[name].names)
    prices = {name: _SOME_PRICE for name in tariff.spec.values if tariff.constants[name] is None}
    sorts = list(_sorts(tariff, needs))
    for change, house in islice(product(_changes(tariff, needs), sorts), _affordable(tariff)):
        # A question may not apply to this building. A formula that fails is left to `check.py`.
        with suppress(Problem):
            sheet = Sheet.of(tariff, _changed(house, change), prices)
            if sheet[line]:
                yield sheet


def _affordable(tariff: Tariff) -> int:
    """How many buildings each line may be tried on."""
    rules = sum(1 + len(tariff.needs[line] & tariff.rules.keys()) for line in tariff.charges)
    return min(_MOST_PROBES, _MOST_CALCULATIONS // rules)


def _changed(house: Building, change: _Change) -> Building:
    fields = dict(change)
    fields["options"] = {**house.options, **change.get("options", {})}
    return replace(house, **fields)


def _sorts(tariff: Tariff, needs: Set[str]) -> Iterator[Building]:
    """A house of each kind and age that matters, with each choice of each question in turn."""
    kinds = KINDS if needs & QUESTIONS["kind"] else KINDS[:1]
    ages = (False, True) if needs & QUESTIONS["age"] else (False,)
    uses = (True, False) if "hot_water" in needs else (True,)
    asked = {name: option for name, option in tariff.spec.options.items() if name in needs}
    first = {name: _answers(option)[0] for name, option in asked.items()}
    answers = [first, {}] if first else [first]
    for name, option in asked.items():
        answers += [first | {name: choice.answer} for choice in option.choices[1:]]
    for hot_water, options, kind, new in product(uses, answers, kinds, ages):
        yield replace(EXISTING_HOUSE, kind=kind, new=new, hot_water=hot_water, options=options)


def _changes(tariff: Tariff, needs: Set[str]) -> Iterator[_Change]:
    """No change, and then one figure at a time."""
    yield {}
    if "line" in needs:
        for length in (*map(Decimal, _LENGTHS), *_beyond_edges(tariff, needs, "line")):
            yield {"line": length}
    for name, option in tariff.spec.options.items():
        if name in needs and not option.choices:
            for answer in _answers(option):
                yield {"options": {name: answer}}
    if "kw" in needs or "dimensioned_kw" in needs:
        for load in (*map(Decimal, _LOADS), *_beyond_edges(tariff, needs, "kw", "dimensioned_kw")):
            yield {"kw": load}
    if "stated_kwh" in needs:
        for heat in _HEATS:
            yield {"kwh": Decimal(heat)}
    if "water" in needs:
        for volume in _VOLUMES:
            yield {"water": Decimal(volume)}


def _answers(option: schema.Option) -> list[Decimal | str]:
    if option.choices:
        return [choice.answer for choice in option.choices]
    between = [Decimal(number) for number in _ANSWERS if option.min < number <= option.max]
    return [*between, option.min]


def _beyond_edges(tariff: Tariff, needs: Set[str], *figures: str) -> list[Decimal]:
    """A number just above each at which a band or a case begins that goes by these figures."""
    edges: set[Decimal] = set()
    for name in tariff.rules.keys() & needs:
        rule = tariff.rules[name]
        for branch in rule.branches:
            if branch.span and branch.span.lower and rule.by in figures:
                edges.add(branch.span.lower)
            if branch.when and not set(figures).isdisjoint(branch.when.names):
                edges.update(map(Decimal, _NUMBER.findall(branch.when.text)))
    return [edge + _BEYOND_AN_EDGE for edge in sorted(edges)[:_MOST_EDGES]]
