"""From a formula's text, as an operator writes it, to a syntax tree.

Python's parser makes the tree, but nothing is ever executed: `formula.py` accepts only the few
kinds of node that it knows.
"""

import ast
import re
import warnings

from tariffs.literals import composed, read_basis, read_number, read_price, without_group_marks
from tariffs.problems import Problem, excerpt

MAX_LENGTH = 1000
MAX_DEPTH = 30

_TYPESET_SIGNS = str.maketrans(
    {"×": "*", "·": "*", "÷": "/", "−": "-", "–": "-", "^": "**", "²": "**2"}
)
_COMMA_BETWEEN_DIGITS = re.compile(r"(?<![\w.])(\d+),(\d+)")
_SINGLE_EQUALS_SIGN = re.compile(r"(?<![<>=!:])=(?!=)")
_RANGE = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?) (?:bis|à|a|to) (\d+(?:\.\d+)?)")


def tidied(text: str) -> str:
    """The text on one line, without the marks that group thousands."""
    return without_group_marks(composed(text))


class Syntax:
    """A parsed formula or condition. `source` is its text in Python's spelling.

    A range ("1300 bis 1800") or a price without a figure ("on offer") becomes a name in the tree.
    """

    def __init__(self, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise Problem("A formula may have {limit} characters at most.", limit=MAX_LENGTH)
        self.source = tidied(text.translate(_TYPESET_SIGNS))
        if basis := read_basis(text):
            self.tree: ast.expr = ast.Name(id=basis)
            return
        _refuse_decimal_comma(self.source)
        self.source = _in_python_spelling(self.source)
        tree = _parse(self.source, written=text)
        _refuse_deep_nesting(tree)
        self.tree = _RangesAsNames(self).visit(tree)

    def text_of(self, node: ast.expr) -> str:
        return self.source[node.col_offset : node.end_col_offset]


def _refuse_decimal_comma(source: str) -> None:
    """In min(kw, 7,2) nobody can tell a decimal comma from one between arguments."""
    comma = _COMMA_BETWEEN_DIGITS.search(source)
    if not comma:
        return
    read_number(comma[0])  # This raises a better message for a number like 1,500.
    raise Problem(
        "Write {point} for a decimal number, or {spaced} for two numbers.",
        point=f"{comma[1]}.{comma[2]}",
        spaced=f"{comma[1]}, {comma[2]}",
    )


def _in_python_spelling(source: str) -> str:
    source = source.replace(";", ", ")
    source = _SINGLE_EQUALS_SIGN.sub("==", source)
    return _RANGE.sub(r"range(\1, \2)", source)


def _parse(source: str, written: str) -> ast.expr:
    try:
        if not source.isascii() or "#" in source:
            raise SyntaxError
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise Problem(
            "«{text}» is not a formula. Write it like 6400 + 256 * kw; per cent as 15 / 100, "
            "and unknown for a price on request.",
            text=excerpt(written),
        ) from None


def _refuse_deep_nesting(tree: ast.expr) -> None:
    level: list[ast.AST] = [tree]
    for _ in range(MAX_DEPTH):
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    if level:
        raise Problem("The formula is nested too deeply. Split it into several rules.")


class _RangesAsNames(ast.NodeTransformer):
    """Turns range(1300, 1800) into the name "1300 bis 1800"."""

    def __init__(self, syntax: Syntax) -> None:
        self._syntax = syntax

    def visit_Call(self, node: ast.Call) -> ast.AST:
        match node:
            case ast.Call(func=ast.Name(id="range"), args=[ast.Constant(), ast.Constant()]):
                name = " bis ".join(map(self._syntax.text_of, node.args))
                read_price(name)  # This refuses a range whose ends are the wrong way round.
                return ast.copy_location(ast.Name(id=name), node)
        return self.generic_visit(node)
