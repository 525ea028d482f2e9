"""The running bot: its tasks, how they start, and how they stop."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Collection, Coroutine
from contextlib import AsyncExitStack
from functools import partial
from typing import Any

from bot.app import App, pause
from bot.channels.health import Health, health_app, listening
from bot.channels.mail import Courier
from bot.channels.telegram import delivery, running
from bot.channels.telegram.client import connect
from bot.channels.telegram.sender import Sender
from bot.prices import dispatch
from bot.service.housekeeping import Housekeeping
from bot.web import postman, routes
from bot.web.site import Site
from storage.database import Connection, is_outage
from storage.locks import try_lock
from tariffs.problems import Problem

log = logging.getLogger(__name__)

TICK_SECONDS = 1.0
DRAIN_SECONDS = 8

Step = Callable[[Connection], Awaitable[None]]


async def _repeat(app: App, step: Step, wake: asyncio.Event) -> None:
    """A failing step is logged and tried again, more slowly; it never ends the bot."""
    async with app.database.reader() as reader:
        while True:
            wake.clear()
            try:
                await step(reader)
            except Exception as error:
                if is_outage(error):
                    log.error("A routine task waits for the database: %s", error)
                else:
                    log.exception("A routine task failed")
                await asyncio.sleep(5 * TICK_SECONDS)
            await pause(TICK_SECONDS, until=wake)


async def _cancel(tasks: Collection[asyncio.Task[Any]]) -> None:
    """Until they end: a library can swallow a cancellation that meets one of its own timeouts."""
    while alive := [task for task in tasks if not task.done()]:
        for task in alive:
            task.cancel()
        await asyncio.wait(alive, timeout=1)
    await asyncio.gather(*tasks, return_exceptions=True)


async def _web_site(
    app: App, stack: AsyncExitStack, fetch: postman.Fetch | None
) -> list[tuple[Step, asyncio.Event]]:
    settings = app.settings
    site = Site(app, await stack.enter_async_context(app.database.reader()))
    place = (settings.web_host, settings.web_port or 0)
    await stack.enter_async_context(
        listening(routes.application(site), *place, "FERNWAERME_WEB_PORT")
    )
    log.info("The web site is at %s", settings.web_address)
    return [
        (postman.Postman(app, fetch).step, app.queued["web"]),
        (partial(postman.send_mails, app), app.queued["post"]),
        (site.forget, asyncio.Event()),
    ]


async def serve(app: App, stop: asyncio.Event) -> None:
    """Until `stop` is set, or until a Problem that no retry can mend."""
    settings = app.settings
    async with AsyncExitStack() as stack:
        if not stack.enter_context(try_lock(settings.db, "run")):
            raise Problem(
                "Another bot is already running on this database: {path}", path=str(settings.db)
            )
        health = {"receiving": Health(), "sending": Health()}
        bot = (
            await stack.enter_async_context(connect(settings))
            if settings.token or not settings.web_port
            else None
        )
        if settings.health_port:
            place = (settings.health_host, settings.health_port)
            await stack.enter_async_context(
                listening(health_app(app, health), *place, "FERNWAERME_HEALTH_PORT")
            )
        steps: list[tuple[Step, asyncio.Event]] = [
            (Housekeeping(app).step, asyncio.Event()),
            (partial(dispatch.advance_all, app), asyncio.Event()),
        ]
        if settings.smtp_host:
            steps.append((Courier(app).step, app.queued["mail"]))
        if settings.web_port:
            steps += await _web_site(app, stack, partial(delivery.fetch, bot) if bot else None)
        jobs: list[Coroutine[Any, Any, object]] = [stop.wait(), *(_repeat(app, *s) for s in steps)]
        sender = bot and Sender(app, bot, health["sending"])
        if bot and sender:
            jobs += [
                running.receive(app, bot, sender, health["receiving"]),
                running.publish_menus(app, bot),
            ]
        sending = asyncio.create_task(sender.run() if sender else stop.wait())
        others = [asyncio.create_task(job) for job in jobs]
        try:
            ended, _ = await asyncio.wait([sending, *others], return_when=asyncio.FIRST_COMPLETED)
        finally:
            await _cancel(others)
            if sender:
                sender.drain()
            await asyncio.wait([sending], timeout=DRAIN_SECONDS if stop.is_set() else 0.5)
            await _cancel([sending])
        for task in ended:
            task.result()
        log.info("Stopped")
