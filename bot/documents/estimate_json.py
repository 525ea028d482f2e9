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
    more = {
        "up_to": line.upper and _amount(line.upper.amount),
        "basis": line.basis.replace(" ", "_"),
        "guide": line.guide,
    }
    found |= {key: value for key, value in more.items() if value}
    return found


def _block(tr: Translator, block: Block, with_working: bool) -> dict[str, Any]:
    return {
        "lines": [_line(tr, line, with_working) for line in block.lines],
        "net": _amount(block.net),
        "vat": _amount(block.vat),
        "rounding": _amount(block.rounding),
        "gross": _amount(block.gross),
        "complete": block.complete,
        "gross_up_to": block.upper and _amount(block.upper.gross),
        "gross_indexed": block.indexed and _amount(block.indexed.gross),
    }


def costs_json(
    tr: Translator, costs: Costs, profile: Profile | None = None, *, with_working: bool = True
) -> dict[str, Any]:
    found: dict[str, Any] = {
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
            "later": [
                {
                    "from": change.day.isoformat(),
                    "one_time": change.one_time and _block(tr, change.one_time, False),
                    "yearly": change.yearly and _block(tr, change.yearly, False),
                }
                for change in costs.later
            ],
            "third_party": costs.third_party and _block(tr, costs.third_party, with_working),
            "subsidies": costs.subsidies and _block(tr, costs.subsidies, with_working),
        }
    return found | {"confirmed": costs.confirmed and costs.confirmed.isoformat()}
