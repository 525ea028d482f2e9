"""Turns Telegram's updates into the bot's own events."""

from telegram import User

from bot.channels.telegram.content import Json, label, name_of, read_content
from bot.messaging.actions import Command, unpack
from bot.messaging.addresses import Address, address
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

WANTED_KINDS = ("message", "edited_message", "callback_query", "my_chat_member")


def read_update(raw: Json, me: User) -> Incoming | None:
    """Return what an update says, or None if it means nothing to the bot."""
    kind = next((kind for kind in WANTED_KINDS if kind in raw), "")
    body = raw.get(kind, {})
    message = body.get("message", body)  # a tap holds the message whose button was tapped
    chat = message.get("chat")
    if not chat or chat["type"] == "channel":
        return None
    event = _event(kind, body, me)
    if not event:
        return None
    user = body.get("from", {})
    return Incoming(
        reply_to=_reply_address(chat, message),
        event=event,
        private=chat["type"] == "private",
        sender=name_of(body.get("sender_chat") or user),  # an anonymous admin writes as the group
        user="" if "sender_chat" in body else str(user.get("id", "")),
        title=label(chat.get("title")),
        language_code=user.get("language_code"),
        quoted=_quoted(body, me),
        quote=cleaned(body.get("quote", {}).get("text", "")),
        message_id=message.get("message_id"),
        key=(raw["update_id"], _mark(kind, chat, body)),
        version=_version(chat, message, event),
    )


def _event(kind: str, body: Json, me: User) -> Event | None:
    if kind == "callback_query":
        return Tap(unpack(cleaned(body.get("data", ""))))
    if kind == "my_chat_member":
        member = body["new_chat_member"]
        is_present = member["status"] not in ("kicked", "left") and member.get("is_member", True)
        return Membership(is_present)
    if "migrate_from_chat_id" in body or "migrate_to_chat_id" in body:
        return _relocation(body)
    content = read_content(body, me.username or "")
    if kind == "message":
        return content
    is_live_location = "location" in body  # it reports each move as an edit
    if isinstance(content, Said | Command) and not is_live_location:
        return Edited(content, int(body["message_id"]))
    return None


def _relocation(message: Json) -> Relocation:
    """Read a group's change into a supergroup. Each of the two chats reports the other's id."""
    own_id = message["chat"]["id"]
    old_id = int(message.get("migrate_from_chat_id", own_id))
    new_id = int(message.get("migrate_to_chat_id", own_id))
    return Relocation(address("telegram", old_id), address("telegram", new_id))


def _reply_address(chat: Json, message: Json) -> Address:
    # Replies in a group without topics have a thread id too, which must not be sent back.
    topic = int(message["message_thread_id"]) if message.get("is_topic_message") else None
    return address("telegram", int(chat["id"]), topic)


def _quoted(message: Json, me: User) -> Quoted | None:
    """Return the bot's own message that this one replies to, if there is one."""
    origin_elsewhere = message.get("external_reply", {}).get("origin", {})
    if origin_elsewhere.get("sender_user", {}).get("id") == me.id:
        return Quoted(None)
    quoted = message.get("reply_to_message")
    # Each message in a topic comes as a reply to the topic's creation, unless it is a real reply.
    if not quoted or "forum_topic_created" in quoted:
        return None
    if quoted.get("from", {}).get("id", me.id) != me.id:
        return None
    keyboard = quoted.get("reply_markup", {}).get("inline_keyboard")
    first_action = unpack(keyboard[0][0]["callback_data"]) if keyboard else None
    return Quoted(int(quoted["message_id"]), first_action)


def _mark(kind: str, chat: Json, body: Json) -> str:
    """Return the checksum that tells a repeated update from a new one with the same id.

    It leaves files out, because Telegram may give a file another id when it repeats an update.
    """
    return checksum([kind, chat["id"], body.get("text"), body.get("caption"), body.get("data")])


def _version(chat: Json, message: Json, event: Event) -> tuple[str, str] | None:
    """Return checksums of which message this is and of what it says, to recognise a real edit."""
    content = event.now if isinstance(event, Edited) else event
    if not isinstance(content, Said | Command):
        return None
    identity = checksum((chat["id"], message["message_id"]))
    if isinstance(content, Command):
        return identity, checksum((content, None))
    file_size = content.file.size if content.file else None
    return identity, checksum((content.text, file_size))
