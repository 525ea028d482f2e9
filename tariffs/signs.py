"""Lines that are added for one building and deducted for another, though meant to be only one."""

import ast
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

from tariffs.findings import Suspicion
from tariffs.formula import Formula
from tariffs.label_words import Called
from tariffs.misreadings import has_negative_choice
from tariffs.probes import probes
from tariffs.problems import Phrase, Problem
from tariffs.sheet import Sheet
from tariffs.tariff import Tariff

# These keep what is in them from going below zero.
_FLOORS = ("max", "abs", "part")

# The formulas and the choices that led to an amount, as the operator wrote them.
_Way = tuple[str, ...]


def of_lines(tariff: Tariff) -> Iterator[Suspicion]:
    """A line that only passes on the sign of another is not named."""
    found = {}
    two_way = set()
    for name in tariff.charges:
        if Called(tariff, name).two_way:
            two_way.add(name)
        elif _has_a_minus(tariff, name) or Called(tariff, name).rebate:
            found[name] = _wrong_sign(tariff, name)
    turning = two_way.union(name for name, suspicion in found.items() if suspicion)
    for name, suspicion in found.items():
        if suspicion and turning.isdisjoint(tariff.needs[name]):
            yield suspicion


def _has_a_minus(tariff: Tariff, line: str) -> bool:
    """Whether anything in the line's calculation could make it negative."""
    for name in (line, *tariff.needs[line]):
        if name in tariff.rules:
            if any("−" in branch.notation for branch in tariff.rules[name].branches):
                return True
        elif (tariff.constants.get(name) or 0) < 0:
            return True
    return has_negative_choice(tariff, line)


def _wrong_sign(tariff: Tariff, name: str) -> Suspicion | None:
    sheets = list(probes(tariff, name))
    added = _ways([sheet for sheet in sheets if sheet[name] > 0], name)
    deducted = _ways([sheet for sheet in sheets if sheet[name] < 0], name)
    is_subsidy = name in tariff.spec.subsidies
    is_rebate = Called(tariff, name).rebate and not is_subsidy
    turning = _turning_differences(sheets, name)

    if turning and not set(added).isdisjoint(deducted) and not _has_mixed_table(tariff, name):
        difference = turning[0]
        # A figure that the tariff asks for, such as a temperature, may earn a bonus or cost more.
        is_sure = _inputs(tariff, difference).isdisjoint(tariff.spec.options)
        return Suspicion(name, _goes_below_zero(difference), is_sure)
    if added and deducted:
        is_sure = is_rebate or is_subsidy
        if is_sure or len(deducted) >= len(added):
            return Suspicion(name, _both_ways(added, deducted), is_sure)
    if added and is_rebate:
        message = Phrase("This reads like a rebate, but is added. Check its minus signs.")
        return Suspicion(name, message, sure=True)
    for difference in turning:
        # Within a larger amount, the metres that a house does not use are paid out unseen.
        if "line" in _inputs(tariff, difference):
            return Suspicion(name, _goes_below_zero(difference), sure=False)
    return None


def _goes_below_zero(difference: Formula) -> Phrase:
    return Phrase(
        "«{text}» is below zero for some buildings, which turns a charge into a credit or the "
        "reverse. Write max(0, {text}), or limit the line with «when».",
        text=difference.text,
    )


def _both_ways(added: Sequence[_Way], deducted: Sequence[_Way]) -> Phrase:
    return Phrase(
        "With «{one}» this line is positive, and with «{other}» negative. Check the minus signs.",
        one=_telling_part(added, deducted),
        other=_telling_part(deducted, added),
    )


def _telling_part(ways: Sequence[_Way], others: Sequence[_Way]) -> str:
    """A formula or a choice that is on one of these ways and on none of the others."""
    shared = {part for way in others for part in way}
    own = [part for way in ways for part in way if part not in shared]
    return own[0] if own else ways[0][0]


def _ways(sheets: Sequence[Sheet], line: str) -> list[_Way]:
    ways = []
    for sheet in sheets:
        way = []
        for name in sheet.way_to(line):
            if name in sheet.taken:
                way.append(sheet.taken[name].formula.text)
            elif name in sheet.choices:
                way.append(f"{name} = {sheet.choices[name].answer}")
        ways.append(tuple(way))
    return list(dict.fromkeys(ways))


def _has_mixed_table(tariff: Tariff, line: str) -> bool:
    """Between two rows of unlike sign, the fault is in a row and not in the interpolation."""
    for name in tariff.rules.keys() & {line, *tariff.needs[line]}:
        results = [result for _, result in tariff.rules[name].spec.table or ()]
        if results and min(results) < 0 < max(results):
            return True
    return False


def _inputs(tariff: Tariff, formula: Formula) -> set[str]:
    return set(formula.names).union(*(tariff.needs.get(name, ()) for name in formula.names))


def _turning_differences(sheets: Sequence[Sheet], line: str) -> list[Formula]:
    """The subtractions in the line that come out above zero on one sheet and below on another."""
    signs: dict[str, set[bool]] = defaultdict(set)
    for sheet in sheets:
        for text in _differences(sheet, line):
            with suppress(Problem, ArithmeticError):
                if result := _compiled(text).evaluate(sheet):
                    signs[text].add(result > 0)
    return [_compiled(text) for text, seen in signs.items() if len(seen) > 1]


def _differences(sheet: Sheet, line: str) -> Iterator[str]:
    """The subtractions that reach the line's amount with nothing to keep them above zero."""
    names = [line]
    for name in names:
        formula = sheet.taken[name].formula
        for node in _without_floor(formula.tree):
            match node:
                case ast.BinOp(op=ast.Sub()) | ast.BinOp(op=ast.Add(), left=ast.UnaryOp()):
                    yield formula.text_of(node)
                case ast.Name(id=other) if other in sheet.taken and other not in names:
                    names.append(other)


def _without_floor(node: ast.AST) -> Iterator[ast.AST]:
    """The parts of a formula, the innermost first."""
    match node:
        case ast.Call(func=ast.Name(id=function)) if function in _FLOORS:
            return
    for child in ast.iter_child_nodes(node):
        yield from _without_floor(child)
    yield node


@lru_cache(maxsize=256)
def _compiled(text: str) -> Formula:
    return Formula(text)
