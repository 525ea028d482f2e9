"""An owner's inquiries after sending: their status, their papers, and withdrawing one."""

from bot.chat.events import Receipt
from bot.chat.markup import bold, lines, paragraphs
from bot.chat.messages import Keyboard, Pdf, Text, command_button, in_rows
from bot.dialogue import words
from bot.documents.working import working_text
from bot.inquiries.cards import refresh_or_hold
from bot.owner.visit import Visit
from bot.records import statuses
from bot.records.stored import estimate_of, swiss_time
from locales.translator import Translator, later
from storage import inquiries, outbox
from storage.inquiries import Inquiry

_MOST_BUTTONS = 20
_OWN_WORDS = {"new": later("received"), "waiting": later("waiting for your answer")}


def _describe(tr: Translator, inquiry: Inquiry) -> str:
    status = _OWN_WORDS.get(inquiry.status) or statuses.NAMES[inquiry.status]
    return lines(
        bold(inquiry.reference),
        inquiry.address,
        tr("Status: {status}", status=tr(status)) + f" ({tr.day(swiss_time(inquiry.status_at))})",
    )


def _buttons(tr: Translator, inquiry: Inquiry) -> Keyboard:
    reference = inquiry.reference
    buttons = [command_button("💬 " + tr("Write a message"), f"antworten {reference}")]
    if inquiry.estimate:
        buttons.append(command_button("📄 PDF", f"pdf {reference}"))
    if inquiry.open:
        buttons.append(command_button(tr("Withdraw"), f"rueckzug {reference}"))
    return in_rows(buttons)


async def status(visit: Visit, reference: str) -> None:
    tr, turn = visit.tr, visit.turn
    if reference:
        own = [inquiry] if (inquiry := await visit.own_inquiry(reference)) else []
    elif not (own := await inquiries.of_chat(visit.work.db, visit.chat_id)):
        buttons = [] if turn.form else [[turn.new_estimate()]]
        turn.tell(tr("You have not sent an inquiry yet."), buttons)
    if len(own) == 1:
        turn.tell(_describe(tr, own[0]), _buttons(tr, own[0]))
    elif own:
        choices = [command_button(i.reference, f"status {i.reference}") for i in own]
        text = paragraphs(*(_describe(tr, inquiry) for inquiry in own))
        turn.tell(text, in_rows(choices[-_MOST_BUTTONS:], 2))


async def already_sent(visit: Visit, reference: str) -> None:
    text = visit.tr("Your inquiry {reference} has already been sent.", reference=reference[:30])
    visit.turn.receipt = Receipt(toast=text)
    visit.turn.conversation.aside = visit.before.aside


async def pdf(visit: Visit, reference: str) -> None:
    inquiry = await visit.own_inquiry(reference)
    if inquiry and inquiry.estimate:
        visit.turn.conversation.aside = visit.before.aside
        waiting = await outbox.waiting_for(visit.work.db, visit.chat_id, "live")
        message = Pdf(language=visit.tr.language)
        if (inquiry.id, message.model_dump_json()) not in (
            (i.inquiry_id, i.payload) for i in waiting
        ):
            await visit.work.send(visit.chat_id, message, inquiry_id=inquiry.id)


async def working(visit: Visit, reference: str) -> None:
    inquiry = await visit.own_inquiry(reference)
    if inquiry and (estimate := estimate_of(inquiry)):
        visit.turn.tell(working_text(visit.tr, estimate))


async def withdraw(visit: Visit, argument: str) -> None:
    work, tr, turn = visit.work, visit.tr, visit.turn
    reference, _, confirmed = argument.partition(" ")
    if not (inquiry := await visit.own_inquiry(reference)):
        return
    reference = inquiry.reference
    if not inquiry.open:
        turn.tell(_describe(tr, inquiry))
    elif not (confirmed and visit.was_offered(f"rueckzug {argument}")):
        yes = command_button(tr("Yes, withdraw"), f"rueckzug {reference} ja", words.YES)
        no = command_button(tr("No"), f"status {reference}", words.NO)
        question = tr("Do you really want to withdraw {reference}?", reference=reference)
        turn.tell(question, [[yes, no]], onward=False)
    else:
        await inquiries.set_status(
            work.db, inquiry.id, "withdrawn", is_open=False, actor="", now=work.timestamp
        )
        await refresh_or_hold(work, inquiry)
        for chat_id, staff_tr in await work.staff_of(inquiry.network):
            text = staff_tr(
                "{reference}: The owner has withdrawn the inquiry.", reference=reference
            )
            await work.send(chat_id, Text(text=text, under_card=True), inquiry_id=inquiry.id)
        turn.tell(tr("Your inquiry {reference} is withdrawn.", reference=reference))
