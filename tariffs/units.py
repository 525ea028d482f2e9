"""Whether a line's formula converts the units that its prices are stated in.

A unit converts nothing, so `kwh * price` is a hundred times too much if the price is in Rappen.
Where a formula has figures whose unit cannot be told, nothing is said.
"""

import ast
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

from tariffs.formula import is_literal
from tariffs.problems import Phrase
from tariffs.tariff import Tariff

# What a unit measures is written with a letter for each dimension, in alphabetical order.
FRANCS = "F"
HOURS = "H"
LENGTH = "L"
POWER = "P"
VOLUME = "V"
ENERGY = HOURS + POWER

_MOST_TERMS = 16
_POWERS_OF_TEN = (100, 1000, 0.01, 0.001)
_PERIODS_A_YEAR = (4, 12, 365)
_A_MONTH = Fraction(1, 12)
_DIVIDING_WORDS = ("/", "pro", "je", "par", "per", "al", "im")
_JOINING_WORDS = ("und", "et", "e", "and")


@dataclass(frozen=True)
class Term:
    """A unit, or a product in a formula.

    Its number times `size` is in francs, kW, hours, metres and years.
    """

    above: str = ""
    """The dimensions above the fraction bar."""
    below: str = ""
    size: Fraction = Fraction(1)
    tens: Fraction = Fraction(1)
    """Its hundreds and thousands, which convert units."""
    times: Fraction = Fraction(1)
    """Its 4, 12 and 365, which may convert periods."""
    periodic: bool = False
    """Whether a unit in it names a period, such as a month."""
    vague: bool = False
    """Whether a unit in it has an unknown word."""
    free: bool = False
    """Whether it has a number that could stand for anything."""
    price: str = ""
    """The name of a figure in it whose unit needs care."""

    @property
    def measures(self) -> tuple[str, str]:
        """The dimensions above and below the fraction bar, once equal ones are cancelled."""
        return _without(self.above, self.below), _without(self.below, self.above)

    @property
    def is_bare_number(self) -> bool:
        return self == Term(tens=self.tens, times=self.times)

    def inverse(self) -> "Term":
        return replace(
            self,
            above=self.below,
            below=self.above,
            size=1 / self.size,
            tens=1 / self.tens,
            times=1 / self.times,
        )

    def __mul__(self, other: "Term") -> "Term":
        return Term(
            above=self.above + other.above,
            below=self.below + other.below,
            size=self.size * other.size,
            tens=self.tens * other.tens,
            times=self.times * other.times,
            periodic=self.periodic or other.periodic,
            vague=self.vague or other.vague,
            free=self.free or other.free,
            price=self.price or other.price,
        )


def _without(dimensions: str, cancelled: str) -> str:
    return "".join(sorted((Counter(dimensions) - Counter(cancelled)).elements()))


_ANY_NUMBER = Term(free=True)
_UNKNOWN_UNIT = Term(vague=True)
_SPELLINGS = {
    "chf fr sfr frs franken franc francs franchi": Term(FRANCS),
    "rp rappen ct cts centime centimes cent centesimi": Term(FRANCS, size=Fraction(1, 100)),
    "kw": Term(POWER),
    "mw": Term(POWER, size=Fraction(1000)),
    "kwh": Term(POWER + HOURS),
    "mwh": Term(POWER + HOURS, size=Fraction(1000)),
    "h std stunde stunden heure heures ora ore": Term(HOURS),
    "m lfm lm ml meter laufmeter mètre metro": Term(LENGTH),
    "m³ m3": Term(VOLUME),
    "% prozent": Term(size=Fraction(1, 100)),
    "a jahr an année anno year": Term(periodic=True),
    "quartal trimestre quarter": Term(size=Fraction(1, 4), periodic=True),
    "monat monate mt mte mois mese mesi month": Term(size=_A_MONTH, periodic=True),
    "tag jour giorno day": Term(size=Fraction(1, 365), periodic=True),
}
_UNITS = {word: unit for words, unit in _SPELLINGS.items() for word in words.split()}


def read_unit(text: str) -> Term:
    """Everything after the first "/" or "pro" divides: CHF/kW/Monat, Fr. pro kW und Jahr."""
    term = Term(free=not text)
    divides = False
    for word in re.findall(r"/|%|[^\W_]+", text.lower()):
        if word in _DIVIDING_WORDS:
            divides = True
        elif word not in _JOINING_WORDS:
            unit = _UNITS.get(word, _UNKNOWN_UNIT)
            term *= unit.inverse() if divides else unit
    return term


def mismatches(tariff: Tariff) -> Iterator[tuple[str, Phrase]]:
    """Each line whose units do not come to francs, and why."""
    reader = _TermReader(tariff)
    for line in tariff.charges:
        for term in reader.of_rule(line):
            if term.price and not term.free and (fault := _fault(tariff, line, term)):
                yield line, fault
                break


