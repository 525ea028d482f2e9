"""Sending the form, and giving the owner the reference."""

from bot.chat.owner.owner_turn import OwnerTurn, button_for
from bot.dialogue import engine
from bot.dialogue.forms import FilledForm
from bot.dialogue.questions.customer_questions import not_yet_binding
from bot.inquiries import filing
from bot.messaging.markup import bold, paragraphs
from bot.messaging.messages import command_button, in_rows
from bot.records.case import Case


async def submit(turn: OwnerTurn, filled: FilledForm) -> None:
    outcome = await filing.submit(turn.tx, turn.actor, filled)
    case = outcome.case
    engine.finish(turn, filled, case.reference)
    if case.is_request:
        received = turn.tr(
            "Your message {reference} has been received. The answer will come here.",
            reference=case.reference,
        )
        turn.tell(paragraphs("✅ " + received, not_yet_binding(filled.answers)))
    else:
        _thank(turn, filled, case)


def _thank(turn: OwnerTurn, filled: FilledForm, case: Case) -> None:
    tr = turn.tr
    text = paragraphs(
        bold("✅ " + tr("Thank you, your inquiry has been received.")),
        tr("Your reference: {reference}", reference=bold(case.reference)),
        tr(
            "The operator in {network} will look at it and get in touch, here in the chat or at "
            "{contact}. You are not committed to anything yet.",
            network=filled.answers.tariff.spec.name,
            contact=filled.answers["contact"],
        ),
        tr("You can see how things stand at any time: /status"),
    )
    buttons = []
    if case.estimate:
        buttons.append(button_for(case, "📄 PDF", "pdf"))
    buttons.append(button_for(case, "🔔 " + tr("Subscribe to price changes"), "folgen"))
    buttons.append(command_button(tr("Another building"), "start"))
    turn.tell(text, in_rows(buttons))
