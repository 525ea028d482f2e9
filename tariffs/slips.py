"""What makes a price wrong by a multiple, found without a worked example.

From format 2 on, a sure slip keeps a file from loading. A file that a release has accepted must
keep loading, so a further check may only be added as one that is not `sure`.
"""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from itertools import pairwise
from typing import cast

from tariffs import magnitudes, units
from tariffs.building import MAX_KW
from tariffs.formula import Formula, factor_name
from tariffs.literals import Price, Range
from tariffs.magnitudes import Findings
from tariffs.money import ARITHMETIC, ONE, InUnit, rounded
from tariffs.problems import Phrase, Problem
from tariffs.rules import Rule
from tariffs.sheet import Sheet
from tariffs.tariff import Tariff

FIRST_STRICT_FORMAT = 2
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_REBATE = re.compile(
    r"(?:^|· )(?:\S+ (?<!nach )(?<!mit )(?<!ohne )(?<!inkl\. )(?<!sans ))?\S*"
    r"(?:rabatt|(?<!druck)reduktion|ermässigung|gutschrift|abzug|nachlass|vergünstigung|bonus"
    r"|rückerstattung|rückvergütung|anrechnung|förderbeitrag|rabais|réduction|remise|sconto|ribasso"
    r"|riduzione|rebate|discount)\b",
    re.IGNORECASE,
)
_STEP = 8  # from one band, row or version to the next


@dataclass(frozen=True)
class Slip:
    name: str
    key: str
    message: Phrase
    sure: bool = True

    @property
    def advice(self) -> Problem:
        return Problem(
            '{cause} If it is right, write at the top of the file: unusual = ["{name}"]',
            cause=self.message,
            name=self.name,
        )

    def problem(self, file: str) -> Problem:
        return self.advice.at(self.key).in_file(file)


def _two_ways(text: str) -> Phrase:
    return Phrase(
        "«{text}» is read as {fraction}. For thousands, write {whole}.",
        text=text,
        fraction=text.rstrip("0").rstrip("."),
        whole=text.replace(".", ""),
    )


def _values(tariff: Tariff) -> Findings:
    """Francs have two decimals, so three are thousands; prices per kWh have more."""
    for name, entry in tariff.spec.values.items():
        unit = units.read_unit(entry.unit)
        in_francs = "F" in unit.above and not {"H", "V"} & {*unit.below} and unit.size >= 1
        for text in (f"{value:f}" for value in magnitudes.ends(tariff, name)):
            counted = "F" not in unit.above and text.endswith("00" if entry.unit else "000")
            if _THOUSANDS.fullmatch(text) and (in_francs or counted):
                yield name, _two_ways(text)
    for name, option in tariff.spec.options.items():
        for text in (f"{choice.value:f}" for choice in option.choices if choice.value):
            if _THOUSANDS.fullmatch(text) and text.endswith("0") and option.unit.startswith("CHF"):
                yield name, _two_ways(text)
    for name, index in tariff.spec.indices.items():
        value = tariff.constants[name]
        if value and not index.base / 4 < value < index.base * 4:
            yield (
                name,
                Phrase(
                    "The index is {value}, and its base {base}. Are both from the same series?",
                    value=value,
                    base=index.base,
                ),
            )


def _notation(tariff: Tariff, name: str, rule: Rule) -> Iterator[Phrase]:
    by_heat = "kwh" in tariff.needs[name] or "H" in units.read_unit(rule.spec.unit).below
    for edge in (e for b in rule.branches if b.span for e in (b.span.lower, b.span.upper) if e):
        if _THOUSANDS.fullmatch(f"{edge:f}") and f"{edge:f}".endswith("00"):
            yield _two_ways(f"{edge:f}")
    for formula in dict.fromkeys(branch.formula for branch in rule.branches):
        unspaced = re.sub(r"(^|\()([\d.]+) - ([\d.]+)($|\))", r"\1\2-\3\4", formula.text)
        for found in re.finditer(
            r"([*/^] ?)?(?<![\w.])([1-9]\d{0,2}\.\d{3})(?!\d)( ?[*/])?", formula.text
        ):
            is_factor = found[1] or found[3]
            if (found[2].endswith("0") and not (by_heat and is_factor)) or (
                not is_factor and rule.spec.unit == "CHF"
            ):
                yield _two_ways(found[2])
        for found in re.finditer(r"(?<![\w.])([\d.]+)(?:-|\s*–\s*)([\d.]+)", unspaced):
            with suppress(ArithmeticError):
                if Decimal(found[1]) < Decimal(found[2]) <= 4 * Decimal(found[1]):
                    yield Phrase(
                        "«{text}» subtracts. For a range, write {low} bis {high}.",
                        text=found[0],
                        low=found[1],
                        high=found[2],
                    )
        yield from _weights(tariff, formula)


