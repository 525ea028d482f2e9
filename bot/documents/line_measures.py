"""The quantity and the unit price of an offer's line, read from the line's working.

A tariff's formula can have any shape. So a quantity and a price are shown only if their product is
the line's amount, and any other line counts once. It is not called a lump sum, which would promise
a fixed price where a regulation may bill by measurement.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from bot.documents import wording
from locales.translator import Translator
from tariffs.formula import factor_name
from tariffs.money import HUNDRED, ONE, francs, vat_factor
from tariffs.result import Figure, Line
from tariffs.units import read_unit

_FRANCS_IN = {"CHF": ONE, "Fr.": ONE, "Rp.": 1 / HUNDRED}
_KWH_IN_A_MWH = 1000
_PER = re.compile(r"\s*/\s*| (?:pro|und) ")
_ROUNDING = Decimal("0.5")
"""A tariff may round a line to the franc."""
_FACTOR_PREFIX = factor_name("").removesuffix(")")


class Measure(NamedTuple):
    quantity: str
    unit_price: str
    basis: str = ""
    """The tariff's price if that includes VAT, or the load of a line that has no price per kW."""


class _Product(NamedTuple):
    """A quantity and a price, with what turns their product into francs."""

    quantity: Decimal
    unit: str
    price: Decimal
    price_unit: str
    scale: Decimal
    periods: int
    """How often the price is charged in a year: 12 times if it is by the month."""

    @property
    def amount(self) -> Decimal:
        return self.periods * self.quantity * self.price * self.scale


def measure(tr: Translator, line: Line) -> Measure:
    amount = line.amount
    if not amount:
        return Measure("", "")
    if line.quantity and line.quantity.value:
        return _of_agreed_price(tr, amount, line.quantity.value, line.quantity.unit)
    as_calculated = line.printed[0] if line.printed else amount
    for found in _products(line):
        if abs(abs(found.amount) - abs(as_calculated)) <= _ROUNDING:
            return _of_product(tr, found, line)
    return Measure("1", tr.money(amount), _billed_load(tr, line))


def _of_product(tr: Translator, found: _Product, line: Line) -> Measure:
    """The amounts in an offer's table are net, and so are its unit prices."""
    quantity = tr.quantity(found.quantity, found.unit)
    if found.periods > 1:
        quantity = f"{found.periods} × {quantity}" if found.unit else str(found.periods)
    price = tr.quantity(found.price, found.price_unit)
    if not line.printed:
        return Measure(quantity, price)
    _, rate = line.printed
    net_price = tr.quantity(found.price / vat_factor(rate), found.price_unit)
    with_vat = tr("{price} with {rate} VAT", price=price, rate=wording.percent(tr, rate))
    return Measure(quantity, net_price, with_vat)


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
        currency, *divisors = _PER.split(priced.unit)
        if currency not in _FRANCS_IN:
            continue
        per = "/".join(unit for unit in divisors if not read_unit(unit).periodic)
        price = priced.value * factor
        one = _Product(ONE, per, price, priced.unit, _FRANCS_IN[currency], _periods(divisors))
        if per and per == counted.unit:
            yield one._replace(quantity=counted.value)
        elif per == "MWh" and counted.unit == "kWh":
            yield one._replace(quantity=counted.value / _KWH_IN_A_MWH)
        elif not per and counted.unit == "%":
            yield one._replace(quantity=counted.value, unit="%", scale=one.scale / HUNDRED)
        elif not per and one.periods > 1:
            yield one


def _periods(units: list[str]) -> int:
    """How many of the period that is among these units make a year."""
    return next((round(1 / unit.size) for unit in map(read_unit, units) if unit.periodic), 1)


def _billed_load(tr: Translator, line: Line) -> str:
    loads = [figure for figure in _inputs(line) if figure.unit == "kW"]
    return wording.figure(tr, loads[0]) if loads else ""
