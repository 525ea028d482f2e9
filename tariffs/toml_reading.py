"""From the text of a TOML file to its data, forgiving Swiss numbers and refusing extremes."""

import re
import tomllib
from collections.abc import Sequence
from decimal import Decimal, DecimalException
from typing import Any

from tariffs.literals import out_of_range
from tariffs.problems import Problem, excerpt

# Each repair parses the whole file again, so a long file gets none.
_MOST_REPAIRS = 50
_LENGTH_WITHOUT_REPAIRS = 100_000
_LONGEST_REPAIRED_LINE = 300
_MOST_DOTS_IN_A_LINE = 2000
_MOST_NESTING = 12
_MOST_DIGITS = 50

_LOOSE_LITERAL = re.compile(r"(?P<key>\s*[\w.]+\s*=\s*)(?P<value>-?\d[\d'’ .,]*?[-–]*)")
_DEEP_KEY = re.compile(r"""^[ \t\[]*(?:[\w"' -]{1,80}\.){20}""", re.MULTILINE)


def split_lines(text: str) -> list[str]:
    """The lines as an editor counts them. `str.splitlines` would also split at other marks."""
    return re.split(r"\r\n?|\n", text)


def key_of(location: Sequence[str | int]) -> str:
    """A place in the data as an operator reads it, such as `one_time.fee.bands[2]`."""
    parts = [f"[{part + 1}]" if isinstance(part, int) else f".{excerpt(part)}" for part in location]
    # Pydantic adds "[key]" where it is a table's key that is wrong.
    return "".join(parts).lstrip(".").replace(".[key]", "")


def read_toml(text: str) -> dict[str, Any]:
    lines = split_lines(text.replace("\u00a0", " "))
    # The parser takes quadratic time over a key with thousands of parts.
    if _DEEP_KEY.search(text) or any(line.count(".") > _MOST_DOTS_IN_A_LINE for line in lines):
        raise _nested_too_deeply()
    repairs = _MOST_REPAIRS if len(text) < _LENGTH_WITHOUT_REPAIRS else 0
    try:
        data = _parse_with_repairs(lines, repairs)
    except RecursionError:
        raise _nested_too_deeply() from None
    _refuse_extremes(data)
    return data


def _parse_with_repairs(written: list[str], repairs_left: int) -> dict[str, Any]:
    """Parse, putting quotes round a lone 7,2 or 6'400 or 1.4.2027 that TOML stumbles over."""
    lines = list(written)
    while True:
        try:
            return tomllib.loads("\n".join(lines), parse_float=Decimal)
        except tomllib.TOMLDecodeError as error:
            place = re.search(r"at line (\d+)", str(error))
            number = int(place[1]) if place else len(lines)
            repaired = _with_quotes(lines[number - 1])
            if not repaired or not repairs_left:
                raise _syntax_problem(number, written[number - 1], str(error)) from None
            lines[number - 1] = repaired
            repairs_left -= 1
        except (ValueError, DecimalException):
            raise out_of_range() from None


def _with_quotes(line: str) -> str | None:
    """The line with its number or date in quotes, or None if it is not such a line."""
    without_comment = line.partition("#")[0].rstrip()
    found = _LOOSE_LITERAL.fullmatch(without_comment[:_LONGEST_REPAIRED_LINE])
    return f'{found["key"]}"{found["value"]}"' if found else None


def _syntax_problem(number: int, line: str, error: str) -> Problem:
    if "twice" in error or "overwrite" in error or "Duplicate" in error:
        return Problem("Line {n} «{line}» is defined twice.", n=str(number), line=excerpt(line))
    return Problem(
        "Line {n} «{line}» cannot be read. Write numbers like 7.2 or 6400, dates like "
        '2027-04-01, text in straight quotes ("Text"), yes and no as true and false, and names '
        "without umlauts. In a list, the line before must end with a comma.",
        n=str(number),
        line=excerpt(line),
    )


def _nested_too_deeply() -> Problem:
    return Problem("The file is nested too deeply.")


def _refuse_extremes(value: object, location: tuple[str | int, ...] = ()) -> None:
    """TOML allows nesting and numbers that take minutes to convert and cannot be printed."""
    if len(location) > _MOST_NESTING:
        raise _nested_too_deeply()
    if isinstance(value, dict):
        for key, inner in value.items():
            _refuse_extremes(inner, (*location, key))
    elif isinstance(value, list):
        for position, inner in enumerate(value):
            _refuse_extremes(inner, (*location, position))
    elif _has_too_many_digits(value):
        raise out_of_range().at(key_of(location))


def _has_too_many_digits(value: object) -> bool:
    if isinstance(value, Decimal):
        return max(abs(value.adjusted()), len(value.as_tuple().digits)) > _MOST_DIGITS
    return isinstance(value, int) and bool(abs(value) > 10**_MOST_DIGITS)
