"""Makes the files that outbox items stand for, whichever channel then carries them."""

import asyncio
import io
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import IO

from bot.app import App
from bot.buildings.lists import PriceList
from bot.buildings.register import register_of
from bot.cases import exporting, loading
from bot.documents import offer_letter, pdf
from bot.messaging.markup import lines
from bot.messaging.messages import Download, Export, OfferPdf, Pdf, PricedList
from bot.records.attachment import Attachment
from bot.records.times import swiss_time
from locales.translator import Translator, translator
from storage import files, inquiries, offers, staff
from storage.database import Connection
from storage.outbox import Item
from storage.scratch import scratch_folder


@dataclass(frozen=True)
class OutgoingFile:
    """A file that is ready to be sent. The channel that sends it closes its content."""

    name: str
    content: IO[bytes]
    caption: str = ""
    lists: Sequence[int] = ()
    """The inquiries that it names, so that deleting one of them takes the file back."""


def pdf_name(tr: Translator, subject: str) -> str:
    return f"{tr('cost-estimate')}-{subject}.pdf"


async def local_file(db: Connection, file: Attachment) -> OutgoingFile | None:
    """Return an attachment that the bot holds itself, or None for one that Telegram holds."""
    if file.local_id is None:
        return None
    return OutgoingFile(file.name, io.BytesIO(await files.content(db, file.local_id)))


async def make(
    app: App, db: Connection, item: Item, message: Pdf | OfferPdf | Download | Export
) -> OutgoingFile | None:
    """Make the file that a message stands for, or return None if nothing is left to send."""
    match message:
        case Download():
            return OutgoingFile(message.name, io.BytesIO(message.content.encode()))
        case Export():
            return await _export(app, item, message)
        case OfferPdf():
            return await _offer_pdf(app, db, item, message)
        case Pdf():
            return await _estimate_pdf(app, db, item, message)


async def _estimate_pdf(app: App, db: Connection, item: Item, wanted: Pdf) -> OutgoingFile | None:
    """Make the PDF of the estimate in the message, or else of the item's inquiry."""
    tr = translator(wanted.language)
    content: bytes | None
    if wanted.estimate and wanted.profile:
        subject = wanted.estimate.network
        content = await asyncio.to_thread(
            pdf.estimate_pdf, tr, wanted.estimate, wanted.profile, app.settings
        )
    elif case := await loading.summary_by_id(db, item.inquiry_id):
        subject = case.reference
        content = await asyncio.to_thread(
            pdf.inquiry_pdf, tr, case, app.settings, app.tariffs.catalogue, app.today
        )
    else:
        return None
    return OutgoingFile(pdf_name(tr, subject), io.BytesIO(content)) if content else None


async def _offer_pdf(app: App, db: Connection, item: Item, wanted: OfferPdf) -> OutgoingFile | None:
    """Make the PDF of a draft, or fetch the one that was stored when the offer was sent."""
    case = await loading.summary_by_id(db, item.inquiry_id)
    if not case:
        return None
    content: bytes | None
    if wanted.draft:
        content = await asyncio.to_thread(offer_letter.offer_pdf, wanted.draft, app.settings)
    else:
        content = await offers.pdf(db, case.id, wanted.number)
    name = offer_letter.offer_file_name(case, wanted.number)
    return OutgoingFile(name, io.BytesIO(content)) if content else None


def priced_list(app: App, wanted: PricedList, content: bytes) -> OutgoingFile:
    """Price a list of buildings, and return it as a workbook. This is slow: call it in a thread.

    Raises a Problem if the content is no list of buildings.
    """
    tr = translator(wanted.language)
    register = register_of(app.settings.db, wanted.network)
    prices = PriceList(tr, app.tariffs.catalogue, wanted.network, app.today, register)
    workbook = io.BytesIO()
    with scratch_folder(app.settings.db) as scratch:
        prices.write(io.BytesIO(content), workbook, ".xlsx", scratch)
    workbook.seek(0)
    name = f"{tr('cost-estimate')}-{wanted.network}-{app.today}.xlsx"
    return OutgoingFile(name, workbook, caption=lines(*prices.notes()))


async def _export(app: App, item: Item, wanted: Export) -> OutgoingFile | None:
    """Export the inquiries of those wanted networks that the chat is still bound to."""
    async with app.database.reader() as db:
        bindings = await staff.bindings(db, item.chat)
        bindings = [binding for binding in bindings if binding.network in wanted.networks]
        if not bindings:
            return None
        tr = translator(bindings[0].language)
        networks = [binding.network for binding in bindings]
        chosen = inquiries.Filter(networks, wanted.statuses, wanted.since, wanted.until)
        file = tempfile.TemporaryFile(dir=db.path.parent)  # noqa: SIM115 - the channel closes it
        ids = await exporting.export(db, tr, app.today, chosen, wanted.format, file)
    file.seek(0)
    name = f"{tr('inquiries')}-{_period(wanted, app.today)}.{wanted.format}"
    return OutgoingFile(name, file, caption=tr("Inquiries: {n}", n=len(ids)), lists=ids)


def _period(wanted: Export, today: date) -> str:
    """Return an export's first and last day for its file name, or today if it has an open end."""
    if not (wanted.since and wanted.until):
        return str(today)
    first_day = swiss_time(wanted.since).date()
    last_day = swiss_time(wanted.until - 1).date()  # `until` itself is no longer included
    return f"{first_day}--{last_day}"
