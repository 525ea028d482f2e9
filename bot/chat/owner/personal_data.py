"""An owner's own data: as a file, and deleting it."""

import json

from bot.chat.owner.owner_turn import OwnerTurn
from bot.dialogue import words
from bot.dialogue.state import Conversation
from bot.documents.exports import inquiry_json
from bot.inquiries import erasing
from bot.messaging.addresses import Address, parts
from bot.messaging.markup import as_plain
from bot.messaging.messages import Download, command_button
from bot.records.stored import swiss_time
from locales.translator import Translator
from storage import inquiries, offers, pages, subscriptions
from storage.database import Connection


async def as_file(
    db: Connection, tr: Translator, chat: Address, conversation: Conversation
) -> Download:
    sent = []
    for inquiry in await inquiries.of_chat(db, chat):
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
        sent.append(inquiry_json(tr, inquiry, offer, with_working=False, history=history))
    content: dict[str, object] = {
        "chat_id": int(who) if (who := parts(chat)[1]).isdecimal() else who,
        "language": tr.language,
        "open_forms": [
            {"answers": form.answers, "attachments": [f.name or f.kind for f in form.files]}
            for form in conversation.forms
        ],
        "held_messages": [
            as_plain(said.text) for batch in conversation.held.values() for said in batch
        ],
        "inquiries": sent,
        "subscriptions": [
            {
                "network": s.network,
                "building": json.loads(s.building or "null"),
                "since": swiss_time(s.created_at).isoformat(),
            }
            for s in await subscriptions.of_chats(db, [chat])
        ],
    }
    if page := await pages.of_chat(db, chat):
        content["email_for_messages"] = page.email or None
    return Download(
        name=tr("my-data") + ".json",
        content=json.dumps(content, ensure_ascii=False, indent=2),
    )


async def download(turn: OwnerTurn, _: str) -> None:
    file = await as_file(turn.tx.db, turn.tr, turn.chat, turn.conversation)
    await turn.tx.send(turn.chat, file)


async def delete(turn: OwnerTurn, confirmed: str) -> None:
    tr = turn.tr
    if confirmed and turn.conversation == Conversation():
        turn.forget = True  # a double tap, after the first has deleted everything
    elif confirmed and turn.was_offered():
        await erasing.erase_owner(turn.tx, turn.chat)
        turn.forget = True
        gone = tr("Your data has been deleted. You can delete this chat yourself in Telegram.")
        turn.ask(tr("Your data has been deleted.") if turn.on_web else gone, [])
    else:
        label, moment = tr("Yes, delete everything"), str(int(turn.tx.timestamp))
        yes = command_button(label, "loeschen", moment, words=f"@say.delete|{words.YES}")
        question = tr(
            "Shall I delete all your data? Your form, inquiries and subscriptions are then gone "
            "for good, and open inquiries will not be dealt with."
        )
        turn.ask(
            question,
            [
                [yes],
                [command_button(tr("No"), "status" if turn.on_web else "privacy", words=words.NO)],
            ],
        )