def _weights(tariff: Tariff, formula: Formula) -> Iterator[Phrase]:
    """At the base of its indices, a mix must leave the price as it is."""
    inner: set[ast.AST] = set()
    for node in ast.walk(formula.tree):
        if node in inner or not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add)):
            continue
        inner.update((node.left, node.right))
        mix = Formula(formula.text_of(node))
        factors = set(map(factor_name, tariff.spec.indices)).intersection(mix.names)
        figures = {name: tariff.constants.get(name) for name in mix.names if name not in factors}
        prices = [name for name in figures if "F" in units.read_unit(tariff.labels[name][1]).above]
        if not factors or len(prices) > 1 or None in figures.values():
            continue
        with suppress(ArithmeticError):
            at_base = figures | dict.fromkeys(factors, ONE)
            if prices and mix.evaluate(at_base | {prices[0]: Decimal(0)}):
                continue  # a fixed amount beside an indexed one
            total = mix.evaluate(at_base | dict.fromkeys(prices, ONE)) or ONE
            whole = 100 if "/ 100" in formula.text.replace("/100", "/ 100") and total > 10 else 1
            if Decimal("0.005") < abs(total / whole - 1) < Decimal("0.6"):
                yield Phrase(
                    "The weights of the indices add up to {total}, not to {whole}.",
                    total=rounded(total, Decimal("0.001")).normalize() + 0,
                    whole=whole,
                )


def _signs(tariff: Tariff) -> Findings:
    for name in tariff.charges:
        is_subsidy = name in tariff.spec.subsidies
        if not (is_subsidy or _REBATE.search(magnitudes.words(tariff, name))):
            continue
        for house in list(magnitudes.trials(tariff))[:4]:
            with suppress(Problem, ArithmeticError):
                sheet = Sheet.of(tariff, house)
                sheet.update({n: ONE for n in tariff.spec.options if sheet[n] is None})
                amounts = [b.formula.evaluate(sheet) or 0 for b in tariff.rules[name].branches]
                if is_subsidy and min(amounts) < 0 and not max(amounts) > 0:
                    yield name, Phrase("Write a subsidy as a positive amount.")
                elif (
                    not is_subsidy
                    and min(amounts) >= 0
                    and max(amounts) > 0
                    and not any(
                        branch.notation.lstrip("(").startswith("−")
                        for branch in tariff.rules[name].branches
                    )
                ):
                    yield (
                        name,
                        Phrase("This reads like a rebate, but is added. Begin it with a minus."),
                    )


def _steps(tariff: Tariff) -> Findings:
    """A zero too many or too few in one band or row."""
    for name, rule in tariff.rules.items():
        pairs = [(x, a, b) for (x0, a), (x, b) in pairwise(rule.spec.table or ()) if x <= 3 * x0]
        for edge, before, after in [*pairs, *edges(tariff, rule)]:
            if before * after > 0 and not 2 * ONE / _STEP < after / before < _STEP:
                yield name, jump(rule, edge, before, after)


def _proportions(tariff: Tariff) -> Findings:
    """A range that spans a multiple, a rebate of next to nothing, a subsidy above all costs."""
    for name, (low, high) in tariff.ranges.items():
        users = (
            [name]
            if name in tariff.spec.values
            else [n for n, r in tariff.rules.items() if name in r.names]
        )
        if low and high / low >= _STEP:
            yield users[0], Phrase("{low} to {high} is a very wide range.", low=low, high=high)
    with suppress(Problem):
        sheet = Sheet.of(tariff, house := next(magnitudes.trials(tariff)))
        fee = max(sheet[name] or 0 for name in tariff.spec.one_time)
        costs = [sheet[name] or 0 for name in (*tariff.spec.one_time, *tariff.spec.third_party)]
        for name in tariff.spec.one_time:
            if 0 < -(sheet[name] or 0) < fee / 200 and "min(" not in str(tariff.rules[name].spec):
                yield name, magnitudes.pays(house, sheet[name])
        for name in tariff.spec.subsidies if tariff.spec.third_party else ():
            if (sheet[name] or 0) > sum(costs):
                yield name, magnitudes.pays(house, sheet[name])


