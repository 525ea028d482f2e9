"""What an owner writes to the staff. Where it could also be an answer to a form, they are asked."""

from bot.dialogue import uploads, words
from bot.dialogue.state import Conversation
from bot.events import Incoming, Typed, Upload
from bot.markup import bold, clipped, lines, paragraphs
from bot.messages import File, Text, command_button, in_rows
from bot.owner.visit import Visit
from bot.staff.matching import TALK_MARK, quoted_inquiry
from bot.work import Work
from storage import inquiries
from storage.inquiries import Entry, Inquiry


async def begin(visit: Visit, reference: str) -> None:
    if inquiry := await visit.own_inquiry(reference):
        conversation = visit.turn.conversation
        conversation.talking_about, conversation.talk = inquiry.reference, "writing"
        text = visit.tr(
            "Please type your message about {reference}. You can also send a PDF or a photo.",
            reference=inquiry.reference,
        )
        visit.turn.tell(text, [[command_button(visit.tr("Cancel"), "status")]], onward=False)


async def send_held(visit: Visit, reference: str) -> None:
    if not visit.before.held:
        visit.turn.tell(visit.tr("That button is out of date."))
    elif inquiry := await visit.own_inquiry(reference):
        await _pass_on(visit, inquiry, Typed(visit.before.held))


async def addressed_inquiry(work: Work, incoming: Incoming, before: Conversation) -> Inquiry | None:
    """The inquiry that a text or file is, or may be, about. None if it is for the dialogue."""
    event = incoming.event
    if not isinstance(event, Typed | Upload) or event == Typed(""):
        return None
    inquiry = await quoted_inquiry(work.db, incoming)
    if inquiry is None and before.talking_about:
        in_form = before.form or before.side
        if isinstance(event, Typed):
            unrelated = words.typed_button(event.text, before.aside) or (
                in_form and not before.talk
            )
        else:
            unrelated = in_form and before.talk != "writing"
        if not unrelated:
            inquiry = await inquiries.by_reference(work.db, before.talking_about)
        if inquiry and not (inquiry.open or before.talk):
            return None
    return inquiry if inquiry and inquiry.chat_id == incoming.chat_id else None


async def receive(visit: Visit, incoming: Incoming, inquiry: Inquiry) -> None:
    event, talk = incoming.event, visit.before.talk
    assert isinstance(event, Typed | Upload)
    clear = talk == "writing" or (talk and not visit.turn.form)
    if isinstance(event, Upload) or clear or await quoted_inquiry(visit.work.db, incoming):
        await _pass_on(visit, inquiry, event)
    else:
        _ask(visit, inquiry, event.text)


def _ask(visit: Visit, inquiry: Inquiry, text: str) -> None:
    tr, turn = visit.tr, visit.turn
    turn.conversation.held = text
    send = command_button(tr("Send it to the operator"), f"senden {inquiry.reference}", words.YES)
    if turn.form:
        other = command_button(tr("Use it for the form"), "formular", words.NO)
    else:
        other = turn.new_estimate()
    question = tr("Is this a message about your inquiry {reference}?", reference=inquiry.reference)
    turn.tell(paragraphs(f"«{clipped(text, 200)}»", question), in_rows([send, other]), onward=False)


async def _pass_on(visit: Visit, inquiry: Inquiry, event: Typed | Upload) -> None:
    work, turn = visit.work, visit.turn
    album = event.album if isinstance(event, Upload) else None
    if isinstance(event, Upload) and (refused := uploads.refusal(visit.tr, event.file)):
        turn.conversation.talk = visit.before.talk
        if uploads.first_of_album(turn, album, refused):
            turn.tell("⚠️ " + refused)
        return
    text = event.text if isinstance(event, Typed) else event.caption
    for chat_id, tr in await work.staff_of(inquiry.network):
        head = bold(f"{TALK_MARK} {inquiry.reference} · " + tr("{name} writes:", name=inquiry.name))
        if isinstance(event, Upload):
            file = File(file=event.file, caption=lines(head, text), talk=True)
            await work.send(chat_id, file, inquiry_id=inquiry.id)
        else:
            body = paragraphs(lines(head, text), "↩️ " + tr("A reply to this goes to the owner."))
            message = Text(text=body, talk=True, under_card=True)
            await work.send(chat_id, message, inquiry_id=inquiry.id)
    if isinstance(event, Upload):
        text = f"📎 {event.file.name} {text}".strip()
        await inquiries.add_attachment(work.db, inquiry.id, event.file.model_dump_json())
    await inquiries.record(work.db, inquiry.id, Entry(work.timestamp, "from_owner", "", text))
    if inquiry.status == "waiting":
        await inquiries.set_status(
            work.db, inquiry.id, "in_progress", is_open=True, actor="", now=work.timestamp
        )
    await work.refresh_card(inquiry)
    conversation = turn.conversation
    conversation.talking_about = inquiry.reference
    # The rest of an album follows its first photo.
    conversation.talk = "expected" if not turn.form else "writing" if album else ""
    if uploads.first_of_album(turn, album, "sent"):
        confirmation = visit.tr(
            "Passed on to the operator ({reference}).", reference=inquiry.reference
        )
        turn.tell("✓ " + confirmation)
