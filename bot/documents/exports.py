"""Cases as xlsx, CSV or JSON. They are written one by one, so that memory stays flat."""

import json
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from decimal import Decimal
from pathlib import Path
from typing import IO, Any

from bot.documents import description, offer_text, wording
from bot.documents.estimate_json import costs_json, plain
from bot.documents.sheets import Cell, Workbook, as_csv
from bot.records import statuses
from bot.records.case import CaseSummary, Figures
from bot.records.offer import STATES, IssuedOffer
from bot.records.times import swiss_time
from locales.translator import Translator, translatable
from tariffs.literals import today

Write = Callable[[CaseSummary], object]

# heading: width in a workbook
_COLUMNS = {
    translatable("Reference"): 16,
    translatable("Network"): 14,
    translatable("Status"): 22,
    translatable("Received"): 17,
    translatable("Clerk"): 18,
    translatable("Name"): 24,
    translatable("Address"): 34,
    translatable("E-mail"): 28,
    translatable("Phone"): 18,
    translatable("Building type"): 18,
    translatable("New or existing"): 21,
    translatable("Hot water"): 17,
    translatable("Load (kW)"): 14,
    translatable("Origin of the load"): 36,
    translatable("Line (m)"): 13,
    translatable("Yearly heat (kWh)"): 20,
    translatable("One-time with VAT (CHF)"): 27,
    translatable("Per year with VAT (CHF)"): 27,
    translatable("Still open"): 28,
    translatable("Remark"): 40,
    translatable("Attachments"): 12,
    translatable("One-time, up to (CHF)"): 22,
    translatable("Per year, up to (CHF)"): 22,
    translatable("Kind"): 18,
    translatable("Entered by staff"): 18,
    translatable("Offer"): 18,
    translatable("Offer, one-time with VAT (CHF)"): 32,
    translatable("Offer valid until"): 18,
    translatable("Answer to the offer"): 20,
    translatable("Answered"): 17,
    translatable("EGID"): 12,
}


def _figures_json(tr: Translator, figures: Figures | None, with_working: bool) -> dict[str, Any]:
    if figures is None:
        return {"building": None, "estimate": None}
    profile = figures.profile
    estimate = figures.estimate
    return {
        "building": profile.model_dump(mode="json")
        | {name: plain(getattr(profile, name)) for name in ("kw", "line", "kwh", "water")}
        | dict.fromkeys(question.replace("age", "new") for question in profile.unasked),
        "estimate": estimate and costs_json(tr, estimate, profile, with_working=with_working),
    }


def inquiry_json(
    tr: Translator, case: CaseSummary, *, with_working: bool, **more: object
) -> dict[str, Any]:
    consent = {"at": swiss_time(case.consent_at).isoformat(), "version": case.consent_version}
    return {
        "reference": case.reference,
        "network": case.network,
        "status": case.status,
        "created_at": swiss_time(case.created_at).isoformat(),
        "name": case.name,
        "address": case.address,
        "email": case.email or None,
        "phone": case.phone or None,
        "language": case.language,
        "remark": case.remark,
        "attachments": [file.name or file.kind for file in case.attachments],
        **_figures_json(tr, case.figures, with_working),
        "consent": dict.fromkeys(consent) if case.entered_by_staff else consent,
        **more,
        "kind": case.kind,
        "entered_by_staff": case.entered_by_staff,
        "original": _figures_json(tr, case.original, with_working) if case.original else None,
        "offer": offer_text.issued_json(tr, case.offer, today()) if case.offer else None,
        "place": case.place.model_dump(mode="json") if case.place else None,
    }


def _building_cells(tr: Translator, case: CaseSummary) -> list[Cell]:
    if case.is_request:
        return [None] * 7
    profile = case.profile
    estimate = case.estimate
    return [
        *description.choices(tr, profile),
        profile.kw,
        description.load_with_origin(tr, profile),
        profile.line,
        round(estimate.kwh, 0) if estimate else profile.kwh,
    ]


def _offer_cells(tr: Translator, sent: IssuedOffer | None) -> list[Cell]:
    if sent is None:
        return [None] * 5
    offer = sent.offer
    at = sent.answered_at
    return [
        offer.name_of(),
        offer.estimate.one_time.gross,
        offer.valid_until,
        tr(STATES[sent.state(today())]),
        swiss_time(at).replace(tzinfo=None) if at else None,
    ]


def _cells(tr: Translator, case: CaseSummary) -> list[Cell]:
    estimate = case.estimate
    blocks = (estimate.one_time, estimate.yearly) if estimate else (None, None)
    open_items = estimate.open_items if estimate else []
    return [
        case.reference,
        estimate.network_name if estimate else case.network.title(),
        tr(statuses.NAMES[case.status]),
        swiss_time(case.created_at).replace(tzinfo=None),
        case.clerk,
        case.name,
        case.address,
        case.email,
        case.phone,
        *_building_cells(tr, case),
        *(block.gross if block and wording.has_amounts(block) else None for block in blocks),
        ", ".join(tr.tariff_text(line.label) for line in open_items),
        case.remark,
        Decimal(len(case.attachments)),
        *(block.upper.gross if block and block.upper else None for block in blocks),
        tr(statuses.KINDS[case.kind]),
        tr("No") if case.consent_version else tr("Yes"),
        *_offer_cells(tr, case.offer),
        str(case.place.egid) if case.place else None,
    ]


@contextmanager
def _csv(tr: Translator, file: IO[bytes], scratch: Path) -> Iterator[Write]:
    with as_csv(tr, file, list(map(tr, _COLUMNS))) as write:
        yield lambda case: write(_cells(tr, case))


@contextmanager
def _json(tr: Translator, file: IO[bytes], scratch: Path) -> Iterator[Write]:
    separator = b"\n"

    def write(case: CaseSummary) -> None:
        nonlocal separator
        item = inquiry_json(tr, case, with_working=False, clerk=case.clerk or None)
        file.write(separator + json.dumps(item, ensure_ascii=False).encode())
        separator = b",\n"

    file.write(b"[")
    yield write
    file.write(b"\n]\n")


@contextmanager
def _xlsx(tr: Translator, file: IO[bytes], scratch: Path) -> Iterator[Write]:
    workbook, columns = Workbook(file, scratch), [(tr(t), width) for t, width in _COLUMNS.items()]
    with workbook.sheet(tr("Inquiries"), columns) as write:
        yield lambda case: write(_cells(tr, case))
    workbook.close()


FORMATS: dict[str, Callable[[Translator, IO[bytes], Path], AbstractContextManager[Write]]] = {
    "xlsx": _xlsx,
    "csv": _csv,
    "json": _json,
}
