"""chat, run, links and resend."""

import asyncio
import logging
import signal
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from bot.cli import console
from bot.cli.console import Language
from bot.service import logs
from storage import outbox
from tariffs.problems import Problem


async def chat(
    network: Annotated[str, typer.Option(help="Skip the choice of network")] = "",
    lang: Language = None,
) -> None:
    """Hold the dialogue in the terminal. It needs no token."""
    from bot.channels import terminal

    session = console.begin_with_warnings(lang)
    logs.configure([], logging.ERROR)
    async with session.app() as bot:
        chosen = network and bot.tariffs.catalogue.network_id(network)
        await terminal.chat(bot, session.tr.language, chosen)


async def run() -> None:
    """Run the Telegram bot, by long polling unless a webhook is set up."""
    from bot.channels.telegram.client import token_of
    from bot.service.tasks import serve

    session = console.begin_with_warnings()
    password = session.settings.smtp_password
    logs.configure(
        [token_of(session.settings), *([password.get_secret_value()] if password else [])]
    )
    async with session.app() as bot:
        loop, stop = asyncio.get_running_loop(), asyncio.Event()
        loop.set_exception_handler(logs.log_loop_error)
        for number in signal.SIGTERM, signal.SIGINT:
            with suppress(NotImplementedError):  # Windows
                loop.add_signal_handler(number, stop.set)
        try:
            await serve(bot, stop)
        except Problem:
            raise
        except Exception:
            logging.getLogger(__name__).exception("The bot has failed")
            raise typer.Exit(1) from None


async def links(
    username: Annotated[str, typer.Option(help="The bot's; default: ask Telegram")] = "",
    output: Annotated[Path, typer.Option(help="The folder for the QR codes")] = Path(),
    lang: Language = None,
) -> None:
    """Print each network's deep link, and write its QR code as PNG and SVG."""
    import segno

    from bot.channels.telegram.client import own_username

    session = console.begin(lang)
    networks = session.settings.served(session.catalogue())
    username = username.removeprefix("@") or await own_username(session.settings)
    output.mkdir(parents=True, exist_ok=True)
    for network in networks:
        link = f"https://t.me/{username}?start={network}"
        paths = [output / f"qr-{network}.{suffix}" for suffix in ("png", "svg")]
        for path in paths:
            segno.make_qr(link, error="q").save(str(path), scale=20)
        print(link, *paths, sep="  ")


async def resend(lang: Language = None) -> None:
    """Try once more all messages and e-mails that were set aside."""
    session = console.begin(lang)
    async with session.app() as bot, bot.transaction() as tx:
        count = await outbox.retry_aside(tx.db)
    print(session.tr("Queued again: {n}", n=count))
