"""Arithmetic text, compiled through a whitelist over `ast` into functions on Decimal.

A figure that is not known is None, and whatever is calculated from it is None too.
"""

import ast
import operator
import re
import warnings
from collections.abc import Callable, Mapping
from decimal import (
    ROUND_CEILING,
    ROUND_FLOOR,
    Decimal,
    DecimalException,
    DivisionByZero,
    localcontext,
)
from itertools import pairwise
from typing import Any

from tariffs.building import FLAGS
from tariffs.literals import read_basis, read_number, read_price, without_group_marks
from tariffs.money import ARITHMETIC, ONE, ZERO, rounded, settled
from tariffs.problems import Problem, excerpt, unknown_name

MAX_LENGTH = 1000
MAX_DEPTH = 30
MAX_EXPONENT = 10
UNKNOWN = "unknown"

Figures = Mapping[str, Any]
Number = Callable[[Figures], Decimal | None]
Truth = Callable[[Figures], bool | None]


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    if abs(exponent) > MAX_EXPONENT:
        raise Problem("An exponent may be {limit} at most.", limit=MAX_EXPONENT)
    if not base and exponent < 0:
        raise DivisionByZero  # Decimal would answer with infinity
    return base**exponent


OPERATORS: dict[type[ast.operator], Callable[[Decimal, Decimal], Decimal]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: _power,
}
_COMPARISONS: dict[type[ast.cmpop], Callable[[Decimal, Decimal], bool]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
# name: (function, fewest arguments, most arguments)
FUNCTIONS: dict[str, tuple[Callable[..., Decimal], int, int]] = {
    "min": (min, 2, 20),
    "max": (max, 2, 20),
    "abs": (abs, 1, 1),
    "sqrt": (Decimal.sqrt, 1, 1),
    "round": (lambda x, step=ONE: rounded(x, step), 1, 2),
    "floor": (lambda x, step=ONE: rounded(x, step, ROUND_FLOOR), 1, 2),
    "ceil": (lambda x, step=ONE: rounded(x, step, ROUND_CEILING), 1, 2),
    "part": (lambda x, lower, upper: max(ZERO, min(x, upper) - lower), 3, 3),
}
_SIGNS = str.maketrans({"×": "*", "·": "*", "÷": "/", "−": "-", "–": "-", "^": "**", "²": "**2"})
_RANGE = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?) (?:bis|à|a|to) (\d+(?:\.\d+)?)")


def choice_name(option: str, choice: str) -> str:
    return f"{option} is {choice}"


def is_literal(name: str) -> bool:
    """A range or "on offer" in a formula is a figure like any other, and its text is its name."""
    return " " in name and " is " not in name


def factor_name(index: str) -> str:
    return f"factor({index})"


def arithmetic_problem(error: DecimalException) -> Problem:
    if isinstance(error, ZeroDivisionError):
        return Problem("The formula divides by zero.")
    return Problem("The formula has no result, or one that is too large.")


class _Ranges(ast.NodeTransformer):
    def __init__(self, text_of: Callable[[ast.expr], str]) -> None:
        self._text_of = text_of

    def visit_Call(self, node: ast.Call) -> ast.AST:
        match node:
            case ast.Call(func=ast.Name(id="range"), args=[ast.Constant(), ast.Constant()]):
                read_price(name := " bis ".join(map(self._text_of, node.args)))
                return ast.copy_location(ast.Name(id=name), node)
        return self.generic_visit(node)


