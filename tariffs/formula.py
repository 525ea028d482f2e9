"""Formulas and conditions, compiled into functions on Decimal through a whitelist over `ast`."""

import ast
import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import (
    ROUND_CEILING,
    ROUND_FLOOR,
    Decimal,
    DecimalException,
    DivisionByZero,
    localcontext,
)
from itertools import combinations, pairwise
from typing import Any

from tariffs import evaluators
from tariffs.building import FLAGS
from tariffs.evaluators import Comparison, Constant, Figures, Number, Operation, Truth
from tariffs.formula_syntax import Syntax, tidied
from tariffs.literals import read_number
from tariffs.money import ARITHMETIC, ONE, ZERO, rounded
from tariffs.problems import Problem, excerpt, unknown_name

MAX_EXPONENT = 10
UNKNOWN = "unknown"
"""The name of a figure that is never known, for a price on request."""

Turn = Callable[[Figures], list[Decimal]]
"""The differences between numbers that are compared. The result turns where one changes sign."""

# Whoever knows spreadsheets writes round(x, 2) for Rappen, and would get even francs.
_NUMBERS_OF_DIGITS = (0, 2, 3, 4)


def choice_name(option: str, choice: str) -> str:
    """The name of the figure that says whether this choice was made."""
    return f"{option} is {choice}"


def factor_name(index: str) -> str:
    """The name of the figure by which an index moves a price."""
    return f"factor({index})"


def is_literal(name: str) -> bool:
    """Whether the name is the text of a range or of "on offer", written within a formula."""
    return " " in name and " is " not in name


def arithmetic_problem(error: DecimalException) -> Problem:
    if isinstance(error, ZeroDivisionError):
        return Problem("The formula divides by zero.")
    return Problem("The formula has no result, or one that is too large.")


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    if abs(exponent) > MAX_EXPONENT:
        raise Problem("An exponent may be {limit} at most.", limit=MAX_EXPONENT)
    if not base and exponent < 0:
        raise DivisionByZero  # Decimal would answer with infinity.
    return base**exponent


def _round(value: Decimal, step: Decimal = ONE) -> Decimal:
    return rounded(value, step)


def _floor(value: Decimal, step: Decimal = ONE) -> Decimal:
    return rounded(value, step, ROUND_FLOOR)


def _ceil(value: Decimal, step: Decimal = ONE) -> Decimal:
    return rounded(value, step, ROUND_CEILING)


def _part(value: Decimal, lower: Decimal, upper: Decimal) -> Decimal:
    """How much of the value lies between the two edges."""
    return max(ZERO, min(value, upper) - lower)


@dataclass(frozen=True)
class _Function:
    operation: Operation
    fewest_arguments: int
    most_arguments: int


_FUNCTIONS = {
    "min": _Function(min, 2, 20),
    "max": _Function(max, 2, 20),
    "abs": _Function(abs, 1, 1),
    "sqrt": _Function(Decimal.sqrt, 1, 1),
    "round": _Function(_round, 1, 2),
    "floor": _Function(_floor, 1, 2),
    "ceil": _Function(_ceil, 1, 2),
    "part": _Function(_part, 3, 3),
}
_OPERATORS: dict[type[ast.operator], Operation] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: _power,
}
_COMPARISONS: dict[type[ast.cmpop], Comparison] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}


class Formula:
    """Arithmetic on the figures in `names`. Its result is None if one of them is not known."""

    def __init__(self, text: str) -> None:
        syntax = Syntax(text)
        compiler = _Compiler(syntax)
        with _calculating_constants():
            self.evaluate = compiler.number(syntax.tree)
        self.names = compiler.names()
        self.turns = compiler.turns
        self.text = tidied(text)
        self.tree = syntax.tree
        self.text_of = syntax.text_of


class Condition:
    """A test on the figures in `names`. Its result is None if they leave it undecided."""

    def __init__(self, text: str) -> None:
        syntax = Syntax(text)
        compiler = _Compiler(syntax)
        with _calculating_constants():
            self.holds = compiler.truth(syntax.tree)
        self.names = compiler.names()
        self.turns = compiler.turns
        self.tested = compiler.tested
        self.text = syntax.source


@contextmanager
def _calculating_constants() -> Iterator[None]:
    try:
        with localcontext(ARITHMETIC):
            yield
    except DecimalException as error:
        raise arithmetic_problem(error) from None


