"""An owner's own data: as a file, and deleting it."""

import json

from bot.chat.messages import Download, command_button
from bot.dialogue import words
from bot.dialogue.state import Conversation
from bot.documents.exports import inquiry_json
from bot.inquiries.cards import retractions
from bot.owner.visit import Visit
from bot.records.stored import swiss_time
from storage import erasure, inquiries, subscriptions


async def download(visit: Visit, _: str) -> None:
    db, before = visit.work.db, visit.before
    sent = []
    for inquiry in await inquiries.of_chat(db, visit.chat_id):
        history = [
            {"at": swiss_time(entry.at).isoformat(), "kind": entry.kind, "text": entry.text}
            for entry in await inquiries.history(db, inquiry.id)
            if entry.kind != "note"
        ]
        sent.append(inquiry_json(visit.tr, inquiry, with_working=False) | {"history": history})
    content = {
        "chat_id": visit.chat_id,
        "language": visit.tr.language,
        "open_forms": [
            {"answers": form.answers, "attachments": [f.name or f.kind for f in form.files]}
            for form in (before.form, before.earlier, before.side)
            if form
        ],
        "inquiries": sent,
        "subscriptions": [
            {
                "network": s.network,
                "building": json.loads(s.building or "null"),
                "since": swiss_time(s.created_at).isoformat(),
            }
            for s in await subscriptions.of_chats(db, [visit.chat_id])
        ],
    }
    file = Download(
        name=visit.tr("my-data") + ".json",
        content=json.dumps(content, ensure_ascii=False, indent=2),
    )
    await visit.work.send(visit.chat_id, file)
    visit.turn.conversation.aside = before.aside


async def delete(visit: Visit, confirmed: str) -> None:
    work, tr, turn = visit.work, visit.tr, visit.turn
    if confirmed and visit.before == Conversation():
        visit.forget = True  # a double tap, after the first has deleted everything
        return
    if not (confirmed and visit.was_offered(f"loeschen {confirmed}")):
        command = f"loeschen {int(work.timestamp)}"
        yes = command_button(tr("Yes, delete everything"), command, f"löschen|{words.YES}")
        no = command_button(tr("No"), "privacy", words.NO)
        question = tr(
            "Shall I delete all your data? Your form, inquiries and subscriptions are then gone "
            "for good, and open inquiries will not be dealt with."
        )
        turn.tell(question, [[yes], [no]], onward=False)
        return
    own = await inquiries.of_chat(work.db, visit.chat_id)
    blanks = [blank for inquiry in own for blank in await retractions(work, inquiry)]
    await erasure.erase_chat(work.db, visit.chat_id)
    for chat_id, blank in blanks:
        await work.send(chat_id, blank)
    for inquiry in own:
        for chat_id, staff_tr in await work.staff_of(inquiry.network):
            text = staff_tr(
                "{reference}: The owner has deleted their data. Please also delete the e-mails and "
                "exports about it, and whatever is left of it in this chat.",
                reference=inquiry.reference,
            )
            await work.send(chat_id, "🗑 " + text)
    work.erased = visit.forget = True
    turn.tell(
        tr("Your data has been deleted. You can delete this chat yourself in Telegram."),
        onward=False,
    )
