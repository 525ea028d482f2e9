"""An estimate as a plain value. Chat text, PDF, JSON and the staff's card are views of it.

Inquiries store these classes as JSON: a field may be added last and with a default, but never
renamed or moved. The many small ones are named tuples, which are quicker to make and to store.
"""

import datetime
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from tariffs.building import Building
from tariffs.frozen import quick_constructor
from tariffs.money import HUNDRED, MONTHS_A_YEAR, NO_FRANCS, RAPPEN, ZERO, francs, rounded

Text = str | dict[Any, str]
"""Text in the tariff's language, or by language code."""

_TENTH_OF_A_RAPPEN = Decimal("0.1")


class Figure(NamedTuple):
    """A number with its label and unit. Its value is None if it is not known."""

    name: str
    label: Text
    value: Decimal | None
    unit: str = ""
    up_to: Decimal | None = None
    """Its value at the dear end of a range."""
    choice: Text = ""
    """The label of the choice that it stands for."""


@dataclass(frozen=True, slots=True)
class Span:
    """The band that was used, or the table's row where `lower` equals `upper`."""

    lower: Decimal | None
    upper: Decimal | None
    unit: str
    includes_lower: bool = False
    includes_upper: bool = True

    def covers(self, value: Decimal) -> bool:
        upper = self.upper
        if upper is not None and (value > upper or (value == upper and not self.includes_upper)):
            return False
        if self.lower is None:
            return True
        return value > self.lower or (value == self.lower and self.includes_lower)


class Step(NamedTuple):
    """One calculation. `formula` has a gap {0}, {1}, … for each of the `inputs`."""

    result: Figure
    formula: str
    inputs: tuple[Figure, ...] = ()
    source: str = ""
    span: Span | None = None


class Remark(NamedTuple):
    """A sentence beside the amounts. `text` has a gap {name} for each of the `figures`."""

    kind: str
    text: Text
    figures: tuple[Figure, ...] = ()
    source: str = ""


@dataclass(frozen=True, slots=True)
class Line:
    """One item of an estimate, in francs without VAT.

    An open item has no amount, and may have a quantity and a remark.
    """

    id: str
    label: Text
    amount: Decimal | None
    source: str
    taxable: bool = True
    working: tuple[Step, ...] = ()
    quantity: Figure | None = None
    remark: Remark | None = None
    deduction: bool = False
    """Whether it is an open item that will lower the total, which is then no lower bound."""
    basis: str = ""
    """How an open item will be priced, if the tariff says so: "on offer" or "at cost"."""
    guide: bool = False
    """Whether the amount rests on a guide price."""
    optional: bool = False
    """Whether the operator decides case by case if it applies."""
    upper: "Line | None" = None
    """The same line where its block's total is highest, as `amount` is where that is lowest."""
    printed: tuple[Decimal, Decimal] | None = None
    """The amount with VAT and that VAT's rate, where the tariff prints its prices so."""
    reach: tuple[Decimal, Decimal] | None = None
    """Its own least and most amount, if that is beyond what it has at the ends of the total."""
    answers: tuple[Figure, ...] = ()
    """The choices that give it this amount, for the unanswered questions that decide it."""

    @property
    def ends(self) -> tuple[Decimal, Decimal]:
        """The least and the most that the line can come to. For an open item, both are zero."""
        amounts = (self.amount or NO_FRANCS, (self.upper or self).amount or NO_FRANCS)
        return self.reach or (min(amounts), max(amounts))