class _Compiler:
    """The whitelist: a node that `number` and `truth` do not name is refused."""

    def __init__(self, syntax: Syntax) -> None:
        self._syntax = syntax
        self._names: list[str] = []
        self.turns: list[Turn] = []
        """Where the result can bend or jump: at each comparison, min, max, abs and part."""
        self.tested: set[str] = set()
        """The figures within known(…)."""

    def names(self) -> tuple[str, ...]:
        """The figures that have been used so far, each once and in the order of the text."""
        return tuple(dict.fromkeys(self._names))

    def number(self, node: ast.expr) -> Number:
        match node:
            case ast.Constant(value=int() | float()):
                return Constant(read_number(self._syntax.text_of(node).replace("_", "")))
            case ast.Name(id=name) if name not in FLAGS:
                return self._lookup(name)
            case ast.Call(func=ast.Name(id="factor"), args=[ast.Name(id=name)], keywords=[]):
                return self._lookup(factor_name(name))
            case ast.UnaryOp(op=ast.USub()):
                return self._apply(operator.neg, [node.operand])
            case ast.BinOp() if type(node.op) in _OPERATORS:
                return self._apply(_OPERATORS[type(node.op)], [node.left, node.right])
            case ast.Call(func=ast.Name(id=name), keywords=[]) if name not in ("factor", "known"):
                return self._call(name, node.args)
        raise Problem(
            "«{text}» is not arithmetic. A formula takes numbers, names, + - * / ^ and {names}.",
            text=excerpt(self._syntax.text_of(node)),
            names=", ".join(_FUNCTIONS),
        )

    def truth(self, node: ast.expr) -> Truth:
        match node:
            case ast.Name(id=name) if name in FLAGS:
                return self._lookup(name)
            case ast.Name(id=name):
                raise unknown_name(name, FLAGS)
            case ast.Call(func=ast.Name(id="known"), args=[argument], keywords=[]):
                return self._is_known(argument)
            case ast.UnaryOp(op=ast.Not()):
                return evaluators.negated(self.truth(node.operand))
            case ast.BoolOp(op=ast.Or()):
                return evaluators.any_of([self.truth(part) for part in node.values])
            case ast.BoolOp(op=ast.And()):
                return evaluators.all_of([self.truth(part) for part in node.values])
            case ast.Compare(ast.Name(id=option), [ast.Is()], [ast.Name(id=choice)]):
                return self._is_chosen(option, choice)
            case ast.Compare(ast.Name(id=option), [ast.IsNot()], [ast.Name(id=choice)]):
                return evaluators.negated(self._is_chosen(option, choice))
            case ast.Compare() if all(type(sign) in _COMPARISONS for sign in node.ops):
                return self._comparisons(node)
        raise Problem(
            "«{text}» is not a condition. Write it like: existing and kw > 100",
            text=excerpt(self._syntax.text_of(node)),
        )

    def _lookup(self, name: str) -> Callable[[Figures], Any]:
        self._names.append(name)
        return operator.itemgetter(name)

    def _call(self, name: str, arguments: list[ast.expr]) -> Number:
        if name not in _FUNCTIONS:
            raise unknown_name(name, _FUNCTIONS)
        function = _FUNCTIONS[name]
        if not function.fewest_arguments <= len(arguments) <= function.most_arguments:
            raise Problem("{name}(…) has the wrong number of arguments.", name=name)
        return self._apply(function.operation, arguments)

    def _apply(self, operation: Operation, nodes: list[ast.expr]) -> Number:
        operands = [self.number(node) for node in nodes]
        _refuse_wrong_constants(operation, operands)
        if operation in (min, max, _part):
            self.turns.append(_gaps_between(operands))
        elif operation is abs:
            self.turns.append(_gaps_between([*operands, Constant(ZERO)]))
        return evaluators.applied(operation, operands)

    def _is_known(self, node: ast.expr) -> Truth:
        names_before = len(self._names)
        number = self.number(node)
        self.tested.update(self._names[names_before:])
        return evaluators.is_known(number)

    def _is_chosen(self, option: str, choice: str) -> Truth:
        self._names.append(option)
        return self._lookup(choice_name(option, choice))

    def _comparisons(self, node: ast.Compare) -> Truth:
        """One comparison, or a chain of them such as 10 < kw <= 50."""
        sides = [self.number(side) for side in (node.left, *node.comparators)]
        parts = [
            evaluators.compared(_COMPARISONS[type(sign)], left, right)
            for sign, (left, right) in zip(node.ops, pairwise(sides), strict=True)
        ]
        self.turns.append(_gaps_between(sides))
        return evaluators.all_of(parts)


def _gaps_between(numbers: Sequence[Number]) -> Turn:
    def gaps(figures: Figures) -> list[Decimal]:
        values = [value for number in numbers if (value := number(figures)) is not None]
        return [first - second for first, second in combinations(values, 2)]

    return gaps


def _refuse_wrong_constants(operation: Operation, operands: Sequence[Number]) -> None:
    """Refuse a fixed number that cannot be right now, not when some building first meets it."""
    match operands:
        case [_, Constant(divisor_or_exponent)] if operation in (operator.truediv, _power):
            operation(ONE, divisor_or_exponent)
        case [_, Constant(step)] if operation is _round and step in _NUMBERS_OF_DIGITS:
            raise Problem("round takes a step, not a number of digits: round(x, 0.01)")
        case [_, Constant(lower), Constant(upper)] if operation is _part:
            if lower and upper and lower >= upper:
                raise Problem("part takes the lower edge first: part(kw, 10, 50)")
