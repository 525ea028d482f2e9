"""An offer as a letter that both sides sign."""

from bot.documents import description, offer_text, wording
from bot.documents.pdf_costs import LineRow, costs_content, without_empty
from bot.documents.typesetting import render
from bot.messaging.markup import as_plain
from bot.records.case import CaseSummary
from bot.records.offer import Offer
from bot.settings import Settings
from locales.translator import translator
from tariffs.result import Line


def offer_file_name(case: CaseSummary, number: int) -> str:
    """Return the name in the owner's language. A draft has the number 0."""
    tr = translator(case.language)
    return f"{tr('offer')}-{case.reference}-{number or tr('draft')}.pdf"


def offer_pdf(offer: Offer, settings: Settings) -> bytes:
    tr = translator(offer.language)
    estimate = offer.estimate

    def row_of(line: Line) -> LineRow:
        label, amount = offer_text.row(tr, line)
        return LineRow(label, line.source, amount)

    sender = settings.operator_name or tr(
        "District heating {network}", network=estimate.network_name
    )
    sections = {
        tr("Conditions"): offer_text.conditions(tr, offer),
        tr("Assumptions"): wording.assumptions(tr, estimate, offer.profile),
        tr("What comes next"): wording.remarks(tr, estimate, "next"),
    }
    building = description.priced_rows(tr, offer.profile, estimate)
    content = costs_content(tr, estimate, row_of) | {
        "template": "offer",
        "title": offer_text.title(tr, offer),
        "sender": sender,
        "contact": settings.operator_contact,
        "recipient": [offer.name, *offer.address.split(", ")],
        "lead": tr("We offer you a connection to district heating for this building:"),
        "answers": [(tr("Address"), offer.address), *building],
        "caveats": [as_plain(line) for line in offer_text.caveats(tr, offer)],
        "sections": without_empty(sections),
        "subject_to": tr(offer_text.SUBJECT_TO),
        "signers": [sender, offer.name],
        "signature_lines": [tr("Place, date"), tr("Signature")],
        "disclaimer": offer_text.title(tr, offer),
        "reference": "",
    }
    return render(tr, content, settings)
