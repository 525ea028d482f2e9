"""The inquiries that still wait for an offer, and which a new index may fail to reach."""

from collections.abc import Sequence
from datetime import date

from bot.app import Transaction
from bot.cases import loading
from bot.prices.price_book import PriceBook
from bot.prices.price_commands import NewPrices
from bot.records import statuses
from bot.records.case import CaseSummary
from storage import inquiries, offers
from storage.database import Connection
from storage.inquiries import Filter, Inquiry
from tariffs.catalogue import Catalogue
from tariffs.revision_warnings import WaitingWarning, warnings_about_waiting


async def warnings(book: PriceBook, new: NewPrices, revised: Catalogue) -> list[WaitingWarning]:
    """What a revision leaves open for waiting inquiries. `revised` has the revision."""
    indices = revised.tariff(new.network, new.valid_from).spec.indices
    if book.tx is None or indices.keys().isdisjoint(new.values):
        return []
    network = revised.network_id(new.network)
    filing_days = {case.reference: case.filed_on for case in await cases(book.tx, network)}
    return warnings_about_waiting(
        revised, network, new.valid_from, new.values, filing_days, book.today
    )


async def cases(tx: Transaction, network: str) -> list[CaseSummary]:
    """The network's waiting inquiries, oldest first."""
    found = []
    async for rows in inquiries.stream(tx.db, Filter([network], statuses.OPEN)):
        found += await without_offer(tx.db, rows, tx.today)
    return found


async def without_offer(db: Connection, rows: Sequence[Inquiry], today: date) -> list[CaseSummary]:
    """Those of the inquiries whose one-time costs no offer has settled."""
    sent = await offers.of_inquiries(db, [row.id for row in rows])
    cases = [loading.summary_of(row, sent[row.id]) for row in rows]
    return [case for case in cases if not _is_settled(case, today)]


def _is_settled(case: CaseSummary, today: date) -> bool:
    return case.offer is not None and case.offer.holds(today) and not case.offer_is_overtaken
