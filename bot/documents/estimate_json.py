"""Costs and buildings as JSON for operators' scripts. Amounts are strings with two decimals."""

from datetime import date
from decimal import Decimal
from typing import Any

from bot.documents import wording, working
from bot.records.profile import FIELDS, Profile
from locales.translator import Translator
from tariffs.offer import unanswered
from tariffs.result import Block, Costs, Estimate, Line

Json = dict[str, Any]


def _plain(value: Decimal | None) -> str | None:
    """Return a number without trailing zeros and without an exponent."""
    return None if value is None else f"{value.normalize():f}"


def _amount(value: Decimal | None) -> str | None:
    return None if value is None else f"{value:.2f}"


def _day(day: date | None) -> str | None:
    return day.isoformat() if day else None


def profile_json(profile: Profile) -> Json:
    """Return all that a profile holds. A field that the tariff does not ask for is null."""
    found = profile.model_dump(mode="json")
    for field in FIELDS:
        value = profile.value(field)
        found[field.key] = None if value is None else field.type.to_json(value)
    return found


def _line(tr: Translator, line: Line, *, with_working: bool) -> Json:
    found: Json = {
        "id": line.id,
        "label": tr.tariff_text(line.label),
        "amount": _amount(line.amount),
        "source": line.source,
        "taxable": line.taxable,
    }
    if line.quantity:
        found["quantity"] = _plain(line.quantity.value)
        found["unit"] = line.quantity.unit
    if with_working:
        found["working"] = working.steps(tr, line)
    only_if_set = {
        "up_to": _amount(line.upper.amount) if line.upper else None,
        "basis": line.basis.replace(" ", "_"),
        "guide": line.guide,
        "reach": [_amount(end) for end in line.reach or ()],
    }
    return found | {key: value for key, value in only_if_set.items() if value}


def _block(tr: Translator, block: Block | None, *, with_working: bool) -> Json | None:
    if block is None:
        return None
    return {
        "lines": [_line(tr, line, with_working=with_working) for line in block.lines],
        "net": _amount(block.net),
        "vat": _amount(block.vat),
        "rounding": _amount(block.rounding),
        "gross": _amount(block.gross),
        "complete": block.complete,
        "gross_up_to": _amount(block.upper.gross) if block.upper else None,
        "gross_indexed": _amount(block.indexed.gross) if block.indexed else None,
    }


def _only_of_an_estimate(tr: Translator, estimate: Estimate, *, with_working: bool) -> Json:
    complete = estimate.yearly.complete
    return {
        "kwh": _plain(estimate.kwh),
        "monthly": _amount(estimate.monthly) if complete else None,
        "rappen_per_kwh": _plain(estimate.rappen_per_kwh) if complete else None,
        "later": [
            {
                "from": _day(change.day),
                "one_time": _block(tr, change.one_time, with_working=False),
                "yearly": _block(tr, change.yearly, with_working=False),
            }
            for change in estimate.later
        ],
        "third_party": _block(tr, estimate.third_party, with_working=with_working),
        "subsidies": _block(tr, estimate.subsidies, with_working=with_working),
    }


def costs_json(
    tr: Translator, costs: Costs, profile: Profile | None = None, *, with_working: bool = True
) -> Json:
    """Return an estimate, or the costs of a change of capacity."""
    found: Json = {
        "network": costs.network,
        "date": _day(costs.date),
        "regulation": costs.title,
        "price_level": tr.tariff_text(costs.price_level),
        "revised": _day(costs.revised),
        "vat_rate": _plain(costs.vat_rate),
        "one_time": _block(tr, costs.one_time, with_working=with_working),
        "yearly": _block(tr, costs.yearly, with_working=with_working),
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
        found |= _only_of_an_estimate(tr, costs, with_working=with_working)
    found["confirmed"] = _day(costs.confirmed)
    if questions := unanswered(costs):
        found["depends_on"] = [question.name for question in questions]
    return found