class _Compiler:
    def __init__(self, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise Problem("A formula may have {limit} characters at most.", limit=MAX_LENGTH)
        self.source = without_group_marks(" ".join(text.translate(_SIGNS).split()))
        self.names: list[str] = []
        if basis := read_basis(text):
            self.tree: ast.expr = ast.Name(id=basis)
            return
        if comma := re.search(r"(?<![\w.])(\d+),(\d+)", self.source):
            read_number(comma[0])  # 1,500 gets its own message
            raise Problem(
                "Write {point} for a decimal number, or {spaced} for two numbers.",
                point=f"{comma[1]}.{comma[2]}",
                spaced=f"{comma[1]}, {comma[2]}",
            )
        self.source = re.sub(r"(?<![<>=!:])=(?!=)", "==", self.source.replace(";", ", "))
        self.source = _RANGE.sub(r"range(\1, \2)", self.source)
        try:
            if not self.source.isascii() or "#" in self.source:
                raise SyntaxError
            with warnings.catch_warnings(action="ignore"):
                self.tree = ast.parse(self.source, mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise Problem(
                "«{text}» is not a formula. Write it like 6400 + 256 * kw; per cent as 15 / 100, "
                "and unknown for a price on request.",
                text=excerpt(text),
            ) from None
        level: list[ast.AST] = [self.tree]
        for _ in range(MAX_DEPTH):
            level = [child for node in level for child in ast.iter_child_nodes(node)]
        if level:
            raise Problem("The formula is nested too deeply. Split it into several rules.")
        self.tree = _Ranges(self.text_of).visit(self.tree)

    def text_of(self, node: ast.expr) -> str:
        return self.source[node.col_offset : node.end_col_offset]

    def _lookup(self, name: str) -> Callable[[Figures], Any]:
        self.names.append(name)
        return operator.itemgetter(name)

    def number(self, node: ast.expr) -> Number:
        match node:
            case ast.Constant(value=int() | float()):
                value = read_number(self.text_of(node).replace("_", ""))
                return lambda _: value
            case ast.Name(id=name) if name not in FLAGS:
                return self._lookup(name)
            case ast.Call(func=ast.Name(id="factor"), args=[ast.Name(id=name)], keywords=[]):
                return self._lookup(factor_name(name))
            case ast.UnaryOp(op=ast.USub()):
                return self._apply(operator.neg, [node.operand])
            case ast.BinOp() if type(node.op) in OPERATORS:
                return self._apply(OPERATORS[type(node.op)], [node.left, node.right])
            case ast.Call(func=ast.Name(id=name), keywords=[]) if name not in ("factor", "known"):
                if name not in FUNCTIONS:
                    raise unknown_name(name, FUNCTIONS)
                function, fewest, most = FUNCTIONS[name]
                if not fewest <= len(node.args) <= most:
                    raise Problem("{name}(…) has the wrong number of arguments.", name=name)
                return self._apply(function, node.args)
        raise Problem(
            "«{text}» is not arithmetic. A formula takes numbers, names, + - * / ^ and {names}.",
            text=excerpt(self.text_of(node)),
            names=", ".join(FUNCTIONS),
        )

    def _apply(self, function: Callable[..., Decimal], nodes: list[ast.expr]) -> Number:
        parts: list[Number] = []
        trial: list[Decimal | None] = []
        for node in nodes:
            before = len(self.names)
            parts.append(self.number(node))
            trial.append(parts[-1]({}) if len(self.names) == before else None)
        # A constant divisor or exponent is refused now, not when some building first meets it.
        if function in (operator.truediv, _power) and trial[1] is not None:
            function(ONE, trial[1])
        # Whoever knows spreadsheets writes round(x, 2) for Rappen, and would get even francs.
        if function is FUNCTIONS["round"][0] and trial[1:] and trial[1] in (0, 2, 3, 4):
            raise Problem("round takes a step, not a number of digits: round(x, 0.01)")
        if function is FUNCTIONS["part"][0] and trial[1] and trial[2] and trial[1] >= trial[2]:
            raise Problem("part takes the lower edge first: part(kw, 10, 50)")
        if None not in trial:
            value = function(*trial)
            return lambda _: value
        if len(parts) == 2:
            left, right = parts

            def binary(figures: Figures) -> Decimal | None:
                a, b = left(figures), right(figures)
                return None if a is None or b is None else function(a, b)

            return binary

        def general(figures: Figures) -> Decimal | None:
            values = [part(figures) for part in parts]
            return None if any(v is None for v in values) else function(*values)

        return general

    def truth(self, node: ast.expr) -> Truth:
        match node:
            case ast.Name(id=name) if name in FLAGS:
                return self._lookup(name)
            case ast.Call(func=ast.Name(id="known"), args=[argument], keywords=[]):
                figure = self.number(argument)
                return lambda figures: figure(figures) is not None
            case ast.UnaryOp(op=ast.Not()):
                inner = self.truth(node.operand)
                return lambda figures: None if (v := inner(figures)) is None else not v
            case ast.BoolOp():
                return _combined([self.truth(v) for v in node.values], isinstance(node.op, ast.Or))
            case ast.Compare(
                left=ast.Name(id=option),
                ops=[ast.Is() | ast.IsNot() as test],
                comparators=[ast.Name(id=choice)],
            ):
                self.names.append(option)
                chosen, wanted = self._lookup(choice_name(option, choice)), isinstance(test, ast.Is)
                return lambda figures: None if (v := chosen(figures)) is None else v == wanted
            case ast.Compare() if all(type(op) in _COMPARISONS for op in node.ops):
                sides = pairwise(self.number(side) for side in [node.left, *node.comparators])
                tests = [
                    _compared(_COMPARISONS[type(op)], *pair)
                    for op, pair in zip(node.ops, sides, strict=True)
                ]
                return _combined(tests, decisive=False)
            case ast.Name(id=name):
                raise unknown_name(name, FLAGS)
        raise Problem(
            "«{text}» is not a condition. Write it like: existing and kw > 100",
            text=excerpt(self.text_of(node)),
        )


def _compared(test: Callable[[Decimal, Decimal], bool], left: Number, right: Number) -> Truth:
    def compare(figures: Figures) -> bool | None:
        a, b = left(figures), right(figures)
        return None if a is None or b is None else test(settled(a - b), ZERO)

    return compare


def _combined(parts: list[Truth], decisive: bool) -> Truth:
    """`or` is decided by the first true part, `and` by the first false one, unknowns aside."""
    if len(parts) == 1:
        return parts[0]

    def combine(figures: Figures) -> bool | None:
        result: bool | None = not decisive
        for part in parts:
            value = part(figures)
            if value is decisive:
                return decisive
            if value is None:
                result = None
        return result

    return combine


def _compiled(text: str, build: Callable[[_Compiler, ast.expr], Any]) -> tuple[_Compiler, Any]:
    compiler = _Compiler(text)
    try:
        with localcontext(ARITHMETIC):
            return compiler, build(compiler, compiler.tree)
    except DecimalException as error:
        raise arithmetic_problem(error) from None


class Formula:
    def __init__(self, text: str) -> None:
        compiler, evaluate = _compiled(text, _Compiler.number)
        self.evaluate: Number = evaluate
        self.names = tuple(dict.fromkeys(compiler.names))
        self.tree = compiler.tree
        self.text = without_group_marks(" ".join(text.split()))
        self.text_of = compiler.text_of


class Condition:
    def __init__(self, text: str) -> None:
        compiler, holds = _compiled(text, _Compiler.truth)
        self.holds: Truth = holds
        self.text = compiler.source
        self.names = tuple(dict.fromkeys(compiler.names))
