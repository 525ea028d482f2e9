"""Writing many cases to a file, batch by batch, so that memory stays flat."""

import asyncio
from array import array
from collections.abc import Sequence
from datetime import date
from typing import IO

from bot.cases.loading import summary_of
from bot.documents.exports import FORMATS
from locales.translator import Translator
from storage import inquiries, offers
from storage.database import Connection
from storage.inquiries import Filter, Inquiry
from storage.offers import SentOffer
from storage.scratch import scratch_folder


async def export(
    db: Connection, tr: Translator, today: date, wanted: Filter, file_format: str, file: IO[bytes]
) -> Sequence[int]:
    """Write the file, and return the ids of the cases in it.

    The work is done in a thread, which leaves the event loop to the conversations.
    """
    loop = asyncio.get_running_loop()
    batches = inquiries.stream(db, wanted)

    async def next_batch() -> list[tuple[Inquiry, list[SentOffer]]]:
        rows = await anext(batches, list[Inquiry]())
        sent = await offers.of_inquiries(db, [row.id for row in rows])
        return [(row, sent[row.id]) for row in rows]

    def write_all() -> Sequence[int]:
        ids = array("q")
        begin_file = FORMATS[file_format]
        with scratch_folder(db.path) as scratch, begin_file(tr, today, file, scratch) as write:
            while batch := asyncio.run_coroutine_threadsafe(next_batch(), loop).result():
                for row, sent in batch:
                    ids.append(row.id)
                    write(summary_of(row, sent))
        return ids

    return await asyncio.to_thread(write_all)
