"""Routes what comes from a staff chat. Whatever is not for staff is left to the caller."""

from collections.abc import Sequence

from bot.app import Transaction
from bot.chat.actions import Command, Decide, ListOpen, Move, ShowCard, StaffAction
from bot.chat.commands import CommandSpec
from bot.chat.events import Incoming, Receipt, Said, Tap, Unusable, Upload
from bot.inquiries import matching
from bot.staff import approving, finding, talk, workflow
from bot.staff.turn import StaffTurn
from locales.translator import translator
from storage import staff
from tariffs.problems import Problem


async def handle(
    tx: Transaction, incoming: Incoming, commands: Sequence[CommandSpec], *, owners_too: bool
) -> Receipt | None:
    """None if it was not for staff. `owners_too` says that owners have such a command as well."""
    event = incoming.event
    command = next(
        (c for c in commands if isinstance(event, Command) and c.name == event.name), None
    )
    for_staff = command or (isinstance(event, Tap) and isinstance(event.action, StaffAction))
    captioned = isinstance(event, Upload) and event.text[:1] == "/" and not incoming.quoted
    if not (for_staff or captioned or incoming.quoted):
        return None
    bindings = await staff.bindings(tx.db, incoming.chat)
    if not (bindings or (command and command.audience == "anyone")):
        return await _turn_away(tx, incoming) if for_staff and not owners_too else None
    tr = translator(bindings[0].language if bindings else tx.settings.language)
    turn = StaffTurn(tx, incoming, tr, [b.network for b in bindings], commands)
    try:
        if command and isinstance(event, Command):
            if pending := command.handler(turn, event.argument):
                await pending
        elif isinstance(event, Tap):
            return await _tap(turn, event)
        elif captioned:
            raise Problem("A command does not work as a file's caption. Please send it as text.")
        elif not await _reply(turn):
            return None
    except Problem as problem:
        if isinstance(event, Tap):
            return Receipt(toast=tr.write(problem))
        await turn.reply("⚠️ " + tr.write(problem))
    return Receipt()


async def _turn_away(tx: Transaction, incoming: Incoming) -> Receipt:
    tr = translator(incoming.language_code)
    text = tr("That is for the operator's staff. For an estimate, write /start to me privately.")
    if isinstance(incoming.event, Tap):
        return Receipt(toast=text)
    await tx.send(incoming.reply_to, text)
    return Receipt()


async def _tap(turn: StaffTurn, tap: Tap) -> Receipt:
    match tap.action:
        case Move():
            return await workflow.move(turn, tap.action)
        case ShowCard(inquiry=number):
            await finding.show_card(turn, number)
        case ListOpen(page=page):
            await finding.open_inquiries(turn, str(page), tap.message_id)
        case Decide():
            await approving.decide(turn, tap.action)
    return Receipt()


async def _reply(turn: StaffTurn) -> bool:
    event, private = turn.incoming.event, turn.incoming.private
    inquiry, role = await matching.quoted(turn.tx.db, turn.incoming)
    own_paper = role == "paper" and inquiry and inquiry.chat == turn.incoming.chat
    if private and (role in (None, "to_owner") or own_paper):
        return False  # a clerk's private chat is an owner's chat too
    if role not in ("card", "to_staff"):
        inquiry = None
    if not isinstance(event, Said | Unusable):
        if inquiry and isinstance(event, Command) and not private:
            raise Problem("Not sent: I do not know that command. For a note, begin with /notiz.")
        return False
    if inquiry is None:
        raise Problem("Not sent. To write to an owner, reply to the card.")
    await talk.pass_on(turn, turn.own(inquiry), event)
    return True
