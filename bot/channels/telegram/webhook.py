"""The webhook: an update is answered with 200 only once it is on disk."""

import hmac
import json
import logging
from typing import Any

from aiohttp import web

from bot.channels.health import Health
from bot.channels.telegram.receiver import Receiver, is_update
from tariffs.problems import Problem, excerpt

log = logging.getLogger(__name__)

MAX_BODY = 256 * 1024
_SECRET_HEADER = "X-Telegram-Bot-Api-Secret-Token"
_LONGEST_REASON = 100  # characters


def webhook_fault(info: dict[str, Any], url: str) -> Problem | None:
    """Return what is wrong with the webhook according to getWebhookInfo, if anything.

    This has to be asked, because setWebhook also succeeds for an address that cannot be reached.
    """
    if info.get("url") != url:
        return Problem("Telegram does not call this webhook. Is «fernwaerme run» running?")
    why = info.get("last_error_message")
    if why and info.get("pending_update_count"):
        return Problem(
            "Telegram cannot reach the webhook ({why}).", why=excerpt(why, _LONGEST_REASON)
        )
    return None


def webhook_app(receiver: Receiver, secret: str, health: Health) -> web.Application:
    """Build the webhook's server. It takes any path, so that a proxy in front may rewrite it."""

    async def receive(request: web.Request) -> web.Response:
        given = request.headers.get(_SECRET_HEADER, "").encode(errors="replace")
        if not hmac.compare_digest(given, secret.encode()):
            raise web.HTTPForbidden
        try:
            update = json.loads(await request.read())
        except (ValueError, RecursionError):
            raise web.HTTPBadRequest from None
        if not is_update(update):
            raise web.HTTPBadRequest
        try:
            await receiver.store([update])
        except Exception:
            log.exception("Update %d is not stored; Telegram will repeat it", update["update_id"])
            health.failed()
            raise web.HTTPServiceUnavailable from None
        health.succeeded()
        return web.Response()

    application = web.Application(client_max_size=MAX_BODY)
    application.router.add_post("/{path:.*}", receive)
    return application
