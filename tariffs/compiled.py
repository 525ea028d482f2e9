"""A tariff's lines and notes in the form in which an estimate reads them."""

from dataclasses import dataclass
from decimal import Decimal

from tariffs import schema
from tariffs.formula import Condition
from tariffs.result import Remark, Text


@dataclass(frozen=True, slots=True)
class Note:
    """A remark that an estimate carries if `when` holds, or always."""

    key: str
    spec: schema.Note
    when: Condition | None
    gaps: tuple[str, ...]
    plain: Remark | None
    """The finished remark, if the text has no gaps."""


@dataclass(frozen=True, slots=True)
class CompiledLine:
    """All that an estimate reads of a `schema.Charge`, with the file's defaults applied."""

    label: Text
    source: str
    taxable: bool
    optional: bool
    quantity: str | None
    note: Text
    note_gaps: tuple[str, ...]
    open: Text
    open_gaps: tuple[str, ...]
    rounding_step: Decimal
    vat_included: Decimal | None
    is_deduction: bool
