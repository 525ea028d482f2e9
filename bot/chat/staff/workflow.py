"""A tap on one of a card's statuses."""

from bot.chat.staff import forms
from bot.chat.staff.staff_turn import StaffTurn
from bot.inquiries import moving
from bot.messaging.actions import Move
from bot.messaging.incoming import Receipt
from bot.messaging.messages import Card
from bot.records import statuses


async def move(turn: StaffTurn, tap: Move) -> Receipt:
    tr, inquiry = turn.tr, await turn.made_for(tap.inquiry)
    if inquiry.status != tap.seen or tap.target not in statuses.moves(inquiry) or not inquiry.chat:
        await turn.reply(Card(), inquiry)
        status = tr(statuses.NAMES[inquiry.status])
        return Receipt(toast=tr("Nothing changed. The status is already: {status}", status=status))
    if tap.target in forms.TASKS:  # a decision is confirmed first
        await forms.begin(tap.target, turn, inquiry_id=inquiry.id)
        return Receipt()
    await moving.move(turn.tx, inquiry, tap.target, turn.clerk)
    return Receipt(toast=tr("Status: {status}", status=tr(statuses.NAMES[tap.target])))
