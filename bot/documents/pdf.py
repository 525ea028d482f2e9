"""The estimate as an A4 document. All text reaches the template as data, never as markup."""

import json
import re
import threading
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bot.chat.markup import as_plain
from bot.documents import description, estimate_text, headline, wording, working
from bot.documents.comparison import chart, comparison
from bot.documents.inquiry_text import current_estimate
from bot.records.profile import Profile
from bot.records.stored import profile_of
from bot.settings import Settings
from locales.translator import Translator
from storage.inquiries import Inquiry
from tariffs.catalogue import Catalogue
from tariffs.result import Block, Estimate

if TYPE_CHECKING:
    import typst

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
    if wording.has_amounts(block) and block.vat:
        net, vat = wording.sums(tr, block)
        sums += [(tr("Net"), net), (f"{tr('VAT')} {wording.percent(tr, rate)}", vat)]
    if block.rounding:
        sums.append((tr("Rounding"), tr.money(block.rounding)))
    return {
        "title": title,
        "lines": [(wording.label(tr, x), x.source, wording.amount(tr, x)) for x in block.lines],
        "sums": sums,
        "total": (tr("Total with VAT") if block.vat else tr("Total"), wording.total(tr, block)),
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
    sections = {
        **{
            part.title: [*map(": ".join, part.rows), *part.items, part.text]
            for part in estimate_text.others(tr, estimate)
        },
        tr("Still open"): wording.open_items(tr, estimate),
        tr("Compared with today"): comparison(tr, estimate, profile),
        tr("Good to know"): wording.notes(tr, estimate, details=True),
        tr("Assumptions"): wording.assumptions(tr, estimate, profile),
        tr("Calculation"): list(dict.fromkeys(s for x in lines for s in working.steps(tr, x))),
        tr("Sources"): [estimate.title],
    }
    return {
        "language": tr.language,
        "title": tr("Cost estimate for district heating"),
        "network": estimate.network_name,
        "date": tr.day(estimate.date),
        "reference": reference and tr("Inquiry {reference}", reference=reference),
        "operator": " · ".join(filter(None, (settings.operator_name, settings.operator_contact))),
        "totals": wording.totals(tr, estimate),
        "vat": headline.vat(tr, estimate),
        "caveats": [
            *map(as_plain, headline.caveats(tr, estimate)),
            wording.price_level(tr, estimate.price_level, estimate.revised, estimate.confirmed),
        ],
        "answers": [*contact, *description.rows(tr, profile, estimate)],
        "blocks": [
            _block(tr, tr("One-time costs"), estimate.one_time, estimate.vat_rate),
            _block(tr, tr("Yearly costs"), estimate.yearly, estimate.vat_rate),
        ],
        "monthly": wording.monthly(tr, estimate),
        "chart": asdict(chart(tr, estimate, profile)),
        "sections": [(title, items) for title, items in sections.items() if items],
        "disclaimer": tr("Non-binding estimate."),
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


def inquiry_pdf(
    tr: Translator, inquiry: Inquiry, settings: Settings, catalogue: Catalogue, today: date
) -> bytes | None:
    """None for an inquiry without an estimate."""
    if not (estimate := current_estimate(catalogue, inquiry, today)):
        return None
    contact = [(tr("Name"), inquiry.name), (tr("Address"), inquiry.address)] if inquiry.name else []
    return estimate_pdf(tr, estimate, profile_of(inquiry), settings, inquiry.reference, contact)
