"""An estimate's columns in a table. The export of inquiries and a priced list share them."""

from decimal import Decimal

from bot.documents import wording
from bot.documents.sheets import SheetColumn
from locales.translator import Translator, translatable
from tariffs.result import Block, Estimate

EstimateColumn = SheetColumn[Estimate]

_TO_HUNDREDS = -2


def gross(block: Block) -> Decimal | None:
    """Return the total with VAT, or None if every line is still open."""
    return block.gross if wording.has_amounts(block) else None


def _gross_up_to(block: Block) -> Decimal | None:
    return block.upper.gross if block.upper else None


def _gross_with_inflation(block: Block) -> Decimal | None:
    if block.indexed is None:
        return None
    return round(block.indexed.gross, _TO_HUNDREDS) + 0  # adding 0 turns 1.5E+4 into 15000


def _open_items(tr: Translator, estimate: Estimate) -> str:
    return ", ".join(tr.tariff_text(line.label) for line in estimate.open_items)


ONE_TIME = EstimateColumn(
    translatable("One-time with VAT (CHF)"), 27, lambda tr, estimate: gross(estimate.one_time)
)
YEARLY = EstimateColumn(
    translatable("Per year with VAT (CHF)"), 27, lambda tr, estimate: gross(estimate.yearly)
)
STILL_OPEN = EstimateColumn(translatable("Still open"), 28, _open_items)
ONE_TIME_UP_TO = EstimateColumn(
    translatable("One-time, up to (CHF)"), 22, lambda tr, estimate: _gross_up_to(estimate.one_time)
)
YEARLY_UP_TO = EstimateColumn(
    translatable("Per year, up to (CHF)"), 22, lambda tr, estimate: _gross_up_to(estimate.yearly)
)
ONE_TIME_WITH_INFLATION = EstimateColumn(
    translatable("One-time with inflation, about (CHF)"),
    34,
    lambda tr, estimate: _gross_with_inflation(estimate.one_time),
)
YEARLY_WITH_INFLATION = EstimateColumn(
    translatable("Per year with inflation, about (CHF)"),
    34,
    lambda tr, estimate: _gross_with_inflation(estimate.yearly),
)
LOAD_USED = EstimateColumn(
    translatable("Load used (kW)"), 22, lambda tr, estimate: estimate.building.kw
)
LINE_USED = EstimateColumn(
    translatable("Line used (m)"), 22, lambda tr, estimate: estimate.building.line
)
HEAT_USED = EstimateColumn(
    translatable("Heat used (kWh)"), 22, lambda tr, estimate: round(estimate.kwh, 0)
)
