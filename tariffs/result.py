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
from tariffs.money import NO_FRANCS, RAPPEN, ZERO, francs, rounded

Text = str | dict[Any, str]
"""Text in the tariff's language, or by language code."""


class Figure(NamedTuple):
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


class Step(NamedTuple):
    """One calculation. `formula` has a gap {0}, {1}, … for each of the `inputs`."""

    result: Figure
    formula: str
    inputs: tuple[Figure, ...] = ()
    source: str = ""
    span: Span | None = None


class Remark(NamedTuple):
    """`text` has a gap {name} for each of the `figures`."""

    kind: str
    text: Text
    figures: tuple[Figure, ...] = ()
    source: str = ""


@dataclass(frozen=True, slots=True)
class Line:
    """Francs without VAT. An open item has no amount, and may have a quantity and a remark."""

    id: str
    label: Text
    amount: Decimal | None
    source: str
    taxable: bool = True
    working: tuple[Step, ...] = ()
    quantity: Figure | None = None
    remark: Remark | None = None
    deduction: bool = False
    """An open item that will lower the total, which is then no lower bound."""
    basis: str = ""
    """Of an open item, if the tariff says so: "on offer" or "at cost"."""
    guide: bool = False
    optional: bool = False
    """The operator decides whether it applies."""
    upper: "Line | None" = None
    """The same at the dear end of a range."""
    printed: tuple[Decimal, Decimal] | None = None
    """The amount with VAT and that VAT's rate, where the tariff prints its prices so."""


@dataclass(frozen=True, slots=True)
class Block:
    lines: tuple[Line, ...]
    net: Decimal
    vat: Decimal
    gross: Decimal
    upper: "Block | None" = None
    """The sums at the dear end, if a line is a range."""
    indexed: "Block | None" = None
    """The same at a recent value of the indices that are not set. It is only a guide."""

    @classmethod
    def of(
        cls,
        lines: tuple[Line, ...],
        vat_rate: Decimal,
        vat_step: Decimal = RAPPEN,
        total_step: Decimal = RAPPEN,
    ) -> "Block":
        """VAT is taken once, on the sum of the taxable lines. A price printed with it stays."""
        net, taxable, contained, upper = NO_FRANCS, ZERO, NO_FRANCS, None
        for line in lines:
            net += line.amount or ZERO
            if line.amount and line.printed and line.printed[1] == vat_rate:
                contained += line.printed[0] - line.amount
            elif line.amount and line.taxable:
                taxable += line.amount
        vat = francs(taxable * vat_rate / 100, vat_step) + contained
        if any(line.upper for line in lines):
            dear = cls.of(tuple(x.upper or x for x in lines), vat_rate, vat_step, total_step)
            upper = replace(dear, lines=())
        return cls(lines, net, vat, francs(net + vat, total_step), upper)

    @property
    def highest(self) -> Decimal:
        return (self.upper or self).gross

    @property
    def outcome(self) -> object:
        """Equal for two blocks whose totals read the same."""
        return self.gross, self.highest, self.complete, self.indexed and self.indexed.outcome

    @property
    def complete(self) -> bool:
        return all(line.amount is not None for line in self.lines)

    @property
    def rounding(self) -> Decimal:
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
    """The blocks that a change on file alters; neither, if it has no price for the building."""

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
        return francs(self.yearly.gross / 12)

    @property
    def rappen_per_kwh(self) -> Decimal:
        """The yearly total with VAT, per kWh of heat."""
        return rounded(self.yearly.gross * 100 / self.kwh, Decimal("0.1"))
