"""A tap on a card."""

from bot.chat.actions import Move
from bot.chat.events import Receipt
from bot.chat.messages import Card
from bot.inquiries import moving
from bot.records import statuses
from bot.staff.turn import StaffTurn


async def move(turn: StaffTurn, tap: Move) -> Receipt:
    tr, inquiry = turn.tr, await turn.made_for(tap.inquiry)
    if inquiry.status == tap.seen and await moving.move(turn.tx, inquiry, tap.target, turn.clerk):
        return Receipt(toast=tr("Status: {status}", status=tr(statuses.NAMES[tap.target])))
    await turn.reply(Card(), inquiry)
    status = tr(statuses.NAMES[inquiry.status])
    return Receipt(toast=tr("Nothing changed. The status is already: {status}", status=status))
