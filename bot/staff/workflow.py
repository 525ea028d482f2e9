"""A tap on a card."""

from bot.chat.actions import Move
from bot.chat.events import Receipt
from bot.chat.messages import Card
from bot.inquiries import moving
from bot.records import statuses
from bot.staff.turn import StaffTurn
from storage import inquiries


async def move(turn: StaffTurn, tap: Move) -> Receipt:
    tr, inquiry = turn.tr, turn.own(await inquiries.by_id(turn.tx.db, tap.inquiry))
    moved = inquiry.status == tap.seen and await moving.move(
        turn.tx, inquiry, tap.target, turn.clerk
    )
    if not moved or turn.incoming.reply_to not in dict(await turn.tx.staff_of(inquiry.network)):
        await turn.reply(Card(), inquiry)
    if moved:
        return Receipt(toast=tr("Status: {status}", status=tr(statuses.NAMES[tap.target])))
    status = tr(statuses.NAMES[inquiry.status])
    return Receipt(toast=tr("Nothing changed. The status is already: {status}", status=status))
