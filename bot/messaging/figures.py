"""A figure in a flag or a table's cell. Nobody can be asked back, so a doubt is an error."""

import re
from collections.abc import Sequence
from decimal import Decimal

from locales.reading import Flaw, Reading, Unreadable, read_quantity
from tariffs.problems import Problem, excerpt

_PLAIN_DECIMAL = re.compile(r"-?[0-9]{1,12}(\.[0-9]{1,20})?")
# Figures in these units rarely reach a thousand, so a point in them is a decimal point.
_UNITS_OF_SMALL_FIGURES = ("kW", "m")


def read_figure(text: str, units: Sequence[str]) -> tuple[Decimal, str | None]:
    """Read a number and its unit, if it has one. Raises a Problem unless it has one meaning.

    A load of 12.125 is a decimal, as a script writes it. A heat of 24.000 is refused, like 12,500
    in any unit, since the mark could also group thousands.
    """
    if units[0] in _UNITS_OF_SMALL_FIGURES and _PLAIN_DECIMAL.fullmatch(text.strip()):
        return Decimal(text), None
    reading = read_quantity(text, units)
    if isinstance(reading, Reading) and reading.certain:
        return reading.values[0], reading.unit
    raise _refusal(text, units, reading)


def _refusal(text: str, units: Sequence[str], reading: Reading | Unreadable) -> Problem:
    match reading:
        case Unreadable(flaw=Flaw.NEGATIVE):
            return Problem("The number cannot be negative.")
        case Unreadable(flaw=Flaw.WRONG_UNIT, unit=given):
            wanted = " / ".join(units)
            return Problem("That is in {given}; here I need {wanted}.", given=given, wanted=wanted)
        case Reading(values=[smallest, *_, largest]):
            return Problem(
                "«{text}» can be read in two ways. Write {whole} or {fraction}.",
                text=excerpt(text),
                whole=f"{largest.normalize():f}",
                fraction=f"{smallest.normalize():f}",
            )
    return Problem("«{text}» is not a number. Write it like 7.2 or 6400.", text=excerpt(text))
