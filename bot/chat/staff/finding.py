"""Lists, search and prices in the staff's chat."""

import math
import re

from bot.cases import loading, searching
from bot.chat.staff.staff_turn import StaffTurn
from bot.delivery.cards import send_papers
from bot.documents import status_text
from bot.documents.tariff_text import tariff_text
from bot.messaging.actions import ListOpen, ShowCard
from bot.messaging.markup import as_plain, bold, clipped, lines, paragraphs
from bot.messaging.messages import Button, Card, Screen, Section, in_rows
from bot.records import statuses
from bot.records.standing import Standing
from bot.records.stored import filed_on
from locales.folding import folded
from storage import inquiries
from storage.inquiries import Inquiry
from tariffs.problems import Problem

PAGE = 10
_LONGEST_NAME = 70


def _entry(turn: StaffTurn, inquiry: Inquiry, standing: Standing) -> str:
    tr = turn.tr
    facts = [bold(inquiry.reference)]
    if inquiry.is_request:
        facts.append(tr(statuses.KINDS[inquiry.kind]))
    facts.append(status_text.for_staff(tr, standing))
    if inquiry.open:
        facts.append(tr.days((turn.tx.today - filed_on(inquiry)).days))
    who = [clipped(part, _LONGEST_NAME) for part in (inquiry.name, inquiry.address) if part]
    return lines(" · ".join(facts), ", ".join(who))


async def _listing(turn: StaffTurn, head: str, found: list[Inquiry]) -> Screen:
    standings = await loading.standings(turn.tx.db, found, turn.tx.today)
    entries = [_entry(turn, inquiry, standings[inquiry.id]) for inquiry in found]
    buttons = [Button(label=inquiry.reference, action=ShowCard(inquiry.id)) for inquiry in found]
    return Screen(
        text=paragraphs(head, *entries),
        buttons=in_rows(buttons, 2),
        role="list",
        lists=[inquiry.id for inquiry in found],
    )


async def open_inquiries(turn: StaffTurn, argument: str, replaces: int | None = None) -> None:
    """/offen, perhaps with a page's number. Turning a page overwrites the message `replaces`."""
    tr = turn.tr
    page = max(int(argument), 1) if re.fullmatch(r"[0-9]{1,6}", argument) else 1
    found, total = await inquiries.open_page(turn.tx.db, turn.networks, PAGE, (page - 1) * PAGE)
    if not total:
        await turn.reply(tr("No inquiry is open."))
        return
    pages = math.ceil(total / PAGE)
    if page > pages:
        await open_inquiries(turn, str(pages), replaces)
        return
    head = bold(tr("Open inquiries: {total}", total=total))
    if pages > 1:
        head += " · " + tr("page {page} of {pages}", page=page, pages=pages)
    paging = []
    if page > 1:
        paging.append(Button(label="← " + tr("Back"), action=ListOpen(page - 1)))
    if page < pages:
        paging.append(Button(label=tr("Next") + " →", action=ListOpen(page + 1)))
    listing = await _listing(turn, head, found)
    buttons = [*listing.buttons, *in_rows(paging, 2)]
    await turn.reply(listing.model_copy(update={"buttons": buttons, "replaces": replaces}))


async def search(turn: StaffTurn, argument: str) -> None:
    tr = turn.tr
    query = as_plain(argument)
    if not searching.search_words(query):
        raise Problem("Write what to look for after it, for example: /suche Müller")
    exact = await inquiries.by_reference(turn.tx.db, query)
    if exact and turn.actor.works_for(exact.network):
        await turn.tx.send(turn.incoming.reply_to, Card(anew=True), exact.id)
        return
    found = await searching.search(turn.tx.db, turn.networks, query, PAGE)
    if not found.newest:
        await turn.reply(tr("Nothing found."))
        return
    listing = await _listing(turn, bold(tr("Found: {total}", total=found.total)), found.newest)
    if found.total > PAGE:
        more = tr("These are the newest {n}. Add a word to narrow it down.", n=PAGE)
        listing = listing.model_copy(update={"sections": [Section(text=more)]})
    await turn.reply(listing)


async def show_card(turn: StaffTurn, case_id: int) -> None:
    case = await turn.case_by_id(case_id)
    await turn.reply(Card(anew=True), case)
    await send_papers(turn.tx, turn.incoming.reply_to, turn.tr, case)


async def prices(turn: StaffTurn, name: str) -> None:
    """/tarif shows the prices of the named network, or else of all that the chat has."""
    named = [network for network in turn.networks if folded(network) == folded(name)]
    for network in named or turn.networks:
        await turn.reply(tariff_text(turn.tr, turn.tx.catalogue, network, turn.tx.today))
