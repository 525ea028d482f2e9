"""Sending an inquiry: store it, pass it to staff, and give the owner the reference."""

from bot.chat.markup import bold, paragraphs
from bot.chat.messages import COMMAND, Mail, command_button
from bot.dialogue import screens
from bot.dialogue.contact_questions import email_and_phone
from bot.dialogue.forms import Position
from bot.dialogue.turn import flat
from bot.documents import privacy
from bot.inquiries.cards import announce
from bot.inquiries.matching import address_key, search_text
from bot.owner.visit import Visit
from bot.records.stored import write_attachments, write_estimate
from bot.work import is_terminal
from storage import inquiries
from storage.inquiries import Entry, Inquiry

INQUIRIES_PER_DAY = 50


async def _store(visit: Visit, position: Position) -> Inquiry:
    work, answers, spec = visit.work, position.scene.answers, position.scene.tariff.spec
    reference = await inquiries.next_reference(work.db, spec.prefix, work.today.year)
    email, phone = email_and_phone(answers["contact"])
    columns = {
        "reference": reference,
        "network": spec.network,
        "chat_id": visit.chat_id,
        "language": visit.tr.language,
        "created_at": work.timestamp,
        "status_at": work.timestamp,
        "name": answers["name"],
        "address": answers["address"],
        "email": email,
        "phone": phone,
        "remark": answers.get("remark", ""),
        "attachments": write_attachments(position.form.files),
        "answers": position.profile.model_dump_json(exclude_defaults=True),
        "kw": position.profile.kw and f"{position.profile.kw:f}",
        "consent_at": work.timestamp,
        "consent_version": privacy.VERSION,
        "search": search_text(reference, answers["name"], answers["address"]),
        "address_key": address_key(answers["address"], spec.name),
    }
    estimate = write_estimate(position.estimate) if position.estimate else None
    inquiry_id = await inquiries.add(work.db, columns, estimate)
    await inquiries.record(work.db, inquiry_id, Entry(work.timestamp, "status", "", "new"))
    inquiry = await inquiries.by_id(work.db, inquiry_id)
    assert inquiry
    return inquiry


def _redirects(position: Position, reference: str) -> dict[str, str]:
    """The form's buttons are still on the owner's screen; they now refer to the inquiry."""
    commands = {"pdf": "pdf", "working": "rechenweg", "follow": "folgen", "send": "gesendet"}
    buttons = flat(screens.estimate_buttons(position) + screens.summary_buttons(position))
    return {
        button.data: f"{COMMAND}{commands[action]} {reference}"
        for button in buttons
        if (action := button.data.split(":")[3]) in commands
    }


async def submit(visit: Visit, position: Position) -> None:
    work, tr, turn = visit.work, visit.tr, visit.turn
    recent = await inquiries.count_since(work.db, visit.chat_id, work.timestamp - 86_400)
    if recent >= INQUIRIES_PER_DAY and not is_terminal(visit.chat_id):
        turn.tell(
            tr(
                "I can take {limit} inquiries a day from one chat. This one is kept: please send "
                "it tomorrow.",
                limit=INQUIRIES_PER_DAY,
            )
        )
        return
    inquiry = await _store(visit, position)
    await announce(work, inquiry)
    if work.settings.mail_address(inquiry.network):
        await work.send(0, Mail(), inquiry_id=inquiry.id)
    reference, conversation = inquiry.reference, turn.conversation
    conversation.form = conversation.earlier = None
    conversation.buttons = []
    conversation.redirects = _redirects(position, reference)
    text = paragraphs(
        bold("✅ " + tr("Thank you, your inquiry has been received.")),
        tr("Your reference: {reference}", reference=bold(reference)),
        tr(
            "The operator in {network} will look at it and get in touch, here in the chat or at "
            "{contact}. You are not committed to anything yet.",
            network=position.scene.tariff.spec.name,
            contact=position.scene.answers["contact"],
        ),
        tr("You can see how things stand at any time: /status"),
    )
    buttons = [
        [command_button("🔔 " + tr("Subscribe to price changes"), f"folgen {reference}")],
        [command_button(tr("Another building"), "start")],
    ]
    if position.estimate:
        buttons.insert(0, [command_button("📄 PDF", f"pdf {reference}")])
    turn.tell(text, buttons)
