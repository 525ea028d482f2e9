"""Inquiries as xlsx, CSV or JSON, written batch by batch so that memory stays flat."""

import asyncio
import csv
import io
import json
from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import IO, Any

from bot.documents import description, wording
from bot.documents.estimate_json import costs_json, plain
from bot.records import statuses
from bot.records.stored import attachments_of, estimate_of, profile_of, swiss_time
from locales.translator import Translator, later
from storage import inquiries
from storage.database import Connection
from storage.inquiries import Filter, Inquiry
from storage.scratch import scratch_folder

Cell = str | Decimal | datetime | None
Write = Callable[[Inquiry], None]

# heading: width in a workbook
_COLUMNS = {
    later("Reference"): 16,
    later("Network"): 14,
    later("Status"): 22,
    later("Received"): 17,
    later("Clerk"): 18,
    later("Name"): 24,
    later("Address"): 34,
    later("E-mail"): 28,
    later("Phone"): 18,
    later("Building type"): 18,
    later("New or existing"): 21,
    later("Hot water"): 17,
    later("Load (kW)"): 14,
    later("Origin of the load"): 36,
    later("Line (m)"): 13,
    later("Yearly heat (kWh)"): 20,
    later("One-time with VAT (CHF)"): 27,
    later("Per year with VAT (CHF)"): 27,
    later("Still open"): 28,
    later("Remark"): 40,
    later("Attachments"): 12,
    later("One-time, up to (CHF)"): 22,
    later("Per year, up to (CHF)"): 22,
}
_MONEY_COLUMNS = [n for n, heading in enumerate(_COLUMNS) if "CHF" in heading]


def inquiry_json(tr: Translator, inquiry: Inquiry, *, with_working: bool) -> dict[str, Any]:
    profile, estimate = profile_of(inquiry), estimate_of(inquiry)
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
        "building": profile.model_dump(mode="json")
        | {name: plain(getattr(profile, name)) for name in ("kw", "line", "kwh", "water")}
        | dict.fromkeys(question.replace("age", "new") for question in profile.unasked),
        "estimate": estimate and costs_json(tr, estimate, profile, with_working=with_working),
        "consent": {
            "at": swiss_time(inquiry.consent_at).isoformat(),
            "version": inquiry.consent_version,
        },
    }


def _cells(tr: Translator, inquiry: Inquiry) -> list[Cell]:
    profile, estimate = profile_of(inquiry), estimate_of(inquiry)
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
        *description.choices(tr, profile),
        profile.kw,
        description.load_with_origin(tr, profile),
        profile.line,
        round(estimate.kwh, 0) if estimate else profile.kwh,
        *(block.gross if block and wording.has_amounts(block) else None for block in blocks),
        ", ".join(tr.tariff_text(line.label) for line in open_items),
        inquiry.remark,
        Decimal(len(attachments_of(inquiry))),
        *(block.upper.gross if block and block.upper else None for block in blocks),
    ]


def _csv_cell(tr: Translator, cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    text = "" if cell is None else tr.write(cell)
    # Excel would run such a cell as a formula; after an apostrophe it stays text.
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


@contextmanager
def _csv(tr: Translator, file: IO[bytes], scratch: Path) -> Iterator[Write]:
    text = io.TextIOWrapper(file, encoding="utf-8", newline="")
    text.write("\ufeff")
    writer = csv.writer(text, delimiter=";")
    writer.writerow(map(tr, _COLUMNS))
    try:
        yield lambda inquiry: writer.writerow(_csv_cell(tr, c) for c in _cells(tr, inquiry))
    finally:
        text.detach()


@contextmanager
def _json(tr: Translator, file: IO[bytes], scratch: Path) -> Iterator[Write]:
    separator = b"\n"

    def write(inquiry: Inquiry) -> None:
        nonlocal separator
        item = inquiry_json(tr, inquiry, with_working=False) | {"clerk": inquiry.clerk or None}
        file.write(separator + json.dumps(item, ensure_ascii=False).encode())
        separator = b",\n"

    file.write(b"[")
    yield write
    file.write(b"\n]\n")


@contextmanager
def _xlsx(tr: Translator, file: IO[bytes], scratch: Path) -> Iterator[Write]:
    import xlsxwriter

    workbook = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": scratch})
    sheet = workbook.add_worksheet(tr("Inquiries"))
    heading = workbook.add_format({"bold": True, "bg_color": "#F1F4F6"})
    moment = workbook.add_format({"num_format": "dd.mm.yyyy hh:mm"})
    money = workbook.add_format({"num_format": "#,##0.00"})
    for column, (title, width) in enumerate(_COLUMNS.items()):
        sheet.set_column(column, column, width)
        sheet.write_string(0, column, tr(title), heading)
    sheet.freeze_panes(1, 1)
    row = 0

    def write(inquiry: Inquiry) -> None:
        nonlocal row
        row += 1
        for column, cell in enumerate(_cells(tr, inquiry)):
            if isinstance(cell, datetime):
                sheet.write_datetime(row, column, cell, moment)
            elif isinstance(cell, Decimal):
                sheet.write_number(row, column, cell, money if column in _MONEY_COLUMNS else None)
            elif cell:
                # XlsxWriter takes text of the form <r>…</r> for its own markup.
                sheet.write_string(row, column, f" {cell}" if cell.startswith("<r>") else cell)

    yield write
    sheet.autofilter(0, 0, row, len(_COLUMNS) - 1)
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

    async def next_batch() -> list[Inquiry]:
        return await anext(batches, [])

    def write_all() -> Sequence[int]:
        ids = array("q")
        with scratch_folder(db.path) as scratch, FORMATS[file_format](tr, file, scratch) as write:
            while batch := asyncio.run_coroutine_threadsafe(next_batch(), loop).result():
                ids.extend(inquiry.id for inquiry in batch)
                for inquiry in batch:
                    write(inquiry)
        return ids

    return await asyncio.to_thread(write_all)
