"""One-time codes that bind a chat to a network."""

import hashlib
import re
import secrets
from datetime import datetime, timedelta

from bot.chat.events import Incoming
from bot.chat.markup import bold, lines, paragraphs
from bot.inquiries.cards import announce_backlog
from bot.work import Work
from locales.translator import Translator, later, translator
from storage import notices, staff
from storage.staff import StaffChat

VALID_FOR = timedelta(hours=48)
TRIES_PER_HOUR = 5
_ALPHABET = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"  # without look-alikes
_LENGTH = 12

MENU = {
    "offen": later("Open inquiries, oldest first"),
    "suche": later("Search by reference, name or address"),
    "export": later("All inquiries as an Excel file"),
    "zahlen": later("Figures"),
    "notiz": later("Internal note, as a reply to a card"),
    "mitteilung": later("Announcement to subscribers"),
    "hilfe": later("Help"),
}


def help_text(tr: Translator) -> str:
    return paragraphs(
        tr(
            "Each inquiry arrives here as a card. A reply to a card goes to the owner; all other "
            "talk stays here."
        ),
        lines(*(f"/{command} – {tr(purpose)}" for command, purpose in MENU.items())),
    )


def _hashed(code: str) -> str:
    return hashlib.sha256(re.sub(r"\W", "", code).upper().encode()).hexdigest()


async def invite(work: Work, network: str, language: str) -> tuple[str, datetime]:
    """The code and when it expires. Only its hash is stored."""
    code = "".join(secrets.choice(_ALPHABET) for _ in range(_LENGTH))
    expires = work.now + VALID_FOR
    await staff.invite(work.db, _hashed(code), network, language, expires.timestamp())
    return code, expires


async def greet(work: Work, chat_id: int) -> None:
    """In a group, Telegram passes on a bare /team only if the bot was the last bot to post."""
    if not await staff.bindings(work.db, chat_id):
        tr = translator(work.settings.language)
        await work.send(
            chat_id, tr("To get inquiries here, reply to this message with your line /team CODE.")
        )


async def join(work: Work, incoming: Incoming, code: str) -> None:
    chat_id, now = incoming.chat_id, work.timestamp
    tr = translator(work.settings.language)
    if not code:
        await work.send(chat_id, tr("Please send the whole line with its code: /team CODE"))
        return
    if await staff.count_wrong_codes(work.db, chat_id, now - 3600) >= TRIES_PER_HOUR:
        await work.send(chat_id, tr("Too many wrong codes. Please try again in an hour."))
        return
    if not (invitation := await staff.redeem(work.db, _hashed(code), now)):
        await staff.add_wrong_code(work.db, chat_id, now)
        await work.send(
            chat_id, tr("That code is wrong, used or expired. Please ask for a new one.")
        )
        return
    network, language = invitation
    tr = translator(language)
    title = incoming.title or incoming.sender
    await staff.bind(work.db, StaffChat(chat_id, network, title, language, now))
    welcome = tr(
        "This chat now gets the inquiries for {network}.", network=work.catalogue.name(network)
    )
    await work.send(chat_id, paragraphs(bold("✅ " + welcome), help_text(tr)))
    await announce_backlog(work)
    await notices.preview_again(work.db, network)
