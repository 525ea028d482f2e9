"""A formula as people write it, with a numbered gap for each name: `6400 + 256 × {0}`."""

import ast
from collections.abc import Callable
from dataclasses import dataclass

from tariffs.formula import Formula, factor_name

# How tightly each kind of operation binds. A part that binds less than its place needs brackets.
_ANYTHING = 0
_SUM = 1
_PRODUCT = 2
_POWER = 3
_SINGLE = 4


@dataclass(frozen=True)
class _Sign:
    text: str
    strength: int


_SIGNS: dict[type[ast.operator], _Sign] = {
    ast.Add: _Sign(" + ", _SUM),
    ast.Sub: _Sign(" − ", _SUM),
    ast.Mult: _Sign(" × ", _PRODUCT),
    ast.Div: _Sign(" / ", _PRODUCT),
    ast.Pow: _Sign("^", _POWER),
}


def notation(formula: Formula, unit_of: Callable[[str], str]) -> str:
    return _Writer(formula, unit_of).write(formula.tree)


class _Writer:
    def __init__(self, formula: Formula, unit_of: Callable[[str], str]) -> None:
        self._formula = formula
        self._unit_of = unit_of

    def write(self, node: ast.expr, needed: int = _ANYTHING) -> str:
        """The node's text, in brackets if it binds less tightly than is `needed` in its place."""
        match node:
            case ast.Name(id=name):
                return self._gap(name)
            case ast.Call(func=ast.Name(id="factor"), args=[ast.Name(id=name)]):
                return self._gap(factor_name(name))
            case ast.Call(func=ast.Name(id=name)):
                arguments = "; ".join(self.write(argument) for argument in node.args)
                return f"{name}({arguments})"
            case ast.UnaryOp():
                return _bracketed("−" + self.write(node.operand, _PRODUCT), _SUM, needed)
            case ast.BinOp():
                return self._operation(node, needed)
        return self._formula.text_of(node).replace("_", "")

    def _gap(self, name: str) -> str:
        return f"{{{self._formula.names.index(name)}}}"

    def _operation(self, node: ast.BinOp, needed: int) -> str:
        match node.op, node.right:
            case ast.Div(), ast.Constant(value=100) if self._hundredths(node.left) == 1:
                # "24000 kWh × 7.2 Rp./kWh" already says what "/ 100" does.
                return self.write(node.left, needed)
            case ast.Pow(), ast.Constant(value=2):
                return _bracketed(self.write(node.left, _SINGLE) + "²", _POWER, needed)
        sign = _SIGNS[type(node.op)]
        left = self.write(node.left, _SINGLE if sign.strength == _POWER else sign.strength)
        right = self.write(node.right, sign.strength + 1)
        return _bracketed(left + sign.text + right, sign.strength, needed)

    def _hundredths(self, node: ast.expr) -> int:
        """How many factors of a product are in Rappen or per cent."""
        match node:
            case ast.Name(id=name) if self._unit_of(name).startswith(("Rp", "%")):
                return 1
            case ast.BinOp(op=ast.Mult()):
                return self._hundredths(node.left) + self._hundredths(node.right)
            case ast.BinOp(op=ast.Add()):
                left = self._hundredths(node.left)
                return left if left == self._hundredths(node.right) else 0
        return 0


def _bracketed(text: str, strength: int, needed: int) -> str:
    return f"({text})" if strength < needed else text
