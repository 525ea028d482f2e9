"""The running bot's Telegram tasks: receiving, by polling or webhook, and the command menus."""

import asyncio
import logging
import secrets
from functools import partial

from telegram import Bot, BotCommandScopeAllGroupChats
from telegram.error import BadRequest

from bot.app import App
from bot.channels import commands
from bot.channels.health import Health, listening
from bot.channels.telegram.client import call
from bot.channels.telegram.polling import keep_trying, poll
from bot.channels.telegram.receiver import Receiver
from bot.channels.telegram.sender import Sender
from bot.channels.telegram.updates import WANTED_KINDS
from bot.channels.telegram.webhook import webhook_app, webhook_fault
from bot.messaging.command_spec import menu
from bot.settings import Settings
from locales.translator import DEFAULT, LANGUAGES, translator
from tariffs.problems import Problem

log = logging.getLogger(__name__)

WEBHOOK_CHECK_SECONDS = 10
_SECRET_BYTES = 32


async def receive(app: App, bot: Bot, sender: Sender, health: Health) -> None:
    """Take updates in until the task is cancelled: by webhook if one is set, else by polling."""
    me = await keep_trying("Connecting", health, bot.get_me)
    receiver = Receiver(app, me, sender)
    log.info("Running as @%s for %s", me.username, ", ".join(app.networks))
    if app.settings.webhook_url:
        await _serve_webhook(app.settings, bot, receiver, health)
    else:
        await keep_trying("Removing an old webhook", health, bot.delete_webhook)
        await poll(bot, receiver, health)


async def _serve_webhook(settings: Settings, bot: Bot, receiver: Receiver, health: Health) -> None:
    url = settings.webhook_url
    if settings.webhook_secret:
        secret = settings.webhook_secret.get_secret_value()
    else:
        secret = secrets.token_urlsafe(_SECRET_BYTES)
    application = webhook_app(receiver, secret, health)
    async with listening(
        application, settings.webhook_host, settings.webhook_port, "FERNWAERME_WEBHOOK_PORT"
    ):
        register = partial(_register_webhook, bot, url, secret)
        if refusal := await keep_trying("Setting the webhook", health, register):
            raise Problem("Telegram refuses it ({why}).", why=refusal).at("FERNWAERME_WEBHOOK_URL")
        await _watch_webhook(bot, url, health)


async def _register_webhook(bot: Bot, url: str, secret: str) -> str | None:
    """Tell Telegram where to deliver updates. Return its reason if it refuses the address."""
    try:
        await bot.set_webhook(url, secret_token=secret, allowed_updates=WANTED_KINDS)
    except BadRequest as error:
        return error.message
    return None


async def _watch_webhook(bot: Bot, url: str, health: Health) -> None:
    """Keep asking Telegram whether it reaches the webhook, which the bot cannot tell by itself."""
    get_info = partial(call, bot, "getWebhookInfo", {})
    while True:
        # Whether this call works says nothing about receiving, so it has a Health of its own.
        info = await keep_trying("Checking the webhook", Health(), get_info)
        fault = webhook_fault(info, url) if isinstance(info, dict) else None
        if fault and not health.has_known_fault:
            log.error("%s", fault)
        health.has_known_fault = bool(fault)
        await asyncio.sleep(WEBHOOK_CHECK_SECONDS)


async def publish_menus(app: App, bot: Bot) -> None:
    """Publish the command menus, then idle: the end of any of its tasks stops the bot."""
    await keep_trying("Publishing the menu", Health(), partial(_set_menus, app.settings, bot))
    await asyncio.Event().wait()


async def _set_menus(settings: Settings, bot: Bot) -> None:
    """Set the owners' menu for private chats, in each language, and the staff's for groups."""
    try:
        for language in LANGUAGES:
            language_code = None if language == DEFAULT else language
            owners_menu = menu(translator(language), commands.OWNERS)
            await bot.set_my_commands(owners_menu, language_code=language_code)
        staff_menu = menu(translator(settings.language), commands.IN_GROUPS)
        await bot.set_my_commands(staff_menu, scope=BotCommandScopeAllGroupChats())
    except BadRequest as error:
        log.warning("Telegram refuses the command menu: %s", error)
