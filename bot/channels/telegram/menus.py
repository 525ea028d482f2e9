"""The command menus that Telegram shows: owners' in private chats, the staff's in groups."""

import logging
from collections.abc import Mapping

from telegram import Bot, BotCommandScopeAllGroupChats
from telegram.error import BadRequest

from bot.dialogue.information import MENU as OWNER_MENU
from bot.staff.joining import MENU as STAFF_MENU
from locales.translator import DEFAULT, LANGUAGES, translator

log = logging.getLogger(__name__)


def _commands(menu: Mapping[str, str], language: str) -> list[tuple[str, str]]:
    return [(command, translator(language)(purpose)) for command, purpose in menu.items()]


async def publish(bot: Bot, staff_language: str) -> None:
    try:
        for language in LANGUAGES:
            code = None if language == DEFAULT else language
            await bot.set_my_commands(_commands(OWNER_MENU, language), language_code=code)
        groups = BotCommandScopeAllGroupChats()
        await bot.set_my_commands(_commands(STAFF_MENU, staff_language), scope=groups)
    except BadRequest as error:
        log.warning("Telegram refuses the command menu: %s", error)
