"""What an owner writes to the staff. Where it is unclear whom a message is for, they are asked."""

from bot.chat.events import Command, Event, Incoming, Typed, Unusable, Upload
from bot.chat.markup import clipped, lines, paragraphs
from bot.chat.messages import File, command_button, in_rows
from bot.dialogue import engine, uploads, words
from bot.dialogue.state import Conversation, Held
from bot.inquiries import cards
from bot.inquiries.matching import quoted_inquiry
from bot.owner.visit import Visit
from storage import inquiries
from storage.inquiries import Entry, Inquiry

_RECENT_SECONDS = 14 * 86_400
_MOST_CHOICES = 5
_MOST_HELD = 20


def event_of(held: Held) -> Typed | Upload:
    return Upload(held.file, held.text, held.album) if held.file else Typed(held.text)


async def begin(visit: Visit, reference: str) -> None:
    if inquiry := await visit.own_inquiry(reference):
        text = visit.tr(
            "Please type your message about {reference}. You can also send a PDF or a photo.",
            reference=inquiry.reference,
        )
        _await_message(visit, inquiry.reference, text)


def _await_message(visit: Visit, reference: str, text: str) -> None:
    visit.turn.conversation.writing_to = reference
    visit.turn.tell(text, [[command_button(visit.tr("Cancel"), "abbrechen")]], onward=False)


async def send_held(visit: Visit, reference: str) -> None:
    """With nothing held, this is the second of a double tap."""
    if visit.before.held and (inquiry := await visit.own_inquiry(reference)):
        await _pass_on(visit, inquiry, visit.before.held)


def _is_a_button(conversation: Conversation, text: str) -> bool:
    """Of the form's buttons only the full label counts: "ja" may well be meant for the clerk."""
    labels = [button.model_copy(update={"words": ""}) for button in conversation.buttons]
    candidates = [*conversation.aside, *words.EVERYWHERE]
    return bool(
        words.typed_button(text, candidates if conversation.writing_to else candidates + labels)
    )


async def take(visit: Visit, incoming: Incoming, meant: Event) -> bool:
    """Deal with what is, or may be, for the staff. False leaves it to commands and dialogue."""
    work, before, turn, event = visit.work, visit.before, visit.turn, incoming.event
    if before.writing_to and meant == Command("abbrechen"):
        turn.tell(visit.tr("Cancelled."))
        return True
    if before.writing_to and isinstance(event, Unusable):
        _await_message(visit, before.writing_to, "⚠️ " + visit.tr(engine.UNUSABLE[event.what]))
        return True
    if not isinstance(event, Typed | Upload) or event == Typed(""):
        return False
    held = (
        Held(text=event.text)
        if isinstance(event, Typed)
        else Held(text=event.caption, file=event.file, album=event.album)
    )
    inquiry = await quoted_inquiry(work.db, incoming)
    if not inquiry and isinstance(event, Typed) and _is_a_button(before, event.text):
        return False
    recent = [r for r, at in before.heard.items() if work.timestamp - at < _RECENT_SECONDS]
    evident = before.writing_to or _album_goes_to(before, held.album)
    if not evident and len(recent) == 1 and not (turn.form or before.held):
        evident = recent[0]
    if evident and not inquiry:
        inquiry = await inquiries.by_reference(work.db, evident)
    if inquiry and inquiry.chat_id == visit.chat_id:
        await _pass_on(visit, inquiry, [held])
    elif turn.form and not (before.unsettled and recent):
        return False
    elif own := await inquiries.of_chat(work.db, visit.chat_id):
        _ask(visit, [i for i in own if i.open or i.reference in recent] or own, held)
    else:
        return False
    return True


def _album_goes_to(conversation: Conversation, album: str | None) -> str:
    """The rest of an album follows its first photo."""
    known, *outcomes = conversation.album.split("\n")
    return next((o for o in outcomes if o in conversation.heard), "") if known == album else ""


def _ask(visit: Visit, choices: list[Inquiry], new: Held) -> None:
    tr, turn = visit.tr, visit.turn
    held = turn.conversation.held = [*visit.before.held, new][:_MOST_HELD]
    if len(choices) == 1:
        reference = choices[0].reference
        question = tr("Is this a message about your inquiry {reference}?", reference=reference)
        buttons = [command_button(tr("Send it to the operator"), f"senden {reference}", words.YES)]
    else:
        question = tr("Which of your inquiries is this message about?")
        buttons = [
            command_button(clipped(f"{i.reference}, {i.address}", 40), f"senden {i.reference}")
            for i in choices[-_MOST_CHOICES:]
        ]
    for_form = command_button(tr("Use it for the form"), "formular", words.NO)
    buttons.append(for_form if turn.form else turn.new_estimate())
    quotes = (f"📎 {h.file.name}" if h.file else f"«{clipped(h.text, 150)}»" for h in held)
    if new not in held:
        question = "⚠️ " + tr("I cannot hold any more. Please choose first.")
    if uploads.first_of_album(turn, new.album, "asked"):
        turn.tell(paragraphs(lines(*quotes), question), in_rows(buttons), onward=False)
    else:
        turn.conversation.aside = buttons


async def _pass_on(visit: Visit, inquiry: Inquiry, messages: list[Held]) -> None:
    work, turn, reference = visit.work, visit.turn, inquiry.reference
    album = messages[0].album if len(messages) == 1 else None
    refusals = {held: uploads.refusal(visit.tr, held.file) for held in messages if held.file}
    refused = next(filter(None, refusals.values()), None)
    if accepted := [held for held in messages if not refusals.get(held)]:
        for held in accepted:
            await _deliver(visit, inquiry, held)
        if inquiry.status == "waiting":
            await inquiries.set_status(
                work.db, inquiry.id, "in_progress", is_open=True, actor="", now=work.timestamp
            )
        await cards.refresh_or_hold(work, inquiry)
        turn.conversation.heard[reference], turn.conversation.unsettled = work.timestamp, True
        if uploads.first_of_album(turn, album, reference):
            turn.tell(
                "✓ " + visit.tr("Passed on to the operator ({reference}).", reference=reference)
            )
    if refused and uploads.first_of_album(turn, album, refused):
        _await_message(visit, reference, "⚠️ " + refused)


async def _deliver(visit: Visit, inquiry: Inquiry, held: Held) -> None:
    work, text = visit.work, held.text
    for chat_id, tr in await work.staff_of(inquiry.network):
        if held.file:
            caption = lines(cards.owner_heading(tr, inquiry), text)
            await work.send(
                chat_id, File(file=held.file, caption=caption, talk=True), inquiry_id=inquiry.id
            )
        else:
            await work.send(chat_id, cards.owner_message(tr, inquiry, text), inquiry_id=inquiry.id)
    if held.file:
        text = f"📎 {held.file.name} {text}".strip()
        await inquiries.add_attachment(work.db, inquiry.id, held.file.model_dump_json())
    await inquiries.record(work.db, inquiry.id, Entry(work.timestamp, "from_owner", "", text))
