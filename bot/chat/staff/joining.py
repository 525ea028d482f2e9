"""One-time codes that bind a chat to a network."""

import hashlib
import re
import secrets
from datetime import datetime, timedelta

from bot.app import Transaction
from bot.chat.staff import confirming
from bot.chat.staff.staff_turn import StaffTurn
from bot.delivery import reachability
from bot.delivery.cards import announce_backlog
from bot.messaging.command_spec import help_lines
from bot.messaging.incoming import Incoming
from bot.messaging.markup import as_plain, bold, paragraphs
from bot.messaging.messages import Screen
from locales.translator import Translator, translator
from storage import notices, staff
from storage.staff import Binding

VALID_FOR = timedelta(hours=48)
TRIES_PER_HOUR = 5
_ALPHABET = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"  # It has no look-alikes.
_LENGTH = 12
_RELOCATION_SECONDS = 3
_HOUR_SECONDS = 3600


def _help_text(turn: StaffTurn, tr: Translator) -> str:
    text = tr(
        "Each inquiry arrives here as a card. A reply to a card goes to the owner; all other "
        "talk stays here."
    )
    return paragraphs(text, help_lines(tr, turn.commands))


async def help_(turn: StaffTurn, _: str) -> None:
    await turn.reply(_help_text(turn, turn.tr))


def _hashed(code: str) -> str:
    return hashlib.sha256(re.sub(r"\W", "", code).upper().encode()).hexdigest()


async def invite(
    tx: Transaction, network: str, language: str, *, may_price: bool = False
) -> tuple[str, datetime]:
    """Make a code, and return it with the time when it expires. Only its hash is stored."""
    code = "".join(secrets.choice(_ALPHABET) for _ in range(_LENGTH))
    expires = tx.now + VALID_FOR
    await staff.invite(tx.db, _hashed(code), network, language, expires.timestamp(), may_price)
    return code, expires


async def greet(tx: Transaction, incoming: Incoming) -> None:
    """Greet a group that has added the bot, so that its staff have a message to reply to.

    A group may withhold a bare /team from the bot, but never a reply.
    """
    bound = await staff.chats(tx.db)
    if all(binding.chat != incoming.chat for binding in bound):
        tr = translator(tx.settings.language)
        text = tr("To get inquiries here, reply to this message with your line /team CODE.")
        # It may be a staff chat under a new address, of which the news is yet to come.
        may_have_moved = any(binding.title == incoming.title for binding in bound)
        delay = _RELOCATION_SECONDS if may_have_moved else 0
        await tx.send(incoming.chat, Screen(text=text, role="greeting"), delay=delay)


async def join(turn: StaffTurn, code: str) -> None:
    """/team CODE binds the chat to the network that the code was made for."""
    tx = turn.tx
    tr = turn.tr
    chat = turn.incoming.chat
    now = tx.timestamp
    if not code:
        await turn.reply(tr("Please send the whole line with its code: /team CODE"))
        return
    if await staff.count_wrong_codes(tx.db, chat, now - _HOUR_SECONDS) >= TRIES_PER_HOUR:
        await turn.reply(tr("Too many wrong codes. Please try again in an hour."))
        return
    invitation = await staff.redeem(tx.db, _hashed(as_plain(code)), now)
    if invitation is None:
        await staff.add_wrong_code(tx.db, chat, now)
        await turn.reply(tr("That code is wrong, used or expired. Please ask for a new one."))
        return
    network, language, may_price = invitation
    title = turn.incoming.title or turn.incoming.sender
    await _bind(
        turn, Binding(chat, turn.incoming.reply_to, network, title, language, now, may_price)
    )


async def _bind(turn: StaffTurn, binding: Binding) -> None:
    """Welcome the chat, and give it all that has been waiting for one."""
    tx = turn.tx
    tr = translator(binding.language)
    network = binding.network
    await reachability.bind(tx, binding)
    welcome = tr(
        "This chat now gets the inquiries for {network}.", network=tx.catalogue.name(network)
    )
    request = await confirming.request_for(tx, binding)
    await turn.reply(paragraphs(bold("✅ " + welcome), _help_text(turn, tr), request))
    await announce_backlog(tx)
    await reachability.share_refused(tx, network)
    await notices.preview_again(tx.db, network)
