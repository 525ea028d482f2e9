"""An owner's own data: as a file, and deleting it."""

import json

from bot.chat.addresses import parts
from bot.chat.markup import as_plain
from bot.chat.messages import Download, command_button
from bot.dialogue import words
from bot.dialogue.state import Conversation
from bot.documents.exports import inquiry_json
from bot.inquiries import erasing
from bot.owner.turn import OwnerTurn
from bot.records.stored import swiss_time
from storage import inquiries, offers, subscriptions


async def download(turn: OwnerTurn, _: str) -> None:
    db = turn.tx.db
    sent = []
    for inquiry in await inquiries.of_chat(db, turn.chat):
        history = [
            {
                "at": swiss_time(entry.at).isoformat(),
                "kind": entry.kind,
                "text": as_plain(entry.text),
            }
            for entry in await inquiries.history(db, inquiry.id)
            if entry.kind != "note"
        ]
        offer = await offers.current(db, inquiry.id)
        sent.append(inquiry_json(turn.tr, inquiry, offer, with_working=False, history=history))
    content = {
        "chat_id": int(who) if (who := parts(turn.chat)[1]).isdecimal() else who,
        "language": turn.tr.language,
        "open_forms": [
            {"answers": form.answers, "attachments": [f.name or f.kind for f in form.files]}
            for form in turn.conversation.forms
        ],
        "held_messages": [
            as_plain(said.text) for batch in turn.conversation.held.values() for said in batch
        ],
        "inquiries": sent,
        "subscriptions": [
            {
                "network": s.network,
                "building": json.loads(s.building or "null"),
                "since": swiss_time(s.created_at).isoformat(),
            }
            for s in await subscriptions.of_chats(db, [turn.chat])
        ],
    }
    file = Download(
        name=turn.tr("my-data") + ".json",
        content=json.dumps(content, ensure_ascii=False, indent=2),
    )
    await turn.tx.send(turn.chat, file)


async def delete(turn: OwnerTurn, confirmed: str) -> None:
    tr = turn.tr
    if confirmed and turn.conversation == Conversation():
        turn.forget = True  # a double tap, after the first has deleted everything
    elif confirmed and turn.was_offered():
        await erasing.erase_owner(turn.tx, turn.chat)
        turn.forget = True
        turn.ask(
            tr("Your data has been deleted. You can delete this chat yourself in Telegram."), []
        )
    else:
        label, moment = tr("Yes, delete everything"), str(int(turn.tx.timestamp))
        yes = command_button(label, "loeschen", moment, words=f"@say.delete|{words.YES}")
        question = tr(
            "Shall I delete all your data? Your form, inquiries and subscriptions are then gone "
            "for good, and open inquiries will not be dealt with."
        )
        turn.ask(question, [[yes], [command_button(tr("No"), "privacy", words=words.NO)]])
