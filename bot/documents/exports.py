"""Inquiries as xlsx, CSV or JSON, written batch by batch so that memory stays flat."""

import asyncio
import json
from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from decimal import Decimal
from pathlib import Path
from typing import IO, Any

from bot.documents import description, offer_text, wording
from bot.documents.estimate_json import costs_json, plain
from bot.documents.sheets import Cell, Workbook, as_csv
from bot.records import statuses
from bot.records.offer import STATES, offer_of, state_of
from bot.records.stored import (
    as_first_seen,
    attachments_of,
    estimate_of,
    place_of,
    profile_of,
    swiss_time,
)
from locales.translator import Translator, translatable
from storage import inquiries, offers
from storage.database import Connection
from storage.inquiries import Filter, Inquiry
from storage.offers import SentOffer
from storage.scratch import scratch_folder
from tariffs.literals import today
from tariffs.result import Estimate

Write = Callable[[Inquiry, SentOffer | None], object]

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


def _figures_json(tr: Translator, inquiry: Inquiry, with_working: bool) -> dict[str, Any]:
    if inquiry.is_request:
        return {"building": None, "estimate": None}
    profile, estimate = profile_of(inquiry), estimate_of(inquiry)
    return {
        "building": profile.model_dump(mode="json")
        | {name: plain(getattr(profile, name)) for name in ("kw", "line", "kwh", "water")}
        | dict.fromkeys(question.replace("age", "new") for question in profile.unasked),
        "estimate": estimate and costs_json(tr, estimate, profile, with_working=with_working),
    }


def inquiry_json(
    tr: Translator, inquiry: Inquiry, offer: SentOffer | None, *, with_working: bool, **more: object
) -> dict[str, Any]:
    original = as_first_seen(inquiry)
    consent = {"at": swiss_time(inquiry.consent_at).isoformat(), "version": inquiry.consent_version}
    return {
        "reference": inquiry.reference,
        "network": inquiry.network,
        "status": inquiry.status,
        "created_at": swiss_time(inquiry.created_at).isoformat(),
        "name": inquiry.name,
        "address": inquiry.address,
        "email": inquiry.email or None,
        "phone": inquiry.phone or None,
        "language": inquiry.language,
        "remark": inquiry.remark,
        "attachments": [file.name or file.kind for file in attachments_of(inquiry)],
        **_figures_json(tr, inquiry, with_working),
        "consent": consent if inquiry.consent_version else dict.fromkeys(consent),
        **more,
        "kind": inquiry.kind,
        "entered_by_staff": not inquiry.consent_version,
        "original": original and _figures_json(tr, original, with_working),
        "offer": offer and offer_text.sent_json(tr, offer, today()),
        "place": place.model_dump(mode="json") if (place := place_of(inquiry)) else None,
    }


def _building_cells(tr: Translator, inquiry: Inquiry, estimate: Estimate | None) -> list[Cell]:
    if inquiry.is_request:
        return [None] * 7
    profile = profile_of(inquiry)
    return [
        *description.choices(tr, profile),
        profile.kw,
        description.load_with_origin(tr, profile),
        profile.line,
        round(estimate.kwh, 0) if estimate else profile.kwh,
    ]


def _offer_cells(tr: Translator, sent: SentOffer | None) -> list[Cell]:
    if sent is None:
        return [None] * 5
    offer, at = offer_of(sent), sent.answered_at
    return [
        offer.name_of(),
        offer.estimate.one_time.gross,
        offer.valid_until,
        tr(STATES[state_of(sent, today())]),
        swiss_time(at).replace(tzinfo=None) if at else None,
    ]


def _cells(tr: Translator, inquiry: Inquiry, offer: SentOffer | None) -> list[Cell]:
    estimate = estimate_of(inquiry)
    blocks = (estimate.one_time, estimate.yearly) if estimate else (None, None)
    open_items = estimate.open_items if estimate else []
    return [
        inquiry.reference,
        estimate.network_name if estimate else inquiry.network.title(),
        tr(statuses.NAMES[inquiry.status]),
        swiss_time(inquiry.created_at).replace(tzinfo=None),
        inquiry.clerk,
        inquiry.name,
        inquiry.address,
        inquiry.email,
        inquiry.phone,
        *_building_cells(tr, inquiry, estimate),
        *(block.gross if block and wording.has_amounts(block) else None for block in blocks),
        ", ".join(tr.tariff_text(line.label) for line in open_items),
        inquiry.remark,
        Decimal(len(attachments_of(inquiry))),
        *(block.upper.gross if block and block.upper else None for block in blocks),
        tr(statuses.KINDS[inquiry.kind]),
        tr("No") if inquiry.consent_version else tr("Yes"),
        *_offer_cells(tr, offer),
        str(place.egid) if (place := place_of(inquiry)) else None,
    ]


@contextmanager
def _csv(tr: Translator, file: IO[bytes], scratch: Path) -> Iterator[Write]:
    with as_csv(tr, file, list(map(tr, _COLUMNS))) as write:
        yield lambda *case: write(_cells(tr, *case))


@contextmanager
def _json(tr: Translator, file: IO[bytes], scratch: Path) -> Iterator[Write]:
    separator = b"\n"

    def write(inquiry: Inquiry, offer: SentOffer | None) -> None:
        nonlocal separator
        item = inquiry_json(tr, inquiry, offer, with_working=False, clerk=inquiry.clerk or None)
        file.write(separator + json.dumps(item, ensure_ascii=False).encode())
        separator = b",\n"

    file.write(b"[")
    yield write
    file.write(b"\n]\n")


@contextmanager
def _xlsx(tr: Translator, file: IO[bytes], scratch: Path) -> Iterator[Write]:
    workbook, columns = Workbook(file, scratch), [(tr(t), width) for t, width in _COLUMNS.items()]
    with workbook.sheet(tr("Inquiries"), columns) as write:
        yield lambda *case: write(_cells(tr, *case))
    workbook.close()


FORMATS: dict[str, Callable[[Translator, IO[bytes], Path], AbstractContextManager[Write]]] = {
    "xlsx": _xlsx,
    "csv": _csv,
    "json": _json,
}


async def export(
    db: Connection, tr: Translator, wanted: Filter, file_format: str, file: IO[bytes]
) -> Sequence[int]:
    """Write the file, and return the ids of the inquiries in it.

    The work is done in a thread, which leaves the event loop to the conversations.
    """
    loop = asyncio.get_running_loop()
    batches = inquiries.stream(db, wanted)

    async def next_batch() -> list[tuple[Inquiry, SentOffer | None]]:
        batch = await anext(batches, list[Inquiry]())
        sent = await offers.newest(db, [inquiry.id for inquiry in batch])
        return [(inquiry, sent.get(inquiry.id)) for inquiry in batch]

    def write_all() -> Sequence[int]:
        ids = array("q")
        with scratch_folder(db.path) as scratch, FORMATS[file_format](tr, file, scratch) as write:
            while batch := asyncio.run_coroutine_threadsafe(next_batch(), loop).result():
                for inquiry, offer in batch:
                    ids.append(inquiry.id)
                    write(inquiry, offer)
        return ids

    return await asyncio.to_thread(write_all)
