"""Routes what comes from a staff chat. Whatever is not for staff is left to the caller."""

import re
from collections.abc import Awaitable, Callable

from bot.chat.events import Command, Incoming, Receipt, Tap, Typed, Unusable, Upload
from bot.inquiries.cards import STAFF
from bot.inquiries.matching import quoted_inquiry
from bot.notices import approval
from bot.staff import finding, joining, talk, workflow
from bot.staff.shift import Shift
from bot.work import Work
from locales.translator import translator
from storage import inquiries, posts, staff
from tariffs.problems import Problem

_COMMANDS: dict[str, Callable[[Shift, str], Awaitable[None]]] = {
    "offen": finding.open_inquiries,
    "suche": finding.search,
    "export": finding.export,
    "zahlen": finding.figures,
    "notiz": talk.note,
    "mitteilung": approval.draft_announcement,
}
_ACTION = re.compile(rf"{STAFF}([a-z]+):([0-9]{{1,15}})(?::(\w+):(\w+))?")


async def handle(work: Work, incoming: Incoming) -> Receipt | None:
    """None if it was not for staff."""
    event = incoming.event
    name = event.name if isinstance(event, Command) else ""
    if isinstance(event, Command) and name == "team":
        await joining.join(work, incoming, event.argument)
        return Receipt()
    for_staff = name in _COMMANDS or (isinstance(event, Tap) and event.data.startswith(STAFF))
    asks_for_help = name == "hilfe" or (name == "start" and not incoming.private)
    captioned = isinstance(event, Upload) and event.caption[:1] == "/" and not incoming.quoted
    if not (for_staff or asks_for_help or captioned or incoming.quoted):
        return None
    if not (bindings := await staff.bindings(work.db, incoming.chat_id)):
        strange = for_staff or (asks_for_help and not incoming.private)
        return await _turn_away(work, incoming) if strange else None
    shift = Shift(work, incoming, translator(bindings[0].language), [b.network for b in bindings])
    try:
        if asks_for_help:
            await shift.reply(joining.help_text(shift.tr))
        elif isinstance(event, Command) and for_staff:
            await _COMMANDS[name](shift, event.argument)
        elif isinstance(event, Tap) and for_staff:
            return await _tap(shift, event)
        elif captioned:
            raise Problem("A command does not work as a file's caption. Please send it as text.")
        elif not await _reply(shift):
            return None
    except Problem as problem:
        if isinstance(event, Tap):
            return Receipt(toast=shift.tr.write(problem))
        await shift.reply("⚠️ " + shift.tr.write(problem))
    return Receipt()


async def _turn_away(work: Work, incoming: Incoming) -> Receipt:
    tr = translator((incoming.language_code or "")[:2])
    text = tr("That is for the operator's staff. For an estimate, write /start to me privately.")
    if isinstance(incoming.event, Tap):
        return Receipt(toast=text)
    await work.send(incoming.chat_id, text)
    return Receipt()


async def _tap(shift: Shift, tap: Tap) -> Receipt:
    action = _ACTION.fullmatch(tap.data)
    match action.groups() if action else None:
        case ("move", number, str(seen), str(target)):
            return await workflow.move(shift, int(number), seen, target)
        case ("card", number, *_):
            await finding.show_card(shift, int(number))
        case ("open", number, *_):
            await finding.open_inquiries(shift, number, tap.message_id)
        case ("notice", number, str(seen), "send" | "discard" as verdict):
            return await approval.decide_in_chat(shift, int(number), seen, send=verdict == "send")
    return Receipt()


async def _reply(shift: Shift) -> bool:
    incoming, event = shift.incoming, shift.incoming.event
    if not await _is_staff_side(shift):
        return False
    inquiry = await quoted_inquiry(shift.work.db, incoming)
    if not isinstance(event, Typed | Upload | Unusable):
        if inquiry and isinstance(event, Command) and not incoming.private:
            raise Problem("Not sent: I do not know that command. For a note, begin with /notiz.")
        return False
    if inquiry is None:
        raise Problem("Not sent. To write to an owner, reply to the card.")
    await talk.pass_on(shift, shift.own(inquiry), event)
    return True


async def _is_staff_side(shift: Shift) -> bool:
    """A clerk's private chat is an owner's chat too, and may be both sides of one inquiry."""
    db, incoming = shift.work.db, shift.incoming
    if not incoming.private or not incoming.quoted:
        return not incoming.private
    post = await posts.find(db, incoming.chat_id, incoming.quoted.message_id)
    inquiry = await (inquiries.by_id(db, post.inquiry_id) if post else quoted_inquiry(db, incoming))
    return bool(inquiry and (inquiry.chat_id != incoming.chat_id or "↩️" in incoming.quoted.text))
