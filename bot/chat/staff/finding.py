"""Lists, search, figures and exports in the staff's chat."""

import re
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from bot.chat.staff.staff_turn import StaffTurn
from bot.delivery.cards import send_papers
from bot.documents.exports import FORMATS
from bot.documents.tariff_text import tariff_text
from bot.inquiries.matching import phone_key, search_words
from bot.messaging.actions import ListOpen, ShowCard
from bot.messaging.markup import as_plain, bold, clipped, lines, paragraphs, section
from bot.messaging.messages import Button, Card, Export, Screen, Section, in_rows
from bot.records import statuses
from bot.records.stored import start_of, swiss_time
from locales.folding import folded
from locales.reading import read_month
from locales.translator import translatable
from storage import chats, inquiries
from storage.inquiries import Inquiry
from tariffs.customers import add_months
from tariffs.literals import read_date
from tariffs.problems import Problem, excerpt

PAGE = 10
_FILLERS = {"in", "auf", "von", "vom", "ab", "seit", "bis", "-", "als", "from", "to", "until"}
_STEPS = {
    translatable("Building type"): "kind",
    translatable("New or existing"): "age",
    translatable("Hot water"): "hot_water",
    translatable("Load"): "load basis wood quantity made_hot_water area standard own_load",
    translatable("Line"): "line measure",
    translatable("Yearly heat"): "kwh water",
    translatable("Estimate"): "estimate",
    translatable("Name"): "name",
    translatable("Address"): "address place proposal",
    translatable("E-mail or phone"): "contact",
    translatable("Summary"): "summary",
}


def _listing(turn: StaffTurn, head: str, found: list[Inquiry], **more: Any) -> Screen:
    tr = turn.tr
    entries = []
    for inquiry in found:
        days = (turn.tx.today - swiss_time(inquiry.created_at).date()).days
        state = tr(statuses.NAMES[inquiry.status])
        if inquiry.is_request:
            state = f"{tr(statuses.KINDS[inquiry.kind])} · {state}"
        if inquiry.open:
            state += " · " + (tr("1 day") if days == 1 else tr("{n} days", n=days))
        who = ", ".join(clipped(part, 70) for part in (inquiry.name, inquiry.address) if part)
        entries.append(lines(f"{bold(inquiry.reference)} · {state}", who))
    buttons = [Button(label=inquiry.reference, action=ShowCard(inquiry.id)) for inquiry in found]
    text, ids = paragraphs(head, *entries), [inquiry.id for inquiry in found]
    return Screen(text=text, buttons=in_rows(buttons, 2), role="list", lists=ids, **more)