def edges(tariff: Tariff, rule: Rule) -> list[tuple[Decimal, Decimal, Decimal]]:
    """Where two bands meet, and what each of them gives there."""
    found = []
    for left, right in pairwise(rule.branches if rule.spec.bands else ()):
        assert left.span and right.span and rule.by
        edge, start = left.span.upper, right.span.lower
        if edge is None or start is None or start < edge:
            continue
        with suppress(Problem, ArithmeticError), localcontext(ARITHMETIC):  # the sweep reports it
            house = next(magnitudes.trials(tariff))
            if left.span.unit == "kW" and 0 < edge <= MAX_KW:
                house = replace(house, kw=edge)
            sheet = Sheet.of(tariff, house)
            sheet[rule.by] = edge
            before, after = (branch.formula.evaluate(sheet) for branch in (left, right))
            if before is not None and after is not None:
                found.append((edge, before, after))
    return found


def jump(rule: Rule, edge: Decimal, before: Decimal, after: Decimal) -> Phrase:
    span = rule.branches[0].span
    return Phrase(
        "At {edge} {unit} the result jumps from {before} to {after}.",
        edge=edge,
        unit=span.unit if span else "",
        before=InUnit(rounded(before), rule.spec.unit),
        after=InUnit(rounded(after), rule.spec.unit),
    )


def leap(
    before: Tariff, name: str, price: Price | None, factor: int = 2, *, zero_too: bool = False
) -> Phrase | None:
    """If the value would at least be multiplied or divided by that factor."""
    old, new = before.constants[name], price.low if isinstance(price, Range) else price
    if name in before.spec.indices:
        old = old or before.spec.indices[name].base
    if (
        not (old and isinstance(new, Decimal) and (new or zero_too))
        or ONE / factor < new / old < factor
    ):
        return None
    unit = before.settable[name].unit
    return Phrase(
        "{name} would go from {old} to {new}{unit}: at least double or half. Check the unit "
        "and, for an index, the series.",
        name=name,
        old=InUnit(old, unit),
        new=InUnit(new, unit),
        unit=f" {unit}".rstrip(),
    )


def _key(tariff: Tariff, name: str) -> str:
    if name in tariff.rules:
        return tariff.rules[name].key
    return next(
        f"{s}.{name}" for s in ("values", "indices", "options") if name in getattr(tariff.spec, s)
    )


def _own(tariff: Tariff) -> dict[str, Slip]:
    """One for each name, and none for a line that only passes on another's."""
    if (state := (*tariff.prices.values(), tariff.ended)) in tariff.slips_by_prices:
        return cast("dict[str, Slip]", tariff.slips_by_prices[state])
    with localcontext(ARITHMETIC):
        written = [(n, m) for n, rule in tariff.rules.items() for m in _notation(tariff, n, rule)]
        causes = [*_values(tariff), *written, *units.mismatches(tariff), *_signs(tariff)]
        causes += magnitudes.of_values(tariff)
        effects = [(n, m, True) for n, m in magnitudes.of_lines(tariff)]
        effects += [
            (name, message, False) for name, message in (*_steps(tariff), *_proportions(tariff))
        ]
    found = {name: Slip(name, _key(tariff, name), message) for name, message in reversed(causes)}
    for name, message, sure in effects:
        if found.keys().isdisjoint({name, *tariff.needs.get(name, ())}):
            found[name] = Slip(name, _key(tariff, name), message, sure)
    tariff.slips_by_prices[state] = found
    return found


def find(tariff: Tariff, before: Tariff | None) -> list[Slip]:
    """Those that its file brings in. `before` is the tariff that it takes over from."""
    found = dict(_own(tariff))
    if (revision := tariff.revision) and before:
        new = [
            slip for name, slip in found.items() if name not in _own(before) or name in revision.set
        ]
        found = {
            name: Slip(name, f"set.{name}", slip.message, slip.sure)
            for slip in new
            for name in revision.set
            if name == slip.name or name in tariff.needs.get(slip.name, ())
        }
    for name in revision.set if revision else tariff.spec.values:
        entry = before and before.settable.get(name)
        comparable = entry and entry.unit == tariff.settable[name].unit and name not in found
        factor = 2 if revision else _STEP
        if before and comparable and (message := leap(before, name, tariff.prices[name], factor)):
            found[name] = Slip(
                name, f"set.{name}" if revision else f"values.{name}", message, False
            )
    return [slip for name, slip in found.items() if name not in (revision or tariff.spec).unusual]
