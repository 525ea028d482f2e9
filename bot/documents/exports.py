"""Cases as xlsx, CSV or JSON. They are written one by one, so that memory stays flat."""

import json
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import date
from pathlib import Path
from typing import IO

from bot.documents import offer_standing
from bot.documents.estimate_json import Json, costs_json, profile_json
from bot.documents.export_columns import columns_on
from bot.documents.sheets import Workbook, as_csv, cells_of, headings_of
from bot.records.case import CaseSummary, Figures
from bot.records.times import swiss_time
from locales.translator import Translator

WriteCase = Callable[[CaseSummary], object]
Format = Callable[[Translator, date, IO[bytes], Path], AbstractContextManager[WriteCase]]
"""Begins a file, with a folder for temporary ones, and yields the function that adds a case."""


def _figures_json(tr: Translator, figures: Figures | None, with_working: bool) -> Json:
    found: Json = {"building": None, "estimate": None}
    if figures:
        found["building"] = profile_json(figures.profile)
    if figures and figures.estimate:
        found["estimate"] = costs_json(
            tr, figures.estimate, figures.profile, with_working=with_working
        )
    return found


def inquiry_json(
    tr: Translator, case: CaseSummary, today: date, *, with_working: bool, **more: object
) -> Json:
    """Return a case for scripts. `more` has further fields that only some readers may see."""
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
        "offer": offer_standing.issued_json(tr, case.offer, today) if case.offer else None,
        "place": case.place.model_dump(mode="json") if case.place else None,
        "closed_by_staff": case.closed_by_staff,
    }


def staff_json(
    tr: Translator, case: CaseSummary, today: date, *, with_working: bool, **more: object
) -> Json:
    """The same with what the owner is not to see."""
    until = case.postponed_until.isoformat() if case.postponed_until else None
    found = inquiry_json(tr, case, today, with_working=with_working, **more)
    return found | {"postponed_until": until}


@contextmanager
def _csv(tr: Translator, today: date, file: IO[bytes], scratch: Path) -> Iterator[WriteCase]:
    columns = columns_on(today)
    with as_csv(tr, file, [tr(column.heading) for column in columns]) as write:
        yield lambda case: write(cells_of(tr, columns, case))


@contextmanager
def _json(tr: Translator, today: date, file: IO[bytes], scratch: Path) -> Iterator[WriteCase]:
    separator = b"\n"

    def write(case: CaseSummary) -> None:
        nonlocal separator
        item = staff_json(tr, case, today, with_working=False, clerk=case.clerk or None)
        file.write(separator + json.dumps(item, ensure_ascii=False).encode())
        separator = b",\n"

    file.write(b"[")
    yield write
    file.write(b"\n]\n")


@contextmanager
def _xlsx(tr: Translator, today: date, file: IO[bytes], scratch: Path) -> Iterator[WriteCase]:
    columns = columns_on(today)
    workbook = Workbook(file, scratch)
    with workbook.sheet(tr("Inquiries"), headings_of(tr, columns)) as write:
        yield lambda case: write(cells_of(tr, columns, case))
    workbook.close()


FORMATS: dict[str, Format] = {"xlsx": _xlsx, "csv": _csv, "json": _json}