async def open_inquiries(turn: StaffTurn, argument: str, replaces: int | None = None) -> None:
    tr, db = turn.tr, turn.tx.db
    page = max(int(argument), 1) if re.fullmatch(r"[0-9]{1,6}", argument) else 1
    found, total = await inquiries.open_page(db, turn.networks, PAGE, (page - 1) * PAGE)
    pages = -(-total // PAGE)
    if not total:
        await turn.reply(tr("No inquiry is open."))
        return
    if page > pages:
        await open_inquiries(turn, str(pages), replaces)
        return
    head = bold(tr("Open inquiries: {total}", total=total))
    if pages > 1:
        head += " · " + tr("page {page} of {pages}", page=page, pages=pages)
    listing = _listing(turn, head, found, replaces=replaces)
    if pages > 1:
        turns = [(page - 1, "← " + tr("Back")), (page + 1, tr("Next") + " →")]
        listing.buttons.append(
            [Button(label=t, action=ListOpen(n)) for n, t in turns if 0 < n <= pages]
        )
    await turn.reply(listing)


async def search(turn: StaffTurn, query: str) -> None:
    tr, db, query = turn.tr, turn.tx.db, as_plain(query)
    if not (words := search_words(query[:200])):
        raise Problem("Write what to look for after it, for example: /suche Müller")
    exact = await inquiries.by_reference(db, query)
    if exact and exact.network in turn.networks:
        await turn.reply(Card(anew=True), exact)
        return
    found, total = await inquiries.search(db, turn.networks, words, PAGE)
    is_number = re.fullmatch(r"[\d\s+()/.'’-]{7,}", query)
    if not found or "@" in query or (is_number and query.lstrip("(")[0] in "+0"):
        part = phone_key(query) if is_number else query.lower()[:200]
        found, total = await inquiries.search_contact(db, turn.networks, part, PAGE)
    if not found:
        await turn.reply(tr("Nothing found."))
        return
    more = tr("These are the newest {n}. Add a word to narrow it down.", n=PAGE)
    head = bold(tr("Found: {total}", total=total))
    await turn.reply(_listing(turn, head, found, sections=[Section(text=more * (total > PAGE))]))


async def show_card(turn: StaffTurn, inquiry_id: int) -> None:
    inquiry = await turn.made_for(inquiry_id)
    await turn.reply(Card(anew=True), inquiry)
    await send_papers(turn.tx, turn.incoming.reply_to, turn.tr, inquiry)


async def prices(turn: StaffTurn, name: str) -> None:
    tx, named = turn.tx, [n for n in turn.networks if folded(n) == folded(name)]
    for network in named or turn.networks:
        await turn.reply(tariff_text(turn.tr, tx.catalogue, network, tx.today))


async def figures(turn: StaffTurn, _: str) -> None:
    tr, db = turn.tr, turn.tx.db
    by_status = await inquiries.by_status(db, turn.networks)

    def tally(label: str, *wanted: str) -> str:
        count = sum(by_status[s][0] for s in wanted if s in by_status)
        kw = Decimal(str(sum(by_status[s][1] for s in wanted if s in by_status)))
        return f"{label}: {tr.write(count)} ({tr.quantity(kw, 'kW', places=1)})"

    rows = [
        tally(tr(name), status) for status, name in statuses.NAMES.items() if status in by_status
    ]
    unfinished = await chats.unfinished(db, turn.networks)
    left = {tr(name): sum(unfinished[s] for s in steps.split()) for name, steps in _STEPS.items()}
    left[tr("Other questions")] = unfinished.total() - sum(left.values())
    text = paragraphs(
        section(tr("Inquiries, with the load asked for"), [*rows, tally(tr("In all"), *by_status)]),
        section(
            tr("Forms not sent, by where they stopped"),
            [f"{step}: {tr.write(count)}" for step, count in left.items() if count],
        ),
    )
    await turn.reply(text)


async def export(turn: StaffTurn, argument: str) -> None:
    """Takes a format, statuses, a network, and months, a year or one or two dates, in any order."""
    catalogue = turn.tx.catalogue
    names = {folded(name): n for n in turn.networks for name in (n, catalogue.name(n))}
    wanted: dict[str, object] = {"format": "xlsx"}
    networks, days = [], list[date]()
    chosen: list[str] = []
    words = argument.lower().split()[:20]
    today, months = turn.tx.today, [month for month in map(read_month, words) if month]
    years = [int(word) for word in words if re.fullmatch(r"20[0-9][0-9]", word)]
    for n, month in enumerate(months):
        year = years[min(n, len(years) - 1)] if years else today.year - (month > today.month)
        days += [first := date(year, month, 1), add_months(first, 1) - timedelta(days=1)]
    for word in words:
        if word in _FILLERS or read_month(word) or (months and word in map(str, years)):
            continue
        if word in FORMATS or word == "excel":
            wanted["format"] = word.replace("excel", "xlsx")
        elif folded(word) in names:
            networks.append(names[folded(word)])
        elif re.fullmatch(r"20[0-9][0-9]", word):
            days += [date(int(word), 1, 1), date(int(word), 12, 31)]
        elif word[0].isdigit():
            days.append(read_date(word))
        else:
            try:
                chosen += statuses.read_statuses(turn.tr, word)
            except Problem:
                raise Problem(
                    "I do not understand «{word}». For example: /export csv offen 1.1.2027 "
                    "31.3.2027",
                    word=excerpt(word),
                ) from None
    only_until = len(days) == 1 and bool({"bis", "to", "until"} & {*words})
    if days and not only_until:
        wanted["since"] = start_of(min(days))
    if len(days) > 1 or only_until:
        wanted["until"] = start_of(max(days) + timedelta(days=1))
    wanted |= {"networks": networks or turn.networks, "statuses": chosen}
    await turn.reply(Export.model_validate(wanted))
