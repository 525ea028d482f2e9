"""Sending the form, and giving the owner the reference."""

from bot.chat.owner.owner_turn import OwnerTurn, button_for
from bot.delivery import private_pages
from bot.dialogue import engine
from bot.dialogue.forms import FilledForm
from bot.dialogue.questions.customer import not_yet_binding
from bot.inquiries import submitting
from bot.messaging.incoming import Receipt
from bot.messaging.markup import bold, paragraphs
from bot.messaging.messages import command_button, in_rows


async def submit(turn: OwnerTurn, filled: FilledForm) -> None:
    tr, inquiry = turn.tr, await submitting.submit(turn.tx, turn.chat, filled)
    engine.finish(turn, filled, inquiry.reference)
    if turn.on_web:
        await private_pages.open_page(turn.tx, turn.chat, inquiry.email)
        turn.receipt = Receipt(filed=True)
    if inquiry.is_request:
        text = tr(
            "Your message {reference} has been received. The answer will come here.",
            reference=inquiry.reference,
        )
        turn.tell(paragraphs("✅ " + text, not_yet_binding(filled.answers)))
        return
    text = paragraphs(
        bold("✅ " + tr("Thank you, your inquiry has been received.")),
        tr("Your reference: {reference}", reference=bold(inquiry.reference)),
        tr(
            "The operator in {network} will look at it and get in touch, here in the chat or at "
            "{contact}. You are not committed to anything yet.",
            network=filled.answers.tariff.spec.name,
            contact=filled.answers["contact"],
        ),
        tr("You can see how things stand at any time: /status"),
    )
    buttons = [
        *([button_for(inquiry, "📄 PDF", "pdf")] if filled.estimate else []),
        button_for(inquiry, "🔔 " + tr("Subscribe to price changes"), "folgen"),
        command_button(tr("Another building"), "start"),
    ]
    turn.tell(text, in_rows(buttons))
