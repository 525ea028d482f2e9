"""The tables of costs and the lists that an estimate and an offer have in their PDFs."""

from collections.abc import Callable
from decimal import Decimal

from bot.documents import description, estimate_text, headline, wording
from bot.documents.typesetting import Content
from locales.translator import Translator
from tariffs.money import ZERO
from tariffs.result import Block, Estimate, Line


def costs_content(
    tr: Translator, estimate: Estimate, row_of: Callable[[Line], tuple[str, ...]]
) -> Content:
    """Return what an estimate and an offer have in common."""
    blocks = {tr("One-time costs"): estimate.one_time, tr("Yearly costs"): estimate.yearly}
    return {
        "language": tr.language,
        "network": estimate.network_name,
        "date": tr.day(estimate.date),
        "totals": wording.totals(tr, estimate),
        "vat": headline.vat(tr, estimate),
        "blocks": [
            {
                "title": title,
                "lines": [row_of(line) for line in block.lines],
                "sums": _subtotals(tr, block, estimate.vat_rate),
                "total": _total(tr, block),
            }
            for title, block in blocks.items()
        ],
    }


def _subtotals(tr: Translator, block: Block, vat_rate: Decimal) -> list[description.Row]:
    rows = []
    if wording.has_amounts(block) and block.vat:
        net, vat = wording.sums(tr, block)
        rows.append((tr("Net"), net))
        rows.append((_vat_label(tr, block, vat_rate), vat))
    if block.rounding:
        rows.append((tr("Rounding"), tr.money(block.rounding)))
    return rows


def _vat_label(tr: Translator, block: Block, vat_rate: Decimal) -> str:
    """Where some lines are free of VAT, it says what the VAT is taken on."""
    label = f"{tr('VAT')} {wording.percent(tr, vat_rate)}"
    taxable = sum((line.amount or ZERO for line in block.lines if line.taxable), ZERO)
    if block.upper or taxable == block.net:
        return label
    return tr("{vat} on {amount}", vat=label, amount=tr.money(taxable))


def _total(tr: Translator, block: Block) -> description.Row:
    label = tr("Total with VAT") if block.vat else tr("Total")
    return label, wording.total(tr, block)


def paid_by_or_to_others(tr: Translator, estimate: Estimate) -> dict[str, list[str]]:
    """The costs beyond the operator's bill and the subsidies, as lists by their titles."""
    return {
        part.title: [*map(": ".join, part.rows), *part.items, part.text]
        for part in estimate_text.others(tr, estimate)
    }


def without_empty(sections: dict[str, list[str]]) -> list[tuple[str, list[str]]]:
    return [(title, items) for title, items in sections.items() if items]
