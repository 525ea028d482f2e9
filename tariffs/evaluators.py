"""The small functions that a compiled formula or condition is made of.

Each takes the figures by name. A figure that is not known is None, and whatever is calculated
from it is None too. An estimate runs dozens of these, and a call costs more than the arithmetic,
so an operand that is a fixed number is built into its operation instead of being called for.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from tariffs.money import ZERO, settled

Figures = Mapping[str, Any]
Number = Callable[[Figures], Decimal | None]
Truth = Callable[[Figures], bool | None]
Operation = Callable[..., Decimal]
Comparison = Callable[[Decimal, Decimal], bool]


@dataclass(frozen=True, slots=True)
class Constant:
    """A part of a formula that has no names in it, and is calculated when it is compiled."""

    value: Decimal

    def __call__(self, figures: Figures) -> Decimal:
        return self.value


def applied(operation: Operation, operands: Sequence[Number]) -> Number:
    match operands:
        case _ if all(isinstance(operand, Constant) for operand in operands):
            return Constant(operation(*(operand({}) for operand in operands)))
        case [only]:
            return _with_one_operand(operation, only)
        case [Constant(left), right]:
            return _with_constant_left(operation, left, right)
        case [left, Constant(right)]:
            return _with_constant_right(operation, left, right)
        case [left, right]:
            return _with_two_operands(operation, left, right)
    return _with_any_operands(operation, operands)


def _with_one_operand(operation: Operation, operand: Number) -> Number:
    def evaluate(figures: Figures) -> Decimal | None:
        value = operand(figures)
        return None if value is None else operation(value)

    return evaluate


def _with_constant_left(operation: Operation, constant: Decimal, right: Number) -> Number:
    def evaluate(figures: Figures) -> Decimal | None:
        value = right(figures)
        return None if value is None else operation(constant, value)

    return evaluate


def _with_constant_right(operation: Operation, left: Number, constant: Decimal) -> Number:
    def evaluate(figures: Figures) -> Decimal | None:
        value = left(figures)
        return None if value is None else operation(value, constant)

    return evaluate


def _with_two_operands(operation: Operation, left: Number, right: Number) -> Number:
    def evaluate(figures: Figures) -> Decimal | None:
        first = left(figures)
        second = right(figures)
        if first is None or second is None:
            return None
        return operation(first, second)

    return evaluate


def _with_any_operands(operation: Operation, operands: Sequence[Number]) -> Number:
    def evaluate(figures: Figures) -> Decimal | None:
        values = [operand(figures) for operand in operands]
        if any(value is None for value in values):
            return None
        return operation(*values)

    return evaluate


def compared(comparison: Comparison, left: Number, right: Number) -> Truth:
    """Two sides count as equal if they differ only by the tail that a division leaves."""
    if isinstance(right, Constant):
        return _compared_with_constant(comparison, left, right.value)

    def holds(figures: Figures) -> bool | None:
        first = left(figures)
        second = right(figures)
        if first is None or second is None:
            return None
        return comparison(settled(first - second), ZERO)

    return holds


def _compared_with_constant(comparison: Comparison, left: Number, constant: Decimal) -> Truth:
    def holds(figures: Figures) -> bool | None:
        value = left(figures)
        return None if value is None else comparison(settled(value - constant), ZERO)

    return holds


def is_known(number: Number) -> Truth:
    return lambda figures: number(figures) is not None


def negated(truth: Truth) -> Truth:
    def holds(figures: Figures) -> bool | None:
        value = truth(figures)
        return None if value is None else not value

    return holds


def any_of(parts: Sequence[Truth]) -> Truth:
    """The first true part decides, even if another is unknown."""
    return _decided_by(True, parts)


def all_of(parts: Sequence[Truth]) -> Truth:
    """The first false part decides, even if another is unknown."""
    return _decided_by(False, parts)


def _decided_by(decisive: bool, parts: Sequence[Truth]) -> Truth:
    if len(parts) == 1:
        return parts[0]

    def holds(figures: Figures) -> bool | None:
        result: bool | None = not decisive
        for part in parts:
            value = part(figures)
            if value is decisive:
                return decisive
            if value is None:
                result = None
        return result

    return holds
