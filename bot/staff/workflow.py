"""Moving an inquiry from status to status, and telling its owner."""

from bot.chat.events import Receipt
from bot.chat.markup import bold, lines
from bot.chat.messages import Card, Text, command_button
from bot.inquiries.matching import talk_heading
from bot.owner.conversations import note_contact
from bot.records import statuses
from bot.staff.shift import Shift
from bot.work import Work
from locales.translator import later
from storage import inquiries
from storage.inquiries import Inquiry

_NEWS = {
    "in_progress": later("The operator is now working on your inquiry."),
    "waiting": later("The operator is waiting for an answer from you. You can write it here."),
    "offer_sent": later("The operator has sent you an offer."),
    "approved": later("Your inquiry has been approved."),
    "declined": later("Your inquiry has been declined. If you have questions, write them here."),
}


async def tell_owner(work: Work, inquiry: Inquiry, text: str) -> None:
    """`text` is in the owner's language. A reply to it comes back to the staff."""
    if inquiry.chat_id:
        tr = await work.owner_language(inquiry)
        head = talk_heading(work.catalogue, inquiry)
        answer = command_button(tr("Answer"), f"antworten {inquiry.reference}")
        message = Text(text=lines(bold(head), text), buttons=[[answer]], talk=True)
        await work.send(inquiry.chat_id, message, inquiry_id=inquiry.id)


async def move(shift: Shift, inquiry_id: int, seen: str, target: str) -> Receipt:
    """`seen` is the status on the tapped card. Of two taps at once, only the first matches."""
    work, tr = shift.work, shift.tr
    inquiry = shift.own(await inquiries.by_id(work.db, inquiry_id))
    allowed = statuses.STAFF_MOVES[inquiry.status] if inquiry.chat_id else ()
    if inquiry.status != seen or target not in allowed:
        await shift.reply(Card(), inquiry)
        status = tr(statuses.NAMES[inquiry.status])
        return Receipt(toast=tr("Nothing changed. The status is already: {status}", status=status))
    await inquiries.set_status(
        work.db,
        inquiry.id,
        target,
        is_open=target in statuses.OPEN,
        actor=shift.clerk,
        now=work.timestamp,
    )
    await work.refresh_card(inquiry)
    owner_tr = await work.owner_language(inquiry)
    await tell_owner(work, inquiry, owner_tr(_NEWS[target]))
    await note_contact(work, inquiry, invites_answer=target != "in_progress")
    return Receipt(toast=tr("Status: {status}", status=tr(statuses.NAMES[target])))
