"""An index on the tariff's own scale, and on that of the series in which it is published."""

from decimal import Decimal

from tariffs.money import ARITHMETIC
from tariffs.schema import Index


def as_published(index: Index, value: Decimal) -> Decimal:
    """The figure in the published series that a value on the tariff's scale stands for."""
    if index.series_base is None:
        return value
    return ARITHMETIC.divide(value * index.series_base, index.base)
