"""An owner's inquiries after sending: their status, their papers, and withdrawing one."""

from bot.chat.owner.owner_turn import OwnerTurn, button_for
from bot.dialogue import words
from bot.documents import offer_text
from bot.documents.working import working_text
from bot.inquiries import moving
from bot.messaging.incoming import Receipt
from bot.messaging.markup import bold, lines, paragraphs
from bot.messaging.messages import Keyboard, Pdf, in_rows
from bot.records import statuses
from bot.records.stored import estimate_of, swiss_time
from locales.translator import Translator, translatable
from storage import inquiries, offers
from storage.inquiries import Inquiry

_MOST_BUTTONS = 20
_OWN_WORDS = {"new": translatable("received"), "waiting": translatable("waiting for your answer")}


def status_name(tr: Translator, inquiry: Inquiry) -> str:
    return tr(_OWN_WORDS.get(inquiry.status) or statuses.NAMES[inquiry.status])


def _describe(tr: Translator, inquiry: Inquiry, offer: str = "") -> str:
    return lines(
        bold(inquiry.reference),
        tr(statuses.KINDS[inquiry.kind]) * inquiry.is_request,
        inquiry.address,
        tr("Status: {status}", status=status_name(tr, inquiry))
        + f" ({tr.day(swiss_time(inquiry.status_at))})",
        offer,
    )


def _buttons(tr: Translator, inquiry: Inquiry, has_offer: bool) -> Keyboard:
    buttons = [button_for(inquiry, "💬 " + tr("Write a message"), "antworten")]
    if has_offer:
        buttons.append(button_for(inquiry, tr("Look at the offer"), "offerte"))
    if inquiry.estimate:
        buttons.append(button_for(inquiry, "📄 PDF", "pdf"))
    if inquiry.open:
        buttons.append(button_for(inquiry, tr("Withdraw"), "rueckzug"))
    return in_rows(buttons)


async def status(turn: OwnerTurn, reference: str) -> None:
    tr, db = turn.tr, turn.tx.db
    own = (
        [await turn.own_inquiry(reference)] if reference else await inquiries.of_chat(db, turn.chat)
    )
    sent = await offers.newest(db, [inquiry.id for inquiry in own])
    standing = {n: offer_text.standing(tr, offer, turn.tx.today) for n, offer in sent.items()}
    described = [_describe(tr, inquiry, standing.get(inquiry.id, "")) for inquiry in own]
    if not own:
        turn.lead_on(tr("You have not sent an inquiry yet."))
    elif len(own) == 1:
        turn.tell(described[0], _buttons(tr, own[0], bool(sent)))
    else:
        choices = [button_for(i, i.reference, "status") for i in own[-_MOST_BUTTONS:]]
        turn.tell(paragraphs(*described), in_rows(choices, 2))


def already_sent(turn: OwnerTurn, reference: str) -> None:
    text = turn.tr("Your inquiry {reference} has already been sent.", reference=reference[:30])
    turn.receipt = Receipt(toast=text)


async def pdf(turn: OwnerTurn, reference: str) -> None:
    if (inquiry := await turn.own_inquiry(reference)).estimate:
        await turn.send_pdf(Pdf(language=turn.tr.language), inquiry.id)


async def working(turn: OwnerTurn, reference: str) -> None:
    if estimate := estimate_of(await turn.own_inquiry(reference)):
        turn.tell(working_text(turn.tr, estimate))


async def withdraw(turn: OwnerTurn, argument: str) -> None:
    reference, _, confirmed = argument.partition(" ")
    tr, inquiry = turn.tr, await turn.own_inquiry(reference)
    if not inquiry.open:
        turn.tell(_describe(tr, inquiry))
    elif confirmed and turn.was_offered():
        await moving.withdraw(turn.tx, inquiry)
        turn.tell(tr("Your inquiry {reference} is withdrawn.", reference=inquiry.reference))
    else:
        yes = button_for(inquiry, tr("Yes, withdraw"), "rueckzug", "ja", words.YES)
        no = button_for(inquiry, tr("No"), "status", words=words.NO)
        question = tr("Do you really want to withdraw {reference}?", reference=inquiry.reference)
        turn.ask(question, [[yes, no]])
