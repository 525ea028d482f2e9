"""An offer in words, for the chat, the card and the PDF."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from bot.documents import description, headline, wording
from bot.documents import offer_conditions_text as conditions
from bot.documents.estimate_json import costs_json
from bot.messaging.markup import lines
from bot.messaging.messages import Screen, Section
from bot.records.offer import Offer
from locales.translator import Translator, translatable
from tariffs.result import Block, Estimate, Line, Text

SUBJECT_TO = translatable(
    "The offer and its acceptance are subject to the operator's approval and a signed contract."
)
OVERTAKEN = translatable("The inquiry has been corrected since this offer.")


def title(tr: Translator, offer: Offer) -> str:
    if offer.number:
        return tr("Offer {number}", number=offer.name_of())
    return tr("Draft of an offer for {reference}", reference=offer.reference)


def row(tr: Translator, line: Line) -> tuple[str, str]:
    label = wording.with_quantity(tr, line) if line.taxable else wording.label(tr, line)
    return label, wording.amount(tr, line) if line.amount else tr("does not apply")


def listed(tr: Translator, some_lines: Iterable[Line]) -> str:
    return "; ".join(": ".join(row(tr, line)) for line in some_lines)


def far_price(tr: Translator, by_tariff: Line, agreed: Decimal) -> str:
    return tr(
        "{label}: {amount} is far from the tariff, which gives {by_tariff}.",
        label=tr.tariff_text(by_tariff.label),
        amount=tr.money(agreed),
        by_tariff=wording.amount(tr, by_tariff),
    )


def doubts(tr: Translator, estimate: Estimate, unset: list[tuple[Text, date]]) -> list[str]:
    """What a clerk is told before they agree to an offer at the prices as printed."""
    found = [
        tr(
            "No value is set for «{index}» as of {date}, so inflation is not charged.",
            index=tr.tariff_text(index),
            date=day,
        )
        for index, day in unset
    ]
    if not estimate.confirmed:
        found.append(
            tr("The prices of {network} are not confirmed.", network=estimate.network_name)
        )
    return found


def offer_screen(tr: Translator, offer: Offer) -> Screen:
    estimate = offer.estimate
    qualifications = [
        headline.vat(tr, estimate),
        *conditions.caveats(tr, offer),
        *conditions.beyond_the_offer(tr, estimate),
    ]
    next_steps = " ".join(wording.remarks(tr, estimate, "next"))
    return Screen(
        heading=title(tr, offer),
        text=lines(offer.address, description.figures(tr, offer.profile)),
        sections=[
            Section(rows=wording.totals(tr, estimate), totals=True, caveats=qualifications),
            Section(text=offer.terms.text if offer.terms else ""),
            Section(text=tr(SUBJECT_TO)),
            Section(title=tr("What comes next"), text=next_steps),
        ],
        details=[
            _net_amounts(tr, tr("One-time"), estimate.one_time),
            _net_amounts(tr, tr("Per year"), estimate.yearly),
        ],
        offer=offer.number or None,
    )


def _net_amounts(tr: Translator, name: str, block: Block) -> Section:
    rows = [row(tr, line) for line in block.lines]
    return Section(title=f"{name}, {tr('without VAT')}", rows=rows)


def offer_json(tr: Translator, offer: Offer, *, with_working: bool = True) -> dict[str, Any]:
    return costs_json(tr, offer.estimate, offer.profile, with_working=with_working) | {
        "number": offer.name_of() if offer.number else None,
        "valid_until": offer.valid_until.isoformat(),
        "as_printed": offer.as_printed,
    }
