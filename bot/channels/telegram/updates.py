"""From Telegram's updates to the bot's own events."""

from typing import Any, Literal

from telegram import User

from bot.chat.actions import unpack
from bot.chat.addresses import address
from bot.chat.checksum import checksum
from bot.chat.events import (
    Event,
    Incoming,
    Membership,
    Quoted,
    Relocation,
    Tap,
    Unusable,
    Upload,
    read_text,
)
from bot.chat.markup import clipped
from bot.records.attachment import Attachment
from locales.folding import cleaned

Json = dict[str, Any]
WANTED = ("message", "edited_message", "callback_query", "my_chat_member")
_UNUSABLE: dict[Literal["voice", "sticker", "location", "other"], str] = {
    "voice": "voice audio video_note",
    "sticker": "sticker",
    "location": "location",
    "other": "video animation contact poll dice story game checklist",
}


def _label(*parts: str | None) -> str:
    return clipped(" ".join(cleaned(" ".join(filter(None, parts))).split()), 80)


def _attachment(message: Json) -> Attachment | None:
    if not (file := message["photo"][-1] if "photo" in message else message.get("document")):
        return None
    return Attachment(
        file_id=file["file_id"],
        kind="photo" if "photo" in message else "document",
        name=_label(file.get("file_name")),
        mime_type=file.get("mime_type", ""),
        size=file.get("file_size", 0),
    )


def _event(message: Json, me: User) -> Event | None:
    chat, album = message["chat"], message.get("media_group_id")
    if message.keys() & {"migrate_from_chat_id", "migrate_to_chat_id"}:
        ids = (message.get(f"migrate_{side}_chat_id", chat["id"]) for side in ("from", "to"))
        return Relocation(*(address("telegram", int(number)) for number in ids))
    if "text" in message:
        return read_text(message["text"], me.username or "")
    if "contact" in message and chat["type"] == "private":
        return read_text(message["contact"]["phone_number"])
    if "animation" not in message and (file := _attachment(message)):
        return Upload(file, cleaned(message.get("caption", "")), album)
    for what, fields in _UNUSABLE.items():
        if message.keys() & fields.split():
            return Unusable(what, album)
    return None  # somebody joined, a message was pinned, and the like


def _quoted(message: Json, me: User) -> Quoted | None:
    quoted = message.get("reply_to_message")
    if (
        not quoted
        or quoted.get("from", {}).get("id", me.id) != me.id
        or "forum_topic_created" in quoted
    ):
        return None
    rows = quoted.get("reply_markup", {}).get("inline_keyboard")
    return Quoted(int(quoted["message_id"]), unpack(rows[0][0]["callback_data"]) if rows else None)


def read_update(raw: Json, me: User) -> Incoming | None:
    """None for an update that means nothing to the bot."""
    kind = next((kind for kind in WANTED if kind in raw), "")
    body = raw.get(kind, {})
    message, user = body.get("message", body), body.get("from", {})
    if not (chat := message.get("chat")) or chat["type"] == "channel":
        return None
    event: Event | None
    if kind == "callback_query":
        event = Tap(unpack(cleaned(body.get("data", ""))), int(message["message_id"]))
    elif kind == "my_chat_member":
        event = Membership(body["new_chat_member"]["status"] not in ("kicked", "left"))
    elif kind == "edited_message":
        event = None if "location" in body else Unusable("edit")
    else:
        event = _event(body, me)
    if event is None:
        return None
    # A plain group's replies have a thread id too, which must not be sent back.
    topic = message.get("is_topic_message") and int(message["message_thread_id"])
    # Ids can be used anew, and Telegram may give a file another id when it repeats an update.
    mark = checksum([kind, chat["id"], *(body.get(key) for key in ("text", "caption", "data"))])
    return Incoming(
        reply_to=address("telegram", int(chat["id"]), topic),
        event=event,
        private=chat["type"] == "private",
        sender=_label(user.get("first_name"), user.get("last_name")),
        title=_label(chat.get("title")),
        language_code=user.get("language_code"),
        quoted=_quoted(body, me),
        key=(raw["update_id"], mark),
    )
