"""All that is stored about an owner, as a file for them."""

import json
from datetime import date

from bot.cases import loading
from bot.cases.history_rows import kind_of
from bot.dialogue.state import Conversation
from bot.documents import history_text
from bot.documents.exports import inquiry_json
from bot.messaging.addresses import Address, split_address
from bot.messaging.markup import as_plain
from bot.messaging.messages import Download
from bot.records import events
from bot.records.case import Case
from bot.records.events import HistoryEntry
from bot.records.times import swiss_time
from locales.translator import Translator
from storage import pages, subscriptions
from storage.database import Connection


async def as_file(
    db: Connection, tr: Translator, today: date, chat: Address, conversation: Conversation
) -> Download:
    _, chat_id, _ = split_address(chat)
    content: dict[str, object] = {
        "chat_id": int(chat_id) if chat_id.isdecimal() else chat_id,
        "language": tr.language,
        "open_forms": [
            {"answers": form.answers, "attachments": [f.name or f.kind for f in form.files]}
            for form in conversation.forms
        ],
        "held_messages": [
            as_plain(said.text) for batch in conversation.held.values() for said in batch
        ],
        "inquiries": [
            inquiry_json(tr, case, today, with_working=False, history=_history(tr, case))
            for case in await loading.of_chat(db, chat)
        ],
        "subscriptions": [
            {
                "network": subscription.network,
                "building": json.loads(subscription.building or "null"),
                "since": swiss_time(subscription.created_at).isoformat(),
            }
            for subscription in await subscriptions.of_chats(db, [chat])
        ],
    }
    if page := await pages.of_chat(db, chat):
        content["email_for_messages"] = page.email or None
    return Download(
        name=tr("my-data") + ".json",
        content=json.dumps(content, ensure_ascii=False, indent=2),
    )


def _history(tr: Translator, case: Case) -> list[dict[str, str]]:
    """The history without what is internal, such as the staff's notes."""
    return [
        {"at": swiss_time(entry.at).isoformat(), "kind": kind, "text": as_plain(text)}
        for entry in case.history
        if not isinstance(entry.event, events.InternalEvent)
        for kind, text in _kinds_and_texts(tr, case, entry)
    ]


def _kinds_and_texts(tr: Translator, case: Case, entry: HistoryEntry) -> list[tuple[str, str]]:
    """A status is given by its id, as everywhere in JSON."""
    event = entry.event
    match event:
        case events.Filed():
            return [("status", "new")]
        case events.Withdrawn():
            return [("status", "withdrawn")]
        case events.Closed():
            texts = history_text.event_texts(tr, case, event)
            return [("status", "withdrawn"), *(("event", text) for text in texts)]
        case events.StatusChanged(reason=""):
            return [("status", event.status)]
        case events.StatusChanged():
            return [("status", event.status), ("event", history_text.reason(tr, event.reason))]
        case events.Writing():
            return [(kind_of(event), history_text.writing_with_file(tr, event))]
    return [(kind_of(event), text) for text in history_text.event_texts(tr, case, event)]
