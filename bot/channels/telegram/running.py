"""Receiving, by polling or by webhook, and all else that Telegram needs while the bot runs."""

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
from bot.channels.telegram.polling import patiently, poll
from bot.channels.telegram.receiver import Receiver
from bot.channels.telegram.sender import Sender
from bot.channels.telegram.updates import WANTED
from bot.channels.telegram.webhook import webhook_app, webhook_fault
from bot.messaging.command_spec import menu
from locales.translator import DEFAULT, LANGUAGES, translator
from tariffs.problems import Problem

log = logging.getLogger(__name__)

WEBHOOK_CHECK_SECONDS = 10


async def receive(app: App, bot: Bot, sender: Sender, health: Health) -> None:
    settings = app.settings
    me = await patiently("Connecting", health, bot.get_me)
    receiver = Receiver(app, me, sender)
    log.info("Running as @%s for %s", me.username, ", ".join(app.networks))
    if not settings.webhook_url:
        await patiently("Removing an old webhook", health, bot.delete_webhook)
        await poll(bot, receiver, health)
        return
    given = settings.webhook_secret
    secret = given.get_secret_value() if given else secrets.token_urlsafe(32)

    async def register() -> str:
        try:
            await bot.set_webhook(settings.webhook_url, secret_token=secret, allowed_updates=WANTED)
        except BadRequest as error:
            return error.message
        return ""

    application = webhook_app(receiver, secret, health)
    host, port = settings.webhook_host, settings.webhook_port
    async with listening(application, host, port, "FERNWAERME_WEBHOOK_PORT"):
        if refusal := await patiently("Setting the webhook", health, register):
            raise Problem("Telegram refuses it ({why}).", why=refusal).at("FERNWAERME_WEBHOOK_URL")
        while True:
            info = await patiently(
                "Checking the webhook", Health(), partial(call, bot, "getWebhookInfo", {})
            )
            fault = webhook_fault(info, settings.webhook_url) if isinstance(info, dict) else None
            if fault and not health.fault:
                log.error("%s", fault)
            health.fault = bool(fault)
            await asyncio.sleep(WEBHOOK_CHECK_SECONDS)


async def publish_menus(app: App, bot: Bot) -> None:
    """Owners' in private chats, the staff's in groups."""

    async def publish() -> None:
        try:
            for language in LANGUAGES:
                code = None if language == DEFAULT else language
                owners = menu(translator(language), commands.OWNERS)
                await bot.set_my_commands(owners, language_code=code)
            staff = menu(translator(app.settings.language), commands.IN_GROUPS)
            await bot.set_my_commands(staff, scope=BotCommandScopeAllGroupChats())
        except BadRequest as error:
            log.warning("Telegram refuses the command menu: %s", error)

    await patiently("Publishing the menu", Health(), publish)
    await asyncio.Event().wait()
