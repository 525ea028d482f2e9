"""An estimate as a plain value. Chat text, PDF, JSON and the staff's card are views of it.

Inquiries store these classes as JSON: a field may be added last and with a default, but never
renamed or moved. The many small ones are named tuples, which are quicker to make and to store.
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from tariffs.building import Building
from tariffs.money import NO_FRANCS, RAPPEN, ZERO, francs, rounded

Text = str | dict[Any, str]
"""German text, or text by language code."""


class Figure(NamedTuple):
    name: str
    label: Text
    value: Decimal | None
    unit: str = ""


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


@dataclass(frozen=True, slots=True)
class Block:
    lines: tuple[Line, ...]
    net: Decimal
    vat: Decimal
    gross: Decimal

    @classmethod
    def of(
        cls,
        lines: tuple[Line, ...],
        vat_rate: Decimal,
        vat_step: Decimal = RAPPEN,
        total_step: Decimal = RAPPEN,
    ) -> "Block":
        """VAT is taken once, on the sum of the taxable lines."""
        net = sum((line.amount for line in lines if line.amount), NO_FRANCS)
        taxable = sum((line.amount for line in lines if line.amount and line.taxable), ZERO)
        vat = francs(taxable * vat_rate / 100, vat_step)
        return cls(lines, net, vat, francs(net + vat, total_step))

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

    @property
    def open_items(self) -> list[Line]:
        return [line for line in self.one_time.lines + self.yearly.lines if line.amount is None]


@dataclass(frozen=True, slots=True)
class Estimate(Costs):
    building: Building
    kwh: Decimal
    options: tuple[Figure, ...] = ()

    @property
    def monthly(self) -> Decimal:
        """The yearly total with VAT, per month."""
        return francs(self.yearly.gross / 12)

    @property
    def rappen_per_kwh(self) -> Decimal:
        """The yearly total with VAT, per kWh of heat."""
        return rounded(self.yearly.gross * 100 / self.kwh, Decimal("0.1"))
