"""From Telegram's updates to the bot's own events."""

from telegram import User

from bot.channels.telegram.content import Json, label, name_of, read_content
from bot.messaging.actions import Command, unpack
from bot.messaging.addresses import address
from bot.messaging.checksum import checksum
from bot.messaging.incoming import (
    Edited,
    Event,
    Incoming,
    Membership,
    Quoted,
    Relocation,
    Said,
    Tap,
)
from locales.folding import cleaned

WANTED = ("message", "edited_message", "callback_query", "my_chat_member")


def _event(kind: str, body: Json, me: User) -> Event | None:
    if kind == "callback_query":
        return Tap(unpack(cleaned(body.get("data", ""))))
    if kind == "my_chat_member":
        member = body["new_chat_member"]
        return Membership(
            member["status"] not in ("kicked", "left") and member.get("is_member", True)
        )
    if body.keys() & {"migrate_from_chat_id", "migrate_to_chat_id"}:
        ids = (body.get(f"migrate_{side}_chat_id", body["chat"]["id"]) for side in ("from", "to"))
        return Relocation(*(address("telegram", int(number)) for number in ids))
    content = read_content(body, me.username or "")
    if kind == "message":
        return content
    if isinstance(content, Said | Command) and "location" not in body:  # a live one moves by edits
        return Edited(content, int(body["message_id"]))
    return None


def _quoted(message: Json, me: User) -> Quoted | None:
    if (
        message.get("external_reply", {}).get("origin", {}).get("sender_user", {}).get("id")
        == me.id
    ):
        return Quoted(None)
    quoted = message.get("reply_to_message")
    if (
        not quoted
        or quoted.get("from", {}).get("id", me.id) != me.id
        or "forum_topic_created" in quoted
    ):
        return None
    rows = quoted.get("reply_markup", {}).get("inline_keyboard")
    return Quoted(int(quoted["message_id"]), unpack(rows[0][0]["callback_data"]) if rows else None)


def _version(chat: Json, message: Json, event: Event) -> tuple[str, str] | None:
    content = event.now if isinstance(event, Edited) else event
    if not isinstance(content, Said | Command):
        return None
    file = content.file if isinstance(content, Said) else None
    words = content.text if isinstance(content, Said) else content
    return checksum((chat["id"], message["message_id"])), checksum((words, file and file.size))


def read_update(raw: Json, me: User) -> Incoming | None:
    """None for an update that means nothing to the bot."""
    kind = next((kind for kind in WANTED if kind in raw), "")
    body = raw.get(kind, {})
    message, user = body.get("message", body), body.get("from", {})
    chat = message.get("chat")
    if not chat or chat["type"] == "channel" or not (event := _event(kind, body, me)):
        return None
    # A plain group's replies have a thread id too, which must not be sent back.
    topic = message.get("is_topic_message") and int(message["message_thread_id"])
    # Ids can be used anew, and Telegram may give a file another id when it repeats an update.
    mark = checksum([kind, chat["id"], *(body.get(key) for key in ("text", "caption", "data"))])
    return Incoming(
        reply_to=address("telegram", int(chat["id"]), topic),
        event=event,
        private=chat["type"] == "private",
        sender=name_of(body.get("sender_chat") or user),  # an anonymous admin writes as the group
        user="" if "sender_chat" in body else str(user.get("id", "")),
        title=label(chat.get("title")),
        language_code=user.get("language_code"),
        quoted=_quoted(body, me),
        quote=cleaned(body.get("quote", {}).get("text", "")),
        message_id=message.get("message_id"),
        key=(raw["update_id"], mark),
        version=_version(chat, message, event),
    )
