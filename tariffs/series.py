"""An index on the tariff's own scale, and on that of the series in which it is published."""

import re
from dataclasses import dataclass
from decimal import ROUND_UP, Decimal

from tariffs.formula import factor_name
from tariffs.literals import read_number
from tariffs.money import ARITHMETIC, rounded, without_trailing_zeros
from tariffs.problems import Problem
from tariffs.schema import Index
from tariffs.slips import leap
from tariffs.tariff import Tariff

# A converted value has so many decimals that no amount is a Rappen off.
_STEP = Decimal("1e-12")
# The factor by which an index may differ from a known level, and still be close to it.
_CLOSE = Decimal("1.15")
_POINTS = re.compile(r" ?(?:punkte?|pkte?\.?|points?|punti)$", re.IGNORECASE)


def has_own_scale(index: Index) -> bool:
    """Whether the tariff counts the index from another base than the published series does."""
    return index.series_base not in (None, index.base)


def can_tell_scales_apart(index: Index) -> bool:
    """Whether the two bases lie so far apart that a figure's size shows which it is on."""
    ratio = as_published(index, index.base) / index.base
    return not 1 / _CLOSE**2 < ratio < _CLOSE**2


def as_published(index: Index, value: Decimal) -> Decimal:
    """The figure in the published series that a value on the tariff's scale stands for."""
    if index.series_base is None:
        return value
    return ARITHMETIC.divide(value * index.series_base, index.base)


def on_tariffs_scale(index: Index, figure: Decimal) -> Decimal:
    """The value that a published figure stands for.

    It is rounded up, so that an amount of exactly half a Rappen is still rounded up too.
    """
    if index.series_base is None:
        return figure
    value = ARITHMETIC.divide(figure * index.base, index.series_base)
    return without_trailing_zeros(rounded(value, _STEP, ROUND_UP))


@dataclass(frozen=True)
class Level:
    """A figure for an index, and the scale that it is on."""

    figure: Decimal
    is_published: bool

    def value(self, index: Index) -> Decimal:
        """What a revision sets the index to."""
        return on_tariffs_scale(index, self.figure) if self.is_published else self.figure


def read_figure(text: str) -> Decimal:
    """Read the typed figure of an index. The word for points may follow it."""
    figure = read_number(_POINTS.sub("", text.strip()))
    if figure <= 0:
        raise Problem("Must be above {limit}.", limit=0)
    return figure


def readings(tariff: Tariff, name: str, figure: Decimal) -> list[Level]:
    """What a typed figure can mean: a value on the tariff's scale, a published one, or either.

    A reading that is close to a known level of the index rules out one that is not. Failing that,
    each counts unless it would double or halve the index. So a slip has no reading at all.
    """
    index = tariff.spec.indices[name]
    levels = [Level(figure, is_published=True)]
    if has_own_scale(index):
        levels.insert(0, Level(figure, is_published=False))
    possible = [level for level in levels if not leap(tariff, name, level.value(index))]
    known = [value for value in (tariff.constants[name], index.indicative) if value]
    close = [level for level in possible if _is_close(level.value(index), known or [index.base])]
    return close or possible


def _is_close(value: Decimal, known: list[Decimal]) -> bool:
    return any(1 / _CLOSE < value / other < _CLOSE for other in known)


def unset_indices(tariff: Tariff) -> list[str]:
    """The names of the indices that have no level yet."""
    return [name for name in tariff.spec.indices if tariff.constants[name] is None]


def held_by_filing(tariff: Tariff, name: str) -> bool:
    """Whether the index moves a line that an inquiry's filing date decides."""
    needed = (tariff.needs[line] for line in tariff.spec.changes.filing_date_decides)
    return any(name in names or factor_name(name) in names for names in needed)
