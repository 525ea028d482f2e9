"""Whether receiving and sending work and staff are reached, and the endpoint that says so."""

import time
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager

from aiohttp import web

from bot.app import App
from bot.delivery.reachability import obstacles
from tariffs.problems import Problem

STUCK_SECONDS = 30


class Health:
    """Something is stuck when it has done nothing but fail for a while."""

    def __init__(self) -> None:
        self._failing_since: float | None = None
        self.fault = False
        """Known from elsewhere to be stuck."""

    @property
    def failing(self) -> bool:
        return self._failing_since is not None

    @property
    def stuck(self) -> bool:
        since = self._failing_since
        return self.fault or (since is not None and time.monotonic() - since >= STUCK_SECONDS)

    def failed(self) -> None:
        self._failing_since = self._failing_since or time.monotonic()

    def succeeded(self) -> None:
        self._failing_since = None


def health_app(app: App, parts: Mapping[str, Health]) -> web.Application:
    async def report(_: web.Request) -> web.Response:
        states = {name: "stuck" if part.stuck else "ok" for name, part in parts.items()}
        async with app.database.reader() as db:
            if await obstacles(db, app.settings, app.clock().timestamp()):
                states["staff"] = "unreachable"
        return web.json_response(states, status=200 if {*states.values()} == {"ok"} else 503)

    application = web.Application()
    application.router.add_get("/health", report)
    return application


@asynccontextmanager
async def listening(
    application: web.Application, host: str, port: int, setting: str
) -> AsyncIterator[None]:
    runner = web.AppRunner(application, access_log=None, shutdown_timeout=5)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, host, port).start()
        except OSError as error:
            problem = Problem(
                "Cannot listen on {place} ({why}).", place=f"{host}:{port}", why=error.strerror
            )
            raise problem.at(setting) from None
        yield
    finally:
        await runner.cleanup()
