"""Costs as JSON for operators' scripts. Amounts are strings with two decimals."""

from decimal import Decimal
from typing import Any

from bot.documents import wording, working
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.result import Block, Costs, Estimate, Line


def plain(value: Decimal | None) -> str | None:
    return None if value is None else f"{value.normalize():f}"


def _amount(value: Decimal | None) -> str | None:
    return None if value is None else f"{value:.2f}"


def _line(tr: Translator, line: Line, with_working: bool) -> dict[str, Any]:
    found: dict[str, Any] = {
        "id": line.id,
        "label": tr.tariff_text(line.label),
        "amount": _amount(line.amount),
        "source": line.source,
        "taxable": line.taxable,
    }
    if line.quantity:
        found |= {"quantity": plain(line.quantity.value), "unit": line.quantity.unit}
    if with_working:
        found["working"] = working.steps(tr, line)
    return found


def _block(tr: Translator, block: Block, with_working: bool) -> dict[str, Any]:
    return {
        "lines": [_line(tr, line, with_working) for line in block.lines],
        "net": _amount(block.net),
        "vat": _amount(block.vat),
        "rounding": _amount(block.rounding),
        "gross": _amount(block.gross),
        "complete": block.complete,
    }


def costs_json(
    tr: Translator, costs: Costs, profile: Profile | None = None, *, with_working: bool = True
) -> dict[str, Any]:
    found = {
        "network": costs.network,
        "date": costs.date.isoformat(),
        "regulation": costs.title,
        "price_level": tr.tariff_text(costs.price_level),
        "revised": costs.revised and costs.revised.isoformat(),
        "vat_rate": plain(costs.vat_rate),
        "one_time": _block(tr, costs.one_time, with_working),
        "yearly": _block(tr, costs.yearly, with_working),
        "open_items": wording.open_items(tr, costs),
        "assumptions": wording.assumptions(tr, costs, profile),
        "notes": wording.notes(tr, costs, details=True),
        "not_included": wording.remarks(tr, costs, "excluded"),
        "indicative": [
            {"printed": _amount(item.printed), "amount": _amount(item.amount)}
            for item in costs.indications
        ],
    }
    if isinstance(costs, Estimate):
        complete = costs.yearly.complete
        found |= {
            "kwh": plain(costs.kwh),
            "monthly": _amount(costs.monthly) if complete else None,
            "rappen_per_kwh": plain(costs.rappen_per_kwh) if complete else None,
        }
    return found
