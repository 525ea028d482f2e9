"""The inquiries that still wait for an offer, and which a new index may fail to reach."""

from collections.abc import Sequence
from datetime import date

from bot.cases import loading
from bot.prices.price_book import PriceBook
from bot.prices.price_commands import NewPrices
from bot.records import statuses
from bot.records.case import CaseSummary
from storage import inquiries, offers
from storage.database import Connection
from storage.inquiries import Filter, Inquiry
from tariffs.catalogue import Catalogue
from tariffs.revision_warnings import OfferedAtReplacedLevel, WaitingWarning, warnings_about_waiting


async def warnings(book: PriceBook, new: NewPrices, revised: Catalogue) -> list[WaitingWarning]:
    """What a revision leaves open for waiting inquiries. `revised` has the revision."""
    indices = revised.tariff(new.network, new.valid_from).spec.indices
    if book.tx is None or indices.keys().isdisjoint(new.values):
        return []
    network = revised.network_id(new.network)
    filing_days = {}
    replaced = []
    async for rows in inquiries.stream(book.tx.db, Filter([network], statuses.OPEN)):
        for case in await _summaries(book.tx.db, rows):
            if not _is_settled(case, book.today):
                filing_days[case.reference] = case.filed_on
            elif _replaces_its_level(case, new, revised):
                replaced.append(case.reference)
    found = warnings_about_waiting(
        revised, network, new.valid_from, new.values, filing_days, book.today
    )
    if replaced:
        found.append(OfferedAtReplacedLevel(replaced))
    return found


def _replaces_its_level(case: CaseSummary, new: NewPrices, revised: Catalogue) -> bool:
    """Whether the case's offer has an index level whose day the revision gives another."""
    assert case.offer
    for level in case.offer.offer.conditions.indices:
        tariff = revised.tariff(case.network, level.day)
        factors = [tariff.factor(name, tariff.constants[name]) for name in tariff.spec.indices]
        if new.valid_from <= level.day and level.factor not in factors:
            return True
    return False


async def _summaries(db: Connection, rows: Sequence[Inquiry]) -> list[CaseSummary]:
    sent = await offers.of_inquiries(db, [row.id for row in rows])
    return [loading.summary_of(row, sent[row.id]) for row in rows]


async def settled_ids(db: Connection, rows: Sequence[Inquiry], today: date) -> set[int]:
    """The ids of those of the inquiries whose one-time costs an offer has settled."""
    return {case.id for case in await _summaries(db, rows) if _is_settled(case, today)}


def _is_settled(case: CaseSummary, today: date) -> bool:
    return case.offer is not None and case.offer.holds(today) and not case.offer_is_overtaken
