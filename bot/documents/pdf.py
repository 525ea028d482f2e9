"""Estimates and offers as A4 documents. All text reaches the template as data, never as markup."""

import json
import re
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bot.documents import description, estimate_text, headline, offer_text, wording, working
from bot.documents.comparison import chart, comparison
from bot.documents.inquiry_text import current_estimate
from bot.documents.logo import read_logo
from bot.messaging.markup import as_plain
from bot.records.case import CaseSummary
from bot.records.offer import Offer
from bot.records.profile import Profile
from bot.settings import Settings
from locales.translator import Translator, translator
from tariffs.catalogue import Catalogue
from tariffs.problems import Problem
from tariffs.result import Block, Estimate

if TYPE_CHECKING:
    import typst

_TEMPLATE = Path(__file__).with_name("document.typ")
_one_at_a_time = threading.Lock()
# Beyond the Latin letters and the signs that Typst's own font is known to have.
_UNUSUAL = re.compile(r"[^\0-\u017f–—‘’‚“”„•…−€]")


@cache
def _compiler() -> "typst.Compiler":
    import typst

    return typst.Compiler(_TEMPLATE, root=_TEMPLATE.parent)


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


def _render(tr: Translator, content: dict[str, Any], settings: Settings) -> bytes:
    import typst

    if _lacks_a_font(content):
        content["caveat"] = tr(
            "Boxes stand for characters that the server has no font for. "
            "The text itself is stored correctly."
        )
    with suppress(Problem, typst.TypstError):  # `doctor` reports a logo that cannot be used
        if logo := read_logo(settings.operator_logo):
            return _compile(content | {"logo": list(logo.content)})
    return _compile(content)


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
        "template": "estimate",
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
    return _render(tr, _content(tr, estimate, profile, settings, reference, contact), settings)


def inquiry_pdf(
    tr: Translator, case: CaseSummary, settings: Settings, catalogue: Catalogue, today: date
) -> bytes | None:
    """The estimate of a case, or None if it has none."""
    estimate = current_estimate(catalogue, case, today)
    if estimate is None:
        return None
    contact = [(tr("Name"), case.name), (tr("Address"), case.address)] if case.name else []
    return estimate_pdf(tr, estimate, case.profile, settings, case.reference, contact)


def offer_file_name(case: CaseSummary, number: int) -> str:
    tr = translator(case.language)
    return f"{tr('offer')}-{case.reference}-{number or tr('draft')}.pdf"


def offer_pdf(offer: Offer, settings: Settings) -> bytes:
    tr, estimate = translator(offer.language), offer.estimate
    sender = settings.operator_name or tr(
        "District heating {network}", network=estimate.network_name
    )
    blocks = []
    for title, block in (
        (tr("One-time costs"), estimate.one_time),
        (tr("Yearly costs"), estimate.yearly),
    ):
        rows = [(*offer_text.row(tr, line), line.source) for line in block.lines]
        lines = [(label, source, amount) for label, amount, source in rows]
        blocks.append(_block(tr, title, block, estimate.vat_rate) | {"lines": lines})
    sections = {
        tr("Conditions"): offer_text.conditions(tr, offer),
        tr("Assumptions"): wording.assumptions(tr, estimate, offer.profile),
        tr("What comes next"): wording.remarks(tr, estimate, "next"),
    }
    content = {
        "template": "offer",
        "language": tr.language,
        "title": offer_text.title(tr, offer),
        "network": estimate.network_name,
        "sender": sender,
        "contact": settings.operator_contact,
        "recipient": [offer.name, *offer.address.split(", ")],
        "date": tr.day(estimate.date),
        "lead": tr("We offer you a connection to district heating for this building:"),
        "answers": [(tr("Address"), offer.address), *offer_text.building(tr, offer)],
        "totals": wording.totals(tr, estimate),
        "vat": headline.vat(tr, estimate),
        "caveats": [as_plain(line) for line in offer_text.caveats(tr, offer)],
        "blocks": blocks,
        "sections": [(title, items) for title, items in sections.items() if items],
        "subject_to": tr(offer_text.SUBJECT_TO),
        "signers": [sender, offer.name],
        "signature_lines": [tr("Place, date"), tr("Signature")],
        "disclaimer": offer_text.title(tr, offer),
        "reference": "",
    }
    return _render(tr, content, settings)
