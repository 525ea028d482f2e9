"""Makes the files that outbox items stand for, whichever channel then carries them."""

import asyncio
import io
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from typing import IO

from bot.app import App
from bot.buildings.lists import PriceList
from bot.buildings.register import register_of
from bot.cases import exporting, loading
from bot.documents import pdf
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
class Made:
    name: str
    content: IO[bytes]
    caption: str = ""
    lists: Sequence[int] = ()
    """The inquiries in it, so that deleting one of them takes it back."""


def pdf_name(tr: Translator, subject: str) -> str:
    return f"{tr('cost-estimate')}-{subject}.pdf"


async def local_file(db: Connection, file: Attachment) -> Made | None:
    """The content of a file that was attached in the terminal."""
    if file.local_id is None:
        return None
    return Made(file.name, io.BytesIO(await files.content(db, file.local_id)))


async def make(
    app: App, db: Connection, item: Item, message: Pdf | OfferPdf | Download | Export
) -> Made | None:
    """None if there is nothing to send any more."""
    if isinstance(message, Download):
        return Made(message.name, io.BytesIO(message.content.encode()))
    if isinstance(message, Export):
        return await _export(app, item, message)
    if isinstance(message, OfferPdf):
        return await _offer(app, db, item, message)
    tr = translator(message.language)
    if message.estimate and message.profile:
        name = message.estimate.network
        content: bytes | None = await asyncio.to_thread(
            pdf.estimate_pdf, tr, message.estimate, message.profile, app.settings
        )
    elif case := await loading.summary_by_id(db, item.inquiry_id):
        name = case.reference
        content = await asyncio.to_thread(
            pdf.inquiry_pdf, tr, case, app.settings, app.tariffs.catalogue, app.today
        )
    else:
        return None
    return Made(pdf_name(tr, name), io.BytesIO(content)) if content else None


async def _offer(app: App, db: Connection, item: Item, wanted: OfferPdf) -> Made | None:
    if not (case := await loading.summary_by_id(db, item.inquiry_id)):
        return None
    content: bytes | None
    if wanted.draft:
        content = await asyncio.to_thread(pdf.offer_pdf, wanted.draft, app.settings)
    else:
        content = await offers.pdf(db, case.id, wanted.number)
    name = pdf.offer_file_name(case, wanted.number)
    return Made(name, io.BytesIO(content)) if content else None


def priced_list(app: App, wanted: PricedList, content: bytes) -> Made:
    """Call it in a thread. Raises a Problem if the content is no list of buildings."""
    tr, register = translator(wanted.language), register_of(app.settings.db, wanted.network)
    prices, file = (
        PriceList(tr, app.tariffs.catalogue, wanted.network, app.today, register),
        io.BytesIO(),
    )
    with scratch_folder(app.settings.db) as scratch:
        prices.write(io.BytesIO(content), file, ".xlsx", scratch)
    file.seek(0)
    return Made(
        f"{tr('cost-estimate')}-{wanted.network}-{app.today}.xlsx", file, lines(*prices.notes())
    )


async def _export(app: App, item: Item, wanted: Export) -> Made | None:
    async with app.database.reader() as db:
        own = [b for b in await staff.bindings(db, item.chat) if b.network in wanted.networks]
        if not own:
            return None
        tr, networks = translator(own[0].language), [binding.network for binding in own]
        chosen = inquiries.Filter(networks, wanted.statuses, wanted.since, wanted.until)
        file = tempfile.TemporaryFile(dir=db.path.parent)  # noqa: SIM115 - the channel closes it
        ids = await exporting.export(db, tr, chosen, wanted.format, file)
    file.seek(0)
    days = [swiss_time(t).date() for t in (wanted.since, wanted.until and wanted.until - 1) if t]
    period = "--".join(map(str, days)) if days[1:] else app.today
    name = f"{tr('inquiries')}-{period}.{wanted.format}"
    return Made(name, file, tr("Inquiries: {n}", n=len(ids)), ids)