class _TermReader:
    """Multiplies a formula out into its terms, following the rules that it names."""

    def __init__(self, tariff: Tariff) -> None:
        self._tariff = tariff
        self._of_rules: dict[str, list[Term]] = {}

    def of_rule(self, name: str) -> Iterator[Term]:
        for branch in self._tariff.rules[name].branches:
            yield from self._of_node(branch.formula.tree)

    def _of_node(self, node: ast.expr) -> list[Term]:
        if _has_only_index_factors(node):
            return [Term()]
        distinct = dict.fromkeys(self._multiplied_out(node))
        return list(distinct)[:_MOST_TERMS]

    def _multiplied_out(self, node: ast.expr) -> list[Term]:
        match node:
            case ast.Constant(value=int() | float() as number) if number in _POWERS_OF_TEN:
                return [Term(tens=Fraction(str(number)))]
            case ast.Constant(value=int() | float() as number) if number in _PERIODS_A_YEAR:
                return [Term(times=Fraction(number))]
            case ast.Name(id=name):
                return self._of_name(name)
            case ast.UnaryOp():
                return self._of_node(node.operand)
            case ast.BinOp(op=ast.Mult()):
                pairs = product(self._of_node(node.left), self._of_node(node.right))
                return [left * right for left, right in pairs]
            case ast.BinOp(op=ast.Div()):
                pairs = product(self._of_node(node.left), self._of_node(node.right))
                return [left * right.inverse() for left, right in pairs]
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return self._of_alternatives([node.left, node.right])
            case ast.Call(func=ast.Name(id="min" | "max")):
                return self._of_alternatives(node.args)
            case ast.Call(func=ast.Name(id="round" | "floor" | "ceil" | "part" | "abs")):
                return self._of_node(node.args[0])
        return [_ANY_NUMBER]

    def _of_alternatives(self, nodes: list[ast.expr]) -> list[Term]:
        """A bare number beside a figure has that figure's unit, and adds no term."""
        figures = [node for node in nodes if not isinstance(node, ast.Constant)]
        return [term for node in figures for term in self._of_node(node)] or [_ANY_NUMBER]

    def _of_name(self, name: str) -> list[Term]:
        tariff = self._tariff
        if is_literal(name) or name not in tariff.rules or name in tariff.charges:
            return [self._stated_unit(name)]
        if name not in self._of_rules:
            stated = self._stated_unit(name)
            self._of_rules[name] = [_more_telling(term, stated) for term in self.of_rule(name)]
        return self._of_rules[name]

    def _stated_unit(self, name: str) -> Term:
        term = read_unit(self._tariff.unit_of(name))
        is_a_rate = FRANCS in term.above and term.below
        if term.size != 1 or is_a_rate:
            return replace(term, price=name)
        return term


def _more_telling(calculated: Term, stated: Term) -> Term:
    """A term of a rule's formula, or the unit that the rule states if that says more."""
    if calculated.free or calculated.is_bare_number:
        return stated
    if calculated.price or stated.free or calculated.measures == stated.measures:
        return calculated
    return stated


def _has_only_index_factors(node: ast.expr) -> bool:
    """Whether the node has at least one factor(index), and besides those only numbers."""
    names = [part.id for part in ast.walk(node) if isinstance(part, ast.Name)]
    # Each factor(index) has two names in the tree.
    return bool(names) and len(names) == 2 * names.count("factor")


def _fault(tariff: Tariff, line: str, term: Term) -> Phrase | None:
    if term.periodic and line not in tariff.spec.yearly:
        return None
    if not term.periodic and term.times not in (1, _A_MONTH):
        return None
    unit = tariff.unit_of(term.price)
    conversion = term.tens * term.times
    excess = conversion / term.size
    if term.measures != (FRANCS, "") and read_unit(unit).below and not term.vague:
        if excess != 1 and conversion != 1:
            return None  # A number in the formula may stand for the missing quantity.
        return Phrase(
            "«{name}» is in {unit}, and the formula does not multiply it by that quantity. Is it "
            "missing, or are kw and kwh mixed up?",
            name=term.price,
            unit=unit,
        )
    if excess > 1:
        return Phrase(
            "«{name}» is in {unit}, so the amount comes out {n} times too high. Are Rappen, per "
            "cent, MWh and months converted?",
            name=term.price,
            unit=unit,
            n=round(excess),
        )
    if excess < 1:
        return Phrase(
            "«{name}» is in {unit}, so the amount comes out {n} times too low. Are Rappen, per "
            "cent, MWh and months converted?",
            name=term.price,
            unit=unit,
            n=round(1 / excess),
        )
    return None
