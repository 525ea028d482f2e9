"""An estimate as an A4 document."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import date
from typing import NamedTuple

from bot.documents import description, headline, planned, wording, working
from bot.documents.comparison import chart, comparison
from bot.documents.inquiry_text import current_estimate
from bot.documents.pdf_costs import costs_content, paid_by_or_to_others, without_empty
from bot.documents.typesetting import render
from bot.messaging.markup import as_plain
from bot.records.case import CaseSummary
from bot.records.profile import Profile
from bot.settings import Settings
from locales.translator import Translator
from tariffs.catalogue import Catalogue
from tariffs.result import Estimate, Line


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
    today: date | None = None,
) -> bytes:
    """Make an estimate's PDF. Call it in a thread: it takes a moment, in which others can run.

    Give `today` for the estimate of a filed inquiry.
    """
    if any(total.is_of_today for total in planned.of_estimate(estimate, profile, today)):
        estimate = replace(estimate, indications=())  # They speak of an index that is unset.

    def row_of(line: Line) -> _LineRow:
        return _LineRow(wording.label(tr, line), line.source, wording.amount(tr, line))

    price_level = wording.price_level(
        tr, estimate.price_level, estimate.revised, estimate.confirmed
    )
    content = costs_content(tr, estimate, row_of)
    one_time, yearly = content["blocks"]
    one_time["total"] = headline.exact_total(tr, estimate.one_time, planned.ONE_TIME_STEP)
    yearly["total"] = headline.exact_total(tr, estimate.yearly, planned.YEARLY_STEP)
    totals = headline.totals(tr, estimate, profile, today, has_breakdown=True)
    content |= {
        "totals": totals.rows,
        "beneath": {label: text for label, text in totals.beneath.items() if text},
        "template": "estimate",
        "title": tr("Cost estimate for district heating"),
        "reference": tr("Inquiry {reference}", reference=reference) if reference else "",
        "operator": " · ".join(filter(None, (settings.operator_name, settings.operator_contact))),
        "caveats": [*map(as_plain, headline.caveats(tr, estimate, profile, today)), price_level],
        "answers": [*contact, *description.rows(tr, profile, estimate)],
        "monthly": wording.monthly(tr, estimate),
        "chart": asdict(chart(tr, estimate, profile, today)),
        "sections": without_empty(_estimate_sections(tr, estimate, profile)),
        "disclaimer": tr("Non-binding estimate."),
    }
    return render(tr, content, settings)


def inquiry_pdf(
    tr: Translator, case: CaseSummary, settings: Settings, catalogue: Catalogue, today: date
) -> bytes | None:
    """Make the PDF of a case's estimate. Return None if it has none."""
    estimate = current_estimate(catalogue, case, today)
    if estimate is None:
        return None
    contact = [(tr("Name"), case.name), (tr("Address"), case.address)] if case.name else []
    return estimate_pdf(tr, estimate, case.profile, settings, case.reference, contact, today)


def _estimate_sections(
    tr: Translator, estimate: Estimate, profile: Profile
) -> dict[str, list[str]]:
    """Return the lists of text that follow the costs, by their titles."""
    lines = estimate.one_time.lines + estimate.yearly.lines
    steps = [step for line in lines for step in working.steps(tr, line)]
    return paid_by_or_to_others(tr, estimate) | {
        tr("Still open"): wording.open_items(tr, estimate),
        tr("Compared with today"): comparison(tr, estimate, profile),
        tr("Good to know"): wording.notes(tr, estimate, details=True),
        tr("Assumptions"): wording.assumptions(tr, estimate, profile),
        tr("Calculation"): list(dict.fromkeys(steps)),  # several lines can share a step
        tr("Sources"): [estimate.title],
    }
