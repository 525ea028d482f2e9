"""Estimates and offers as A4 documents. All text reaches the template as data, never as markup."""

import json
import re
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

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
from tariffs.result import Block, Estimate, Line

if TYPE_CHECKING:
    import typst

Content = dict[str, Any]
"""What a template is given. It reads the keys by name."""

_TEMPLATE = Path(__file__).with_name("document.typ")
_compiler_lock = threading.Lock()
# Beyond the Latin letters and the signs that Typst's own font is known to have.
_UNUSUAL_CHARACTER = re.compile(r"[^\0-\u017f–—‘’‚“”„•…−€]")


class _LineRow(NamedTuple):
    """A line of costs. The template takes its parts in this order."""

    label: str
    source: str
    amount: str


def estimate_pdf(
    tr: Translator,
    estimate: Estimate,
    profile: Profile,
    settings: Settings,
    reference: str = "",
    contact: Sequence[description.Row] = (),
) -> bytes:
    """Make an estimate's PDF. Call it in a thread: it takes a moment, in which others can run."""

    def row_of(line: Line) -> _LineRow:
        return _LineRow(wording.label(tr, line), line.source, wording.amount(tr, line))

    price_level = wording.price_level(
        tr, estimate.price_level, estimate.revised, estimate.confirmed
    )
    content = _costs_content(tr, estimate, row_of) | {
        "template": "estimate",
        "title": tr("Cost estimate for district heating"),
        "reference": tr("Inquiry {reference}", reference=reference) if reference else "",
        "operator": " · ".join(filter(None, (settings.operator_name, settings.operator_contact))),
        "caveats": [*map(as_plain, headline.caveats(tr, estimate)), price_level],
        "answers": [*contact, *description.rows(tr, profile, estimate)],
        "monthly": wording.monthly(tr, estimate),
        "chart": asdict(chart(tr, estimate, profile)),
        "sections": _without_empty(_estimate_sections(tr, estimate, profile)),
        "disclaimer": tr("Non-binding estimate."),
    }
    return _render(tr, content, settings)


def inquiry_pdf(
    tr: Translator, case: CaseSummary, settings: Settings, catalogue: Catalogue, today: date
) -> bytes | None:
    """Make the PDF of a case's estimate. Return None if it has none."""
    estimate = current_estimate(catalogue, case, today)
    if estimate is None:
        return None
    contact = [(tr("Name"), case.name), (tr("Address"), case.address)] if case.name else []
    return estimate_pdf(tr, estimate, case.profile, settings, case.reference, contact)


def offer_file_name(case: CaseSummary, number: int) -> str:
    """Return the name in the owner's language. A draft has the number 0."""
    tr = translator(case.language)
    return f"{tr('offer')}-{case.reference}-{number or tr('draft')}.pdf"


def offer_pdf(offer: Offer, settings: Settings) -> bytes:
    tr = translator(offer.language)
    estimate = offer.estimate

    def row_of(line: Line) -> _LineRow:
        label, amount = offer_text.row(tr, line)
        return _LineRow(label, line.source, amount)

    sender = settings.operator_name or tr(
        "District heating {network}", network=estimate.network_name
    )
    sections = {
        tr("Conditions"): offer_text.conditions(tr, offer),
        tr("Assumptions"): wording.assumptions(tr, estimate, offer.profile),
        tr("What comes next"): wording.remarks(tr, estimate, "next"),
    }
    building = description.priced_rows(tr, offer.profile, estimate)
    content = _costs_content(tr, estimate, row_of) | {
        "template": "offer",
        "title": offer_text.title(tr, offer),
        "sender": sender,
        "contact": settings.operator_contact,
        "recipient": [offer.name, *offer.address.split(", ")],
        "lead": tr("We offer you a connection to district heating for this building:"),
        "answers": [(tr("Address"), offer.address), *building],
        "caveats": [as_plain(line) for line in offer_text.caveats(tr, offer)],
        "sections": _without_empty(sections),
        "subject_to": tr(offer_text.SUBJECT_TO),
        "signers": [sender, offer.name],
        "signature_lines": [tr("Place, date"), tr("Signature")],
        "disclaimer": offer_text.title(tr, offer),
        "reference": "",
    }
    return _render(tr, content, settings)


def _costs_content(
    tr: Translator, estimate: Estimate, row_of: Callable[[Line], _LineRow]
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
        rows.append((f"{tr('VAT')} {wording.percent(tr, vat_rate)}", vat))
    if block.rounding:
        rows.append((tr("Rounding"), tr.money(block.rounding)))
    return rows


def _total(tr: Translator, block: Block) -> description.Row:
    label = tr("Total with VAT") if block.vat else tr("Total")
    return label, wording.total(tr, block)


def _estimate_sections(
    tr: Translator, estimate: Estimate, profile: Profile
) -> dict[str, list[str]]:
    """Return the lists of text that follow the costs, by their titles."""
    paid_by_or_to_others = {
        part.title: [*map(": ".join, part.rows), *part.items, part.text]
        for part in estimate_text.others(tr, estimate)
    }
    lines = estimate.one_time.lines + estimate.yearly.lines
    steps = [step for line in lines for step in working.steps(tr, line)]
    return paid_by_or_to_others | {
        tr("Still open"): wording.open_items(tr, estimate),
        tr("Compared with today"): comparison(tr, estimate, profile),
        tr("Good to know"): wording.notes(tr, estimate, details=True),
        tr("Assumptions"): wording.assumptions(tr, estimate, profile),
        tr("Calculation"): list(dict.fromkeys(steps)),  # several lines can share a step
        tr("Sources"): [estimate.title],
    }


def _without_empty(sections: dict[str, list[str]]) -> list[tuple[str, list[str]]]:
    return [(title, items) for title, items in sections.items() if items]


def _render(tr: Translator, content: Content, settings: Settings) -> bytes:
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


def _lacks_a_font(content: Content) -> bool:
    """Return whether some character would be printed as a box.

    Typst falls back on the system's fonts, and then on boxes in silence. It reports them only for
    PDF/A, so content with unusual characters is compiled to that as a trial.
    """
    import typst

    if not _UNUSUAL_CHARACTER.search(json.dumps(content, ensure_ascii=False)):
        return False
    try:
        _compile(content, "a-2b")
    except typst.TypstError as error:
        return "could not be displayed" in str(error)
    return False


def _compile(content: Content, standards: "typst.PDFStandards" = None) -> bytes:
    inputs = {"content": json.dumps(content)}
    with _compiler_lock:
        pdf = _compiler().compile(format="pdf", sys_inputs=inputs, pdf_standards=standards or [])
    assert isinstance(pdf, bytes)
    return pdf


@cache
def _compiler() -> "typst.Compiler":
    import typst

    return typst.Compiler(_TEMPLATE, root=_TEMPLATE.parent)
