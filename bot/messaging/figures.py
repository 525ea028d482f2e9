"""A figure in a flag or a table's cell. Nobody can be asked back, so a doubt is an error."""

import re
from collections.abc import Sequence
from decimal import Decimal

from locales.reading import Flaw, Reading, Unreadable, read_quantity
from tariffs.problems import Problem, excerpt


def read_figure(text: str, units: Sequence[str]) -> tuple[Decimal, str | None]:
    """A script's 12.125 kW is a decimal; 24.000 kWh, like 12,500, could be either."""
    if units[0] in ("kW", "m") and re.fullmatch(r"-?[0-9]{1,12}(\.[0-9]{1,20})?", text.strip()):
        return Decimal(text), None
    reading = read_quantity(text, units)
    if isinstance(reading, Reading) and reading.certain:
        return reading.values[0], reading.unit
    shown = excerpt(text)
    if reading == Unreadable(Flaw.NEGATIVE):
        problem = Problem("The number cannot be negative.")
    elif isinstance(reading, Unreadable) and reading.flaw is Flaw.WRONG_UNIT:
        problem = Problem(
            "That is in {given}; here I need {wanted}.",
            given=reading.unit,
            wanted=" / ".join(units),
        )
    elif isinstance(reading, Reading) and len(reading.values) > 1:
        fraction, whole = (f"{reading.values[i].normalize():f}" for i in (0, -1))
        problem = Problem(
            "«{text}» can be read in two ways. Write {whole} or {fraction}.",
            text=shown,
            whole=whole,
            fraction=fraction,
        )
    else:
        problem = Problem("«{text}» is not a number. Write it like 7.2 or 6400.", text=shown)
    raise problem
