"""chat, run, links and resend."""

import asyncio
import gc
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
    """Run the Telegram bot, and the web site if it has a port; with no token, that alone."""
    from bot.channels.telegram.client import token_of
    from bot.service.tasks import serve

    session = console.begin_with_warnings()
    settings = session.settings
    secrets = [token_of(settings)] if settings.token or not settings.web_port else []
    logs.configure(
        secrets + ([settings.smtp_password.get_secret_value()] if settings.smtp_password else [])
    )
    async with session.app() as bot:
        loop, stop = asyncio.get_running_loop(), asyncio.Event()
        loop.set_exception_handler(logs.log_loop_error)
        for number in signal.SIGTERM, signal.SIGINT:
            with suppress(NotImplementedError):  # Windows
                loop.add_signal_handler(number, stop.set)
        gc.freeze()  # modules and tariffs stay for good, and need not be searched for garbage
        gc.set_threshold(20_000)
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
    """Print each network's links, and write their QR codes as PNG and SVG."""
    import segno

    from bot.channels.telegram.client import own_username

    session = console.begin(lang)
    networks = session.settings.served(session.catalogue())
    settings, links = session.settings, dict[str, str]()
    has_site = settings.web_port or settings.web_url
    if username or settings.token or not has_site:
        username = username.removeprefix("@") or await own_username(settings)
        links |= {network: f"https://t.me/{username}?start={network}" for network in networks}
    if has_site:
        links |= {f"web-{network}": f"{settings.web_address}/{network}" for network in networks}
    output.mkdir(parents=True, exist_ok=True)
    for name, link in links.items():
        paths = [output / f"qr-{name}.{suffix}" for suffix in ("png", "svg")]
        for path in paths:
            segno.make_qr(link, error="q").save(str(path), scale=20)
        print(link, *paths, sep="  ")


async def resend(lang: Language = None) -> None:
    """Try once more all messages and e-mails that were set aside."""
    session = console.begin(lang)
    async with session.app() as bot, bot.transaction() as tx:
        count = await outbox.retry_aside(tx.db)
    print(session.tr("Queued again: {n}", n=count))
