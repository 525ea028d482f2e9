"""The quantity and the unit price of an offer's line, read from the line's working.

A tariff's formula can have any shape. So a quantity and a price are shown only if their product is
the line's amount, and any other line counts once. It is not called a lump sum, which would promise
a fixed price where a regulation may bill by measurement.
"""

from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from bot.documents import wording
from locales.translator import Translator
from tariffs.formula import factor_name
from tariffs.money import HUNDRED, ONE, francs
from tariffs.result import Figure, Line

_FRANCS_IN = {"CHF": ONE, "Fr.": ONE, "Rp.": 1 / HUNDRED}
_KWH_IN_A_MWH = 1000
_ROUNDING = Decimal("0.5")
"""A tariff may round a line to the franc."""
_FACTOR_PREFIX = factor_name("").removesuffix(")")


class Measure(NamedTuple):
    quantity: str
    unit_price: str
    basis: str = ""
    """The load that a line is for, where it has no price per kW."""


class _Product(NamedTuple):
    """A quantity and a price, with what turns their product into francs."""

    quantity: Decimal
    unit: str
    price: Decimal
    price_unit: str
    scale: Decimal

    @property
    def amount(self) -> Decimal:
        return self.quantity * self.price * self.scale


def measure(tr: Translator, line: Line) -> Measure:
    amount = line.amount
    if not amount:
        return Measure("", "")
    if line.quantity and line.quantity.value:
        return _of_agreed_price(tr, amount, line.quantity.value, line.quantity.unit)
    as_calculated = line.printed[0] if line.printed else amount
    for found in _products(line):
        if abs(abs(found.amount) - abs(as_calculated)) <= _ROUNDING:
            price = tr.quantity(found.price, found.price_unit)
            if line.printed:
                price = tr("{price} with VAT", price=price)
            return Measure(tr.quantity(found.quantity, found.unit), price)
    return Measure("1", tr.money(amount), _billed_load(tr, line))


def _of_agreed_price(tr: Translator, amount: Decimal, quantity: Decimal, unit: str) -> Measure:
    """A clerk's price for 6 m has a price per metre, which may not divide to the Rappen."""
    each = francs(amount / quantity)
    price = tr.quantity(each, f"CHF/{unit}" if unit else "CHF")
    if each * quantity != amount:
        price = tr("about {amount}", amount=price)
    return Measure(tr.quantity(quantity, unit), price)


def _inputs(line: Line) -> list[Figure]:
    """The figures in the line's working, those nearest to the line first."""
    return [figure for step in reversed(line.working) for figure in step.inputs if figure.value]


def _products(line: Line) -> Iterator[_Product]:
    """Each quantity in the working with each price for it, as printed and with an index."""
    figures = _inputs(line)
    factors = [one.value for one in figures if one.value and one.name.startswith(_FACTOR_PREFIX)]
    for factor, counted, priced in product([*factors, ONE], figures, figures):
        assert counted.value and priced.value
        currency, _, per = priced.unit.partition("/")
        if currency not in _FRANCS_IN:
            continue
        scale = _FRANCS_IN[currency]
        price = priced.value * factor
        if per and per == counted.unit:
            yield _Product(counted.value, per, price, priced.unit, scale)
        elif per == "MWh" and counted.unit == "kWh":
            yield _Product(counted.value / _KWH_IN_A_MWH, per, price, priced.unit, scale)
        elif not per and counted.unit == "%":
            yield _Product(counted.value, "%", price, priced.unit, scale / HUNDRED)


def _billed_load(tr: Translator, line: Line) -> str:
    loads = [figure for figure in _inputs(line) if figure.unit == "kW"]
    return wording.figure(tr, loads[0]) if loads else ""
