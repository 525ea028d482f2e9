"""The estimate as an A4 document. All text reaches the template as data, never as markup."""

import json
import re
import threading
from collections.abc import Sequence
from decimal import ROUND_CEILING, Decimal
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bot.documents import description, wording, working
from bot.records.profile import Profile
from bot.records.stored import estimate_of, profile_of
from bot.settings import Settings
from locales.translator import Translator
from storage.inquiries import Inquiry
from tariffs.money import rounded
from tariffs.result import Block, Estimate

if TYPE_CHECKING:
    import typst

YEARS = 20
_TEMPLATE = Path(__file__).with_name("estimate.typ")
_one_at_a_time = threading.Lock()
# Beyond the Latin letters and the signs that Typst's own font is known to have.
_UNUSUAL = re.compile(r"[^\0-\u017f–—‘’‚“”„•…−€]")


@cache
def _compiler() -> "typst.Compiler":
    import typst

    return typst.Compiler(_TEMPLATE)


def _compile(content: dict[str, Any], standards: "typst.PDFStandards" = None) -> bytes:
    inputs = {"content": json.dumps(content)}
    with _one_at_a_time:
        pdf = _compiler().compile(format="pdf", sys_inputs=inputs, pdf_standards=standards or [])
    assert isinstance(pdf, bytes)
    return pdf


def _lacks_a_font(content: dict[str, Any]) -> bool:
    """Typst falls back on the system's fonts, then on boxes. Only for PDF/A does it say so."""
    import typst

    try:
        if _UNUSUAL.search(json.dumps(content, ensure_ascii=False)):
            _compile(content, "a-2b")
    except typst.TypstError as error:
        return "could not be displayed" in str(error)
    return False


def _block(tr: Translator, title: str, block: Block, rate: Decimal) -> dict[str, Any]:
    sums = []
    if wording.has_amounts(block):
        sums.append((tr("Net"), tr.money(block.net)))
        sums.append((f"{tr('VAT')} {wording.percent(tr, rate)}", tr.money(block.vat)))
    if block.rounding:
        sums.append((tr("Rounding"), tr.money(block.rounding)))
    return {
        "title": title,
        "lines": [(wording.label(tr, x), x.source, wording.amount(tr, x)) for x in block.lines],
        "sums": sums,
        "total": (tr("Total with VAT"), wording.total(tr, block)),
    }


def _chart(tr: Translator, estimate: Estimate) -> dict[str, Any]:
    once, yearly = max(estimate.one_time.gross, Decimal(0)), max(estimate.yearly.gross, Decimal(0))
    total = once + YEARS * yearly
    magnitude = Decimal(10) ** max((total / 4).adjusted(), 0)
    step = next(magnitude * n for n in (1, 2, 5, 10) if magnitude * n * 5 >= total)
    top = max(rounded(total, step, ROUND_CEILING), step)
    caption = tr(
        "{total} after {years} years, with VAT, at today's prices and without interest.",
        total=tr.money(total),
        years=YEARS,
    )
    if estimate.open_items:
        caption += " " + tr("The open items come on top.")
    return {
        "title": tr("Costs added up over {years} years", years=YEARS),
        "years": YEARS,
        "once": float(once / top),
        "yearly": float(yearly / top),
        "ticks": [(float(n * step / top), tr.number(n * step)) for n in range(int(top / step) + 1)],
        "legend": (tr("One-time costs"), tr("Yearly costs")),
        "axis": tr("Year"),
        "caption": caption,
    }


def _content(
    tr: Translator,
    estimate: Estimate,
    profile: Profile,
    settings: Settings,
    reference: str,
    contact: Sequence[tuple[str, str]],
) -> dict[str, Any]:
    lines = estimate.one_time.lines + estimate.yearly.lines
    sources = [estimate.title, wording.price_level(tr, estimate.price_level, estimate.revised)]
    sections = {
        tr("Still open"): wording.open_items(tr, estimate),
        tr("Compared with today"): wording.comparison(tr, estimate, profile),
        tr("Good to know"): wording.notes(tr, estimate, details=True),
        tr("Assumptions"): wording.assumptions(tr, estimate, profile),
        tr("Not included"): wording.remarks(tr, estimate, "excluded"),
        tr("Calculation"): list(dict.fromkeys(s for x in lines for s in working.steps(tr, x))),
        tr("Sources"): sources,
    }
    return {
        "language": tr.language,
        "title": tr("Cost estimate for district heating"),
        "network": estimate.network_name,
        "date": tr.day(estimate.date),
        "reference": reference and tr("Inquiry {reference}", reference=reference),
        "operator": " · ".join(filter(None, (settings.operator_name, settings.operator_contact))),
        "totals": [
            (tr("One-time, with VAT"), wording.total(tr, estimate.one_time)),
            (tr("Per year, with VAT"), wording.total(tr, estimate.yearly)),
        ],
        "answers": [*contact, *description.rows(tr, profile, estimate)],
        "blocks": [
            _block(tr, tr("One-time costs"), estimate.one_time, estimate.vat_rate),
            _block(tr, tr("Yearly costs"), estimate.yearly, estimate.vat_rate),
        ],
        "monthly": wording.monthly(tr, estimate),
        "chart": _chart(tr, estimate),
        "sections": [(title, items) for title, items in sections.items() if items],
        "disclaimer": wording.disclaimer(tr, estimate),
    }


def estimate_pdf(
    tr: Translator,
    estimate: Estimate,
    profile: Profile,
    settings: Settings,
    reference: str = "",
    contact: Sequence[tuple[str, str]] = (),
) -> bytes:
    """Takes a moment: call it in a thread. Typst lets other threads run meanwhile."""
    content = _content(tr, estimate, profile, settings, reference, contact)
    if _lacks_a_font(content):
        content["caveat"] = tr(
            "Boxes stand for characters that the server has no font for. "
            "The text itself is stored correctly."
        )
    return _compile(content)


def inquiry_pdf(tr: Translator, inquiry: Inquiry, settings: Settings) -> bytes | None:
    """None for an inquiry without an estimate."""
    if not (estimate := estimate_of(inquiry)):
        return None
    contact = [(tr("Name"), inquiry.name), (tr("Address"), inquiry.address)] if inquiry.name else []
    return estimate_pdf(tr, estimate, profile_of(inquiry), settings, inquiry.reference, contact)
