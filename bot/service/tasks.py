"""The running bot: its tasks, how they start, and how they stop."""

import asyncio
import logging
import secrets
from collections.abc import Awaitable, Callable, Collection, Coroutine
from contextlib import AsyncExitStack
from functools import partial
from typing import Any

from telegram import Bot
from telegram.error import BadRequest

from bot.app import App, ring_or_timeout
from bot.channels.health import Pulse, health_app, listening
from bot.channels.mail import Courier
from bot.channels.telegram import menus
from bot.channels.telegram.client import connect
from bot.channels.telegram.polling import patiently, poll
from bot.channels.telegram.receiver import Receiver
from bot.channels.telegram.sender import Sender
from bot.channels.telegram.updates import WANTED
from bot.channels.telegram.webhook import webhook_app
from bot.notices import dispatch
from bot.service.housekeeping import Housekeeping
from storage.database import Connection, is_outage
from storage.locks import try_lock
from tariffs.problems import Problem

log = logging.getLogger(__name__)

TICK_SECONDS = 1.0
DRAIN_SECONDS = 8


async def _repeat(
    app: App, step: Callable[[Connection], Awaitable[None]], bell: asyncio.Event
) -> None:
    """A failing step is logged and tried again, more slowly; it never ends the bot."""
    async with app.database.reader() as reader:
        while True:
            bell.clear()
            try:
                await step(reader)
            except Exception as error:
                if is_outage(error):
                    log.error("A routine task waits for the database: %s", error)
                else:
                    log.exception("A routine task failed")
                await asyncio.sleep(5 * TICK_SECONDS)
            await ring_or_timeout(bell, TICK_SECONDS)


async def _receive(app: App, bot: Bot, sender: Sender, pulse: Pulse) -> None:
    settings = app.settings
    me = await patiently("Connecting", pulse, bot.get_me)
    receiver = Receiver(app, me, sender)
    log.info("Running as @%s for %s", me.username, ", ".join(app.tariffs.networks))
    if not settings.webhook_url:
        await patiently("Removing an old webhook", pulse, bot.delete_webhook)
        await poll(bot, receiver, pulse)
        return
    given = settings.webhook_secret
    secret = given.get_secret_value() if given else secrets.token_urlsafe(32)

    async def register() -> str:
        try:
            await bot.set_webhook(settings.webhook_url, secret_token=secret, allowed_updates=WANTED)
        except BadRequest as error:
            return error.message
        return ""

    application = webhook_app(receiver, secret, pulse)
    host, port = settings.webhook_host, settings.webhook_port
    async with listening(application, host, port, "FERNWAERME_WEBHOOK_PORT"):
        if refusal := await patiently("Setting the webhook", pulse, register):
            raise Problem("Telegram refuses it ({why}).", why=refusal).at("FERNWAERME_WEBHOOK_URL")
        await asyncio.Event().wait()


async def _publish_menus(app: App, bot: Bot) -> None:
    publish = partial(menus.publish, bot, app.settings.language)
    await patiently("Publishing the menu", Pulse(), publish)
    await asyncio.Event().wait()


async def _cancel(tasks: Collection[asyncio.Task[Any]]) -> None:
    """Until they end: a library can swallow a cancellation that meets one of its own timeouts."""
    while running := [task for task in tasks if not task.done()]:
        for task in running:
            task.cancel()
        await asyncio.wait(running, timeout=1)
    await asyncio.gather(*tasks, return_exceptions=True)


async def serve(app: App, stop: asyncio.Event) -> None:
    """Until `stop` is set, or until a Problem that no retry can mend."""
    settings = app.settings
    async with AsyncExitStack() as stack:
        if not stack.enter_context(try_lock(settings.db, "run")):
            raise Problem(
                "Another bot is already running on this database: {path}", path=str(settings.db)
            )
        bot = await stack.enter_async_context(connect(settings))
        pulses = {"receiving": Pulse(), "sending": Pulse()}
        if settings.health_port:
            place = (settings.health_host, settings.health_port)
            await stack.enter_async_context(
                listening(health_app(pulses), *place, "FERNWAERME_HEALTH_PORT")
            )
        sender = Sender(app, bot, pulses["sending"])
        jobs: list[Coroutine[Any, Any, object]] = [
            _receive(app, bot, sender, pulses["receiving"]),
            _publish_menus(app, bot),
            _repeat(app, Housekeeping(app).step, asyncio.Event()),
            _repeat(app, partial(dispatch.advance_all, app), asyncio.Event()),
            stop.wait(),
        ]
        if settings.smtp_host:
            jobs.append(_repeat(app, Courier(app).step, app.bell("mail")))
        sending = asyncio.create_task(sender.run())
        others = [asyncio.create_task(job) for job in jobs]
        try:
            ended, _ = await asyncio.wait([sending, *others], return_when=asyncio.FIRST_COMPLETED)
        finally:
            await _cancel(others)
            sender.drain()
            await asyncio.wait([sending], timeout=DRAIN_SECONDS if stop.is_set() else 0.5)
            await _cancel([sending])
        for task in ended:
            task.result()
        log.info("Stopped")
