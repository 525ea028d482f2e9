"""notices list, send, discard and announce."""

import asyncio
from typing import Annotated

import typer

from bot.app import App
from bot.cli import console
from bot.cli.console import Language, Network, Session
from bot.prices import approval, drafts
from bot.prices.dispatch import report
from bot.prices.letters import count_recipients
from locales.folding import cleaned
from storage import notices
from storage.notices import Notice
from tariffs.problems import Problem

app = console.group("Approve notices of price changes, and make announcements.")

Number = Annotated[int | None, typer.Option("--id", help="Only the draft with this number")]
_RECENT = 10


async def _drafts(bot: App, network: str | None = None, number: int | None = None) -> list[Notice]:
    if bot.tariffs.broken:
        raise bot.tariffs.broken[0]
    async with bot.transaction() as tx:
        await drafts.synchronise(tx)
        found = await notices.in_state(tx.db, "draft")
    network = network and tx.catalogue.network_id(network)
    return [n for n in found if network in (None, n.network) and number in (None, n.id)]


async def _preview(session: Session, bot: App, notice: Notice) -> None:
    catalogue = bot.tariffs.catalogue
    async with bot.database.reader() as db:
        recipients = await count_recipients(bot, db, notice)
    console.say(approval.preview(session.tr, catalogue, notice, recipients, bot.today) + "\n")


def _progress(session: Session, notice: Notice) -> str:
    tr = session.tr
    state = {"approved": tr("waiting for the bot"), "sending": tr("going out")}.get(notice.state)
    line = tr.write(report(notice))
    return f"{line} ({notice.network}, {state or tr('finished')})"


@app.command("list")
async def list_(lang: Language = None) -> None:
    """The drafts with their previews, and the progress of what is approved."""
    session = console.begin(lang)
    async with session.app() as bot:
        waiting = await _drafts(bot)
        async with bot.database.reader() as db:
            for notice in (await notices.in_state(db, "approved", "sending", "done"))[-_RECENT:]:
                print(_progress(session, notice))
        for notice in waiting:
            await _preview(session, bot, notice)
            print(f"→ fernwaerme notices send {notice.network} --id {notice.id}\n")
        if not waiting:
            print(session.tr("No draft is waiting."))


@app.command()
async def send(
    network: Network,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask")] = False,
    number: Number = None,
    wait: Annotated[bool, typer.Option("--wait", help="Show progress until the end")] = False,
    lang: Language = None,
) -> None:
    """Approve a network's drafts. The running bot delivers them."""
    session = console.begin(lang)
    tr = session.tr
    async with session.app() as bot:
        if not (waiting := await _drafts(bot, network, number)):
            print(tr("No draft is waiting."))
            return
        for notice in waiting:
            await _preview(session, bot, notice)
        if not (yes or console.agrees(tr("Send? Type yes or no:"))):
            raise Problem("Nothing was sent. To send without being asked, add --yes.")
        async with bot.transaction() as tx:
            for notice in waiting:
                await approval.decide(tx, notice, tr("the command line"), send=True)
        print(tr("Approved. The running bot delivers it; for progress: fernwaerme notices list"))
        for notice in waiting if wait else []:
            await _follow(session, bot, notice.id)


async def _follow(session: Session, bot: App, notice_id: int) -> None:
    last = ""
    async with bot.database.reader() as db:
        while notice := await notices.get(db, notice_id):
            if (line := _progress(session, notice)) != last:
                print(last := line, flush=True)
            if notice.state == "done":
                return
            await asyncio.sleep(1)


@app.command()
async def discard(network: Network, number: Number = None, lang: Language = None) -> None:
    """Discard a network's drafts. The prices stay as they are."""
    session = console.begin(lang)
    tr = session.tr
    async with session.app() as bot:
        waiting = await _drafts(bot, network, number)
        by = tr("the command line")
        async with bot.transaction() as tx:
            done = [n for n in waiting if await approval.decide(tx, n, by, send=False)]
        for notice in done:
            print(tr("Draft no. {id} is discarded by {name}.", id=str(notice.id), name=by))
        if not done:
            print(tr("No draft is waiting."))


@app.command()
async def announce(network: Network, text: str, lang: Language = None) -> None:
    """Draft a plain announcement to a network's subscribers; `send` approves it."""
    session = console.begin(lang)
    async with session.app() as bot:
        async with bot.transaction() as tx:
            await approval.add_announcement(tx, tx.catalogue.network_id(network), cleaned(text))
            notice = (await notices.in_state(tx.db, "draft"))[-1]
        await _preview(session, bot, notice)
        print(f"→ fernwaerme notices send {notice.network} --id {notice.id}")
