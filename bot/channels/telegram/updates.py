"""From Telegram's updates to the bot's own events."""

from typing import Any, Literal

from telegram import Chat, Message, Update, User

from bot.chat.events import (
    Attachment,
    Event,
    Incoming,
    Membership,
    Migration,
    Quoted,
    Tap,
    Unusable,
    Upload,
    read_text,
)
from bot.chat.markup import clipped
from locales.folding import cleaned

WANTED = ("message", "edited_message", "callback_query", "my_chat_member")
_OTHER_CONTENT = ("video", "animation", "contact", "poll", "dice", "story", "game", "checklist")


def _label(text: str | None) -> str:
    return clipped(" ".join(cleaned(text or "").split()), 80)


def _upload(message: Message) -> Upload | None:
    if message.photo:
        photo = message.photo[-1]
        file = Attachment(file_id=photo.file_id, kind="photo", size=photo.file_size or 0)
    elif (document := message.document) and not message.animation:
        file = Attachment(
            file_id=document.file_id,
            kind="document",
            name=_label(document.file_name),
            mime_type=document.mime_type or "",
            size=document.file_size or 0,
        )
    else:
        return None
    return Upload(file, cleaned(message.caption or ""), message.media_group_id)


def _event(message: Message, me: User) -> Event | None:
    if message.migrate_to_chat_id:
        return Migration(message.chat_id, message.migrate_to_chat_id)
    if message.migrate_from_chat_id:
        return Migration(message.migrate_from_chat_id, message.chat_id)
    if message.text is not None:
        return read_text(message.text, me.username or "")
    if message.contact and message.chat.type == Chat.PRIVATE:
        return read_text(message.contact.phone_number)
    if upload := _upload(message):
        return upload
    what: Literal["voice", "sticker", "location", "other"]
    if message.voice or message.audio or message.video_note:
        what = "voice"
    elif message.sticker:
        what = "sticker"
    elif message.location:
        what = "location"
    elif any(getattr(message, content) for content in _OTHER_CONTENT):
        what = "other"
    else:
        return None  # somebody joined, a message was pinned, and the like
    return Unusable(what, message.media_group_id)


def _quoted(message: Message, me: User) -> Quoted | None:
    quoted = message.reply_to_message
    if quoted is None or (quoted.from_user and quoted.from_user.id != me.id):
        return None
    return Quoted(quoted.message_id, quoted.text or quoted.caption or "")


def read_update(raw: dict[str, Any], me: User) -> Incoming | None:
    """None for an update that means nothing to the bot."""
    if isinstance(tap := raw.get("callback_query"), dict) and isinstance(tap.get("message"), dict):
        # A tap brings its whole message along, which is slow to parse and not needed.
        kept = {key: tap["message"].get(key) for key in ("message_id", "date", "chat")}
        raw = raw | {"callback_query": tap | {"message": kept}}
    update = Update.de_json(raw, None)
    chat, user = update.effective_chat, update.effective_user
    event: Event | None = None
    quoted = None
    if (query := update.callback_query) and query.message:
        event = Tap(cleaned(query.data or ""), query.message.message_id)
    elif update.message:
        event, quoted = _event(update.message, me), _quoted(update.message, me)
    elif (edited := update.edited_message) and not edited.location:
        event, quoted = Unusable("edit"), _quoted(edited, me)
    elif update.my_chat_member:
        event = Membership(update.my_chat_member.new_chat_member.status not in ("kicked", "left"))
    if event is None or chat is None or chat.type == Chat.CHANNEL:
        return None
    return Incoming(
        chat_id=chat.id,
        event=event,
        private=chat.type == Chat.PRIVATE,
        sender=_label(user.full_name if user else ""),
        title=_label(chat.title),
        language_code=user.language_code if user else None,
        quoted=quoted,
    )