@dataclass(frozen=True, slots=True)
class Block:
    """Lines with their totals, such as all one-time costs."""

    lines: tuple[Line, ...]
    net: Decimal
    vat: Decimal
    gross: Decimal
    upper: "Block | None" = None
    """The sums at the dear end, if a line is a range."""
    indexed: "Block | None" = None
    """The same block at a recent value of the indices that are not set. It is only a guide."""

    @classmethod
    def of(
        cls,
        lines: tuple[Line, ...],
        vat_rate: Decimal,
        vat_step: Decimal = RAPPEN,
        total_step: Decimal = RAPPEN,
        indexed: "Block | None" = None,
    ) -> "Block":
        """Add up the lines. VAT is taken once, on the sum of the taxable ones.

        A price that the tariff prints with today's rate of VAT stays exactly as it is printed.
        """
        net = NO_FRANCS
        taxable = ZERO
        vat_in_printed_prices = NO_FRANCS
        has_range = False
        for line in lines:
            if line.upper:
                has_range = True
            if not line.amount:
                continue
            net += line.amount
            if line.printed and line.printed[1] == vat_rate:
                vat_in_printed_prices += line.printed[0] - line.amount
            elif line.taxable:
                taxable += line.amount
        vat = francs(taxable * vat_rate / HUNDRED, vat_step) + vat_in_printed_prices
        upper = None
        if has_range:
            dear_lines = tuple(line.upper or line for line in lines)
            upper = replace(cls.of(dear_lines, vat_rate, vat_step, total_step), lines=())
        return new_block(lines, net, vat, francs(net + vat, total_step), upper, indexed)

    @property
    def highest(self) -> Decimal:
        """The total with VAT at the dear end of all ranges."""
        return (self.upper or self).gross

    @property
    def outcome(self) -> object:
        """A value that is equal for two blocks whose totals read the same."""
        indexed = self.indexed.outcome if self.indexed else None
        return self.gross, self.highest, self.complete, indexed

    @property
    def complete(self) -> bool:
        """Whether no line is an open item."""
        return all(line.amount is not None for line in self.lines)

    @property
    def rounding(self) -> Decimal:
        """What rounding the total has added to it."""
        return self.gross - self.net - self.vat


@dataclass(frozen=True, slots=True)
class Indication:
    """What indexed lines would come to at a recent index value. It is part of no total."""

    label: Text
    printed: Decimal
    amount: Decimal | None
    as_of: date | None
    source: str


@dataclass(frozen=True, slots=True)
class Later:
    """A change of the tariff from `day` on, with the blocks whose totals it alters.

    It has neither block if the building can no longer be priced from that day.
    """

    day: date
    one_time: Block | None = None
    yearly: Block | None = None


@dataclass(frozen=True, slots=True)
class Costs:
    """Two blocks of costs and the tariff that they come from."""

    network: str
    network_name: str
    title: str
    price_level: Text
    revised: date | None
    date: date
    vat_rate: Decimal
    one_time: Block
    yearly: Block
    remarks: tuple[Remark, ...]
    indications: tuple[Indication, ...]
    confirmed: datetime.date | None = field(default=None, kw_only=True)
    """When the operator said that these are the prices they charge."""
    language: str = field(default="de", kw_only=True)

    @property
    def open_items(self) -> list[Line]:
        return [line for line in self.one_time.lines + self.yearly.lines if line.amount is None]


@dataclass(frozen=True, slots=True)
class Estimate(Costs):
    """What a building pays to connect, and then each year."""

    building: Building
    kwh: Decimal
    options: tuple[Figure, ...] = ()
    later: tuple[Later, ...] = ()
    third_party: Block | None = None
    """What the owner pays to others. Like the subsidies, it is final and in neither total."""
    subsidies: Block | None = None

    @property
    def monthly(self) -> Decimal:
        """The yearly total with VAT, per month."""
        return francs(self.yearly.gross / MONTHS_A_YEAR)

    @property
    def rappen_per_kwh(self) -> Decimal:
        """The yearly total with VAT, per kWh of heat."""
        return rounded(self.yearly.gross * HUNDRED / self.kwh, _TENTH_OF_A_RAPPEN)


# Pricing makes its results through these. They give the same as the classes, in less time.
new_line = quick_constructor(Line)
new_block = quick_constructor(Block)
new_indication = quick_constructor(Indication)
new_estimate = quick_constructor(Estimate)
