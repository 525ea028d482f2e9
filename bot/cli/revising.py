"""tariffs revise, withdraw, confirm and propose."""

import sqlite3
from collections.abc import AsyncIterator, Iterable
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import datetime
from decimal import Decimal
from typing import Annotated

import typer

from bot.app import Transaction, database_problem
from bot.cli import console, index_figures
from bot.cli.console import Day, Language, Network, Session
from bot.documents import wording
from bot.documents.revision_text import confirmed_text, missing_indices, revision_text, waiting_text
from bot.messaging.markup import bold, lines, paragraphs
from bot.prices import price_commands, waiting
from bot.prices.price_book import PriceBook
from bot.prices.price_commands import NewPrices
from bot.records.actor import Clerk
from locales.folding import cleaned
from locales.translator import translator
from storage import remembered
from tariffs import revisions, series
from tariffs.literals import ZURICH, Price, read_number
from tariffs.problems import Phrase, Problem, at_key, unknown_name
from tariffs.tariff import Tariff

From = Annotated[str, typer.Option("--from", help="The day on which it takes effect")]


def server_operator(session: Session) -> Clerk:
    """The actor of the tariff commands, named in the language of the log."""
    tr = translator(session.settings.language)
    return Clerk(tr("Someone on the server"), runs_the_server=True)


@asynccontextmanager
async def _price_book(session: Session) -> AsyncIterator[PriceBook]:
    """The book for one command. Its change is only final once the block has ended."""
    async with AsyncExitStack() as stack:
        tx = await _transaction_if_possible(session, stack)
        catalogue = session.catalogue()  # This also warns of lost files.
        if tx:
            yield await PriceBook.open(tx)
        else:
            yield PriceBook(session.settings, catalogue, datetime.now(ZURICH))


async def _transaction_if_possible(session: Session, stack: AsyncExitStack) -> Transaction | None:
    """Begin a transaction if there is a database that can be used. None is ever created."""
    if not remembered.exists(session.settings.db):
        return None
    try:
        bot = await stack.enter_async_context(session.app(to_serve=False))
        return await stack.enter_async_context(bot.transaction())
    except Problem as problem:
        cause = problem
    except sqlite3.Error as error:
        cause = database_problem(session.settings, error)
    _warn([cause])
    return None


async def revise(
    network: Network,
    valid_from: From,
    values: Annotated[list[str], typer.Option("--set", help="NAME=VALUE; see `tariffs show`")],
    reason: Annotated[str, typer.Option(help="Subscribers read it in their notice")],
    force: Annotated[bool, typer.Option("--force", help="Allow doubling or halving")] = False,
    lang: Language = None,
) -> None:
    """Change prices from a date on. All else is inherited."""
    session = console.begin(lang)
    tr = session.tr
    async with _price_book(session) as book:
        day = console.day("--from", valid_from)
        tariff = book.catalogue.tariff(network, day)
        typed = _read_prices(tariff, values)
        figures = index_figures.among(tariff, typed, force=force)
        prices = typed | {figure.name: figure.value for figure in figures}
        new = NewPrices(network, day, prices, cleaned(reason), force)
        try:
            change = await price_commands.revise(book, server_operator(session), new)
        except revisions.Unusual as slip:
            raise Problem("{cause} If it is right, add --force.", cause=slip) from None
        effects = revision_text(tr, change.before, change.after, network, day, change.warnings)
        left_open = await waiting.warnings(book, new, change.after)
    conversions = [tr.write(figure.conversion) for figure in figures if figure.conversion]
    saved = lines(
        tr("Saved: {path}", path=str(book.folder / change.edit.file)),
        tr("Subscribers are told only once you approve: fernwaerme notices list"),
    )
    console.say(paragraphs(lines(*conversions), effects, saved))
    _warn(figure.doubt for figure in figures if figure.doubt)
    _warn(map(waiting_text, left_open))


def _warn(warnings: Iterable[Phrase]) -> None:
    for warning in warnings:
        console.fail(Phrase("Warning: {text}", text=warning))


def _read_prices(tariff: Tariff, assignments: list[str]) -> dict[str, Price]:
    prices: dict[str, Price] = {}
    for name, text in console.assignments("--set", assignments).items():
        with at_key("--set"):
            tariff.require_settable(name)
        with at_key(name):
            if name in tariff.spec.indices:
                prices[name] = series.read_figure(text)
            else:
                prices[name] = revisions.read_value(text, tariff.settable[name].unit)
    return prices


async def confirm(network: Network, lang: Language = None) -> None:
    """Record that today's prices are what you charge. Until then they read «nicht bestätigt»."""
    session = console.begin(lang)
    async with _price_book(session) as book:
        change = await price_commands.confirm(book, server_operator(session), network)
    console.say(confirmed_text(session.tr, change.after, network, book.today))
    _warn(missing_indices(session.tr, change.after, network, book.today))


async def withdraw(network: Network, valid_from: From, lang: Language = None) -> None:
    """Take back the revisions of a day that has not yet come."""
    session = console.begin(lang)
    tr = session.tr
    day = console.day("--from", valid_from)
    async with _price_book(session) as book:
        change = await price_commands.withdraw(book, server_operator(session), network, day)
    for record in change.edit.records.values():
        print(tr("Withdrawn, and kept as: {path}", path=str(book.folder / record)))
    print(tr("If its notice has gone out, a draft now calls it off: fernwaerme notices list"))


def propose(
    network: Network,
    index: Annotated[
        list[str] | None, typer.Option(help="NAME=OLD:NEW, from when the price was set to now")
    ] = None,
    date: Day = None,
    lang: Language = None,
) -> None:
    """Work out a price from the indices that the regulation names. It changes nothing."""
    session = console.begin(lang)
    tr = session.tr
    tariff = session.catalogue().tariff(network, console.day("--date", date))
    if not tariff.spec.proposals:
        raise Problem(
            "The regulation of {network} ties no price to such indices.", network=tariff.spec.name
        )
    indices = _read_indices(tariff, index)
    for name, proposal in tariff.spec.proposals.items():
        try:
            value = revisions.propose(tariff, name, indices)
        except revisions.MissingIndices as missing:
            raise _indices_needed(missing.names) from None
        except revisions.IndexNotPositive as problem:
            raise problem.at("--index") from None
        entry = tariff.settable[name]
        text = tr(
            "{label}: {new} instead of {old}",
            label=tr.tariff_text(entry.label or name),
            new=tr.quantity(value, entry.unit),
            old=tr.quantity(tariff.constants[name] or Decimal(0), entry.unit),
        )
        console.say(bold(wording.cited(text, proposal.source)))
        print(tr("This is only a proposal, and nothing has changed. Once it is decided:"))
        command = f"fernwaerme tariffs revise {tariff.spec.network} --from DATE"
        print(f'{command} --set {name}={value} --reason "…"')


def _read_indices(
    tariff: Tariff, assignments: list[str] | None
) -> dict[str, tuple[Decimal, Decimal]]:
    known = {name for proposal in tariff.spec.proposals.values() for name in proposal.weights}
    indices = {}
    for name, text in console.assignments("--index", assignments).items():
        if name not in known:
            raise unknown_name(name, known)
        if text.count(":") != 1:
            raise _indices_needed([name])
        old, new = text.split(":")
        indices[name] = (read_number(old), read_number(new))
    return indices


def _indices_needed(names: Iterable[str]) -> Problem:
    flags = " ".join(f"--index {name}=OLD:NEW" for name in names)
    return Problem("Give the old and the new value of each index: {flags}", flags=flags)
