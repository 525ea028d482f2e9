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

from tariffs.formula import Formula, is_literal
from tariffs.problems import Phrase
from tariffs.tariff import Tariff

_MOST_TERMS = 16
# words: what they measure, and their size in francs, kW, hours, metres or years
_WORDS = {
    "chf fr sfr frs franken franc francs franchi": ("F", "1"),
    "rp rappen ct cts centime centimes cent centesimi": ("F", "1/100"),
    "kw": ("P", "1"),
    "mw": ("P", "1000"),
    "kwh": ("PH", "1"),
    "mwh": ("PH", "1000"),
    "h std stunde stunden heure heures ora ore": ("H", "1"),
    "m lfm lm ml meter laufmeter mètre metro": ("L", "1"),
    "m³ m3": ("V", "1"),
    "% prozent": ("", "1/100"),
    "a jahr an année anno year": ("Y", "1"),
    "quartal trimestre quarter": ("Y", "1/4"),
    "monat monate mt mte mois mese mesi month": ("Y", "1/12"),
    "tag jour giorno day": ("Y", "1/365"),
}
_UNITS = {word: entry for words, entry in _WORDS.items() for word in words.split()}


@dataclass(frozen=True)
class Term:
    """A product in a formula. Its number times `size` is in francs, kW, hours and metres."""

    above: str = ""
    below: str = ""
    size: Fraction = Fraction(1)
    tens: Fraction = Fraction(1)
    """Its hundreds and thousands, which convert units."""
    times: Fraction = Fraction(1)
    """Its 4, 12 and 365, which may convert periods."""
    periodic: bool = False
    vague: bool = False
    """A unit in it has an unknown word."""
    free: bool = False
    """It has a number that could stand for anything."""
    price: str = ""
    """The name of a figure in it whose unit needs care."""

    @property
    def measures(self) -> tuple[str, str]:
        above, below = Counter(self.above), Counter(self.below)
        return "".join(sorted((above - below).elements())), "".join(
            sorted((below - above).elements())
        )

    def inverse(self) -> "Term":
        sizes = {name: 1 / getattr(self, name) for name in ("size", "tens", "times")}
        return replace(self, above=self.below, below=self.above, **sizes)

    def __mul__(self, other: "Term") -> "Term":
        return Term(
            self.above + other.above,
            self.below + other.below,
            self.size * other.size,
            self.tens * other.tens,
            self.times * other.times,
            self.periodic or other.periodic,
            self.vague or other.vague,
            self.free or other.free,
            self.price or other.price,
        )


def read_unit(text: str) -> Term:
    """Everything after the first "/" or "pro" divides: CHF/kW/Monat, Fr. pro kW und Jahr."""
    term, divides = Term(free=not text), False
    for word in re.findall(r"/|%|[^\W_]+", text.lower()):
        if word in ("/", "pro", "je", "par", "per", "al", "im"):
            divides = True
        elif word not in ("und", "et", "e", "and"):
            measure, size = _UNITS.get(word, ("", ""))
            one = Term(
                measure.strip("Y"),
                size=Fraction(size or 1),
                periodic=measure == "Y",
                vague=not size,
            )
            term *= one.inverse() if divides else one
    return term


def only_indices(node: ast.expr) -> bool:
    """Numbers and index factors, at least one of those."""
    names = [part for part in ast.walk(node) if isinstance(part, ast.Name)]
    return bool(names) and len(names) == 2 * sum(name.id == "factor" for name in names)


class _Reader:
    def __init__(self, tariff: Tariff) -> None:
        self._tariff = tariff
        self._known: dict[str, list[Term]] = {}

    def _stated(self, name: str) -> Term:
        term = read_unit(self._tariff.labels[name][1])
        needs_care = term.size != 1 or ("F" in term.above and term.below)
        return replace(term, price=name) if needs_care else term

    def _named(self, name: str) -> list[Term]:
        tariff = self._tariff
        if is_literal(name) or name not in tariff.rules or name in tariff.charges:
            return [self._stated(name)]
        if name not in self._known:
            stated = self._stated(name)
            found = [t for branch in tariff.rules[name].branches for t in self.of(branch.formula)]
            self._known[name] = [
                term
                if not term.free
                and (term.price or stated.free or term.measures == stated.measures)
                and term != Term(tens=term.tens, times=term.times)
                else stated
                for term in found
            ]
        return self._known[name]

    def of(self, formula: Formula) -> list[Term]:
        return self._terms(formula.tree)

    def _terms(self, node: ast.expr) -> list[Term]:
        if only_indices(node):
            return [Term()]
        found = [Term(free=True)]
        match node:
            case ast.Constant(value=int() | float() as number):
                if number in (100, 1000, 0.01, 0.001):
                    found = [Term(tens=Fraction(str(number)))]
                elif number in (4, 12, 365):
                    found = [Term(times=Fraction(number))]
            case ast.Name(id=name):
                found = self._named(name)
            case ast.UnaryOp():
                found = self._terms(node.operand)
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                pairs = product(self._terms(node.left), self._terms(node.right))
                divides = isinstance(node.op, ast.Div)
                found = [a * (b.inverse() if divides else b) for a, b in pairs]
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                found = self._alternatives([node.left, node.right])
            case ast.Call(func=ast.Name(id="min" | "max")):
                found = self._alternatives(node.args)
            case ast.Call(func=ast.Name(id="round" | "floor" | "ceil" | "part" | "abs")):
                found = self._terms(node.args[0])
        return list(dict.fromkeys(found))[:_MOST_TERMS]

    def _alternatives(self, nodes: list[ast.expr]) -> list[Term]:
        """A bare number beside a figure has that figure's unit."""
        named = [node for node in nodes if not isinstance(node, ast.Constant)]
        return [term for node in named for term in self._terms(node)] or [Term(free=True)]


def mismatches(tariff: Tariff) -> Iterator[tuple[str, Phrase]]:
    """Each line whose units do not come to francs, and why."""
    reader = _Reader(tariff)
    for name in tariff.charges:
        terms = (t for branch in tariff.rules[name].branches for t in reader.of(branch.formula))
        faults = (_fault(tariff, name, term) for term in terms if term.price and not term.free)
        if fault := next(filter(None, faults), None):
            yield name, fault


def _fault(tariff: Tariff, line: str, term: Term) -> Phrase | None:
    unit = tariff.labels[term.price][1]
    if term.periodic and line not in tariff.spec.yearly:
        return None
    if not term.periodic and term.times not in (1, Fraction(1, 12)):
        return None
    excess = term.tens * term.times / term.size
    if term.measures != ("F", "") and read_unit(unit).below and not term.vague:
        if excess != 1 and term.tens * term.times != 1:
            return None  # a number may stand for what is missing
        return Phrase(
            "«{name}» is in {unit}, and the formula does not multiply it by that quantity. Is it "
            "missing, or are kw and kwh mixed up?",
            name=term.price,
            unit=unit,
        )
    if excess == 1:
        return None
    if excess > 1:
        return Phrase(
            "«{name}» is in {unit}, so the amount comes out {n} times too high. Are Rappen, per "
            "cent, MWh and months converted?",
            name=term.price,
            unit=unit,
            n=round(excess),
        )
    return Phrase(
        "«{name}» is in {unit}, so the amount comes out {n} times too low. Are Rappen, per cent, "
        "MWh and months converted?",
        name=term.price,
        unit=unit,
        n=round(1 / excess),
    )
