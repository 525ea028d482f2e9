"""A formula as people write it, with a numbered gap for each name: `6400 + 256 × {0}`."""

import ast
from collections.abc import Callable

from tariffs.formula import Formula, factor_name

_SIGNS: dict[type[ast.operator], tuple[str, int]] = {
    ast.Add: (" + ", 1),
    ast.Sub: (" − ", 1),
    ast.Mult: (" × ", 2),
    ast.Div: (" / ", 2),
    ast.Pow: ("^", 3),
}


def notation(formula: Formula, unit_of: Callable[[str], str]) -> str:
    def hundredths(node: ast.expr) -> int:
        """How many factors of a product are in Rappen or per cent."""
        match node:
            case ast.Name(id=name):
                return int(unit_of(name).startswith(("Rp", "%")))
            case ast.BinOp(op=ast.Mult()):
                return hundredths(node.left) + hundredths(node.right)
            case ast.BinOp(op=ast.Add()) if hundredths(node.left) == hundredths(node.right):
                return hundredths(node.left)
        return 0

    def write(node: ast.expr, binding: int = 0) -> str:
        match node:
            case ast.Name(id=name):
                return f"{{{formula.names.index(name)}}}"
            case ast.Call(func=ast.Name(id="factor"), args=[ast.Name(id=name)]):
                return f"{{{formula.names.index(factor_name(name))}}}"
            case ast.Call(func=ast.Name(id=name)):
                return f"{name}({'; '.join(write(argument) for argument in node.args)})"
            case ast.UnaryOp():
                text, strength = "−" + write(node.operand, 2), 1
            case ast.BinOp(op=ast.Div(), right=ast.Constant(value=100)) if (
                hundredths(node.left) == 1
            ):
                # "24000 kWh × 7.2 Rp./kWh" already says what "/ 100" does.
                return write(node.left, binding)
            case ast.BinOp(op=ast.Pow(), right=ast.Constant(value=2)):
                text, strength = write(node.left, 4) + "²", 3
            case ast.BinOp():
                sign, strength = _SIGNS[type(node.op)]
                left = write(node.left, strength + isinstance(node.op, ast.Pow))
                text = left + sign + write(node.right, strength + 1)
            case _:
                return formula.text_of(node).replace("_", "")
        return f"({text})" if strength < binding else text

    return write(formula.tree)
