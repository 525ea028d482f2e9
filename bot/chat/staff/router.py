"""Routes what comes from a staff chat. Whatever is not for staff is left to the caller."""

from collections.abc import Sequence

from bot.app import Transaction
from bot.chat.staff import approving, building_lists, finding, forms, joining, replies, workflow
from bot.chat.staff.staff_turn import StaffTurn
from bot.inquiries import matching
from bot.messaging.actions import Begin, Command, Decide, ListOpen, Move, ShowCard, StaffAction
from bot.messaging.command_spec import CommandSpec
from bot.messaging.incoming import Edited, Incoming, Receipt, Tap, Upload
from bot.messaging.markup import as_plain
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
    form = await forms.meant(tx.db, incoming, tx.timestamp)
    for_staff = (
        command or form or (isinstance(event, Tap) and isinstance(event.action, StaffAction))
    )
    captioned = (
        isinstance(event, Upload) and as_plain(event.text)[:1] == "/" and not incoming.quoted
    )
    stray = isinstance(event, Command) and not incoming.private
    is_list = (
        building_lists.is_list(event)
        and not (await matching.replied_to(tx.db, incoming)).inquiry_id
    )
    if not (
        for_staff or is_list or captioned or stray or incoming.quoted or isinstance(event, Edited)
    ):
        return None
    bindings = await staff.bindings(tx.db, incoming.chat)
    if not (bindings or (command and command.audience == "anyone")):
        return await _turn_away(tx, incoming) if for_staff and not owners_too else None
    tr = translator(bindings[0].language if bindings else tx.settings.language)
    turn = StaffTurn(tx, incoming, tr, bindings, commands)
    try:
        if command and isinstance(event, Command):
            if pending := command.handler(turn, event.argument):
                await pending
        elif is_list and isinstance(event, Upload):
            await building_lists.price(turn, event)
        elif form and not isinstance(event, Edited):
            return await forms.go_on(turn, form)
        elif isinstance(event, Tap):
            return await _tap(turn, event)
        elif captioned:
            raise Problem("A command does not work as a file's caption. Please send it as text.")
        elif isinstance(event, Edited):
            return Receipt() if await _edited(turn, event) else None
        elif not (incoming.quoted and await replies.reply(turn)):
            if not stray:
                return None
            await joining.help_(turn, "")
    except Problem as problem:
        if isinstance(event, Tap):
            return Receipt(toast=tr.write(problem), must_be_read=True)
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
        case Begin(task=task, inquiry=number) if task in forms.TASKS:
            await forms.begin(task, turn, inquiry_id=number or None)
        case ShowCard(inquiry=number):
            await finding.show_card(turn, number)
        case ListOpen(page=page):
            await finding.open_inquiries(turn, str(page), turn.incoming.message_id)
        case Decide():
            await approving.decide(turn, tap.action)
    return Receipt()


async def _edited(turn: StaffTurn, edit: Edited) -> bool:
    """False for what was never meant for the bot, or for its staff's side."""
    if await replies.correct(turn, edit):
        return True
    replied = await matching.replied_to(turn.tx.db, turn.incoming)
    if isinstance(edit.now, Command) or replied.role in ("card", "to_staff", "form"):
        raise Problem("That edit changes nothing here. Please send it as a new message.")
    return False
