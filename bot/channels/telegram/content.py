"""A message's content: each field and entity is carried over, marked, or refused aloud."""

import re
from dataclasses import replace
from typing import Any, get_args

from bot.messaging.actions import Command
from bot.messaging.incoming import Contact, Said, Typed, Unusable, Upload, read_text
from bot.messaging.markup import STYLES, clipped, lines
from bot.records.attachment import Attachment, Kind
from bot.records.times import swiss_time
from locales.folding import cleaned, visible

Json = dict[str, Any]

# Telegram's own notes on a chat. Any other content, also one that is yet to come, is refused aloud.
_SERVICE = re.compile(
    r"(new|left|delete)_chat_|\w+_created$|chat_(owner|background)_|(general_)?forum_topic_"
    r"|video_chat_|suggested_post_(?!info)|poll_option_|checklist_tasks_|\w+_(changed|payment)$"
    r"|pinned_message|boost_added|(unique_)?gift|giveaway_completed|write_access_allowed"
    r"|connected_website|proximity_alert"
)
_MAP = "https://www.openstreetmap.org/?mlat={latitude:.6f}&mlon={longitude:.6f}"
_QUOTE_LENGTH = 1024


def label(*parts: str | None) -> str:
    return clipped(" ".join(cleaned(" ".join(filter(None, parts))).split()), 80)


def name_of(who: Json) -> str:
    return label(who.get("title"), who.get("first_name"), who.get("last_name"))


def _around(entity: Json, shown: str) -> tuple[str, str]:
    """The other entities only dress up what the text says by itself."""
    match entity["type"]:
        case style if style in STYLES:
            return STYLES[style][0], STYLES[style][1]
        case "blockquote" | "expandable_blockquote":
            return "«", "»"
        case "text_link" if entity["url"].rstrip("/") != shown.rstrip("/"):
            return "", f" ({cleaned(entity['url'])})"  # spelt out, so that it shows in mails too
        case "date_time" if "unix_time" in entity:
            return "", f" ({swiss_time(entity['unix_time']):%d.%m.%Y %H:%M})"
    return "", ""


def rich(text: str, entities: list[Json], skip: int = 0) -> str:
    """Entities count UTF-16 units. The first `skip` of these are left without any."""
    units = text.encode("utf-16-le", errors="surrogatepass")

    def between(start: int, end: int) -> str:
        return visible(units[2 * start : 2 * end].decode("utf-16-le", errors="ignore"))

    marks = []
    for entity in entities:
        start, end = max(entity["offset"], skip), entity["offset"] + entity["length"]
        if (shown := between(start, end)).strip():
            before, after = _around(entity, shown)
            marks += [(start, 1, -end, before), (end, 0, -start, after)]
    parts, done = [], 0
    for at, _, _, mark in sorted(marks):
        parts += [between(done, at), mark]
        done = at
    return "".join([*parts, between(done, len(units))]).strip()


def _text(message: Json, own_name: str) -> Typed | Command | None:
    text, entities = message["text"], message.get("entities", [])
    event = read_text(text, own_name)
    if isinstance(event, Command) and event.argument:
        whole = rich(text, entities, skip=text.index(name := text.split()[0]) + len(name) + 1)
        return replace(event, argument=_with_preview(message, whole.split(maxsplit=1)[-1]))
    return (
        Typed(_with_preview(message, rich(text, entities))) if isinstance(event, Typed) else event
    )


def _with_preview(message: Json, text: str) -> str:
    """A link may live on in its preview alone."""
    link = message.get("link_preview_options", {}).get("url", "")
    return text if link.partition("://")[2].rstrip("/") in text else lines(text, cleaned(link))


def _upload(message: Json) -> Upload | None:
    if "live_photo" in message and "photo" in message["live_photo"]:
        message = {"photo": message["live_photo"]["photo"]} | message
    # An animation comes as a document too.
    if not (kind := next((k for k in reversed(get_args(Kind)) if k in message), None)):
        return None
    file = message[kind][-1] if kind == "photo" else message[kind]
    attachment = Attachment(
        file_id=file["file_id"],
        kind=kind,
        name=label(file.get("file_name")),
        mime_type=file.get("mime_type", ""),
        size=file.get("file_size", 0),
    )
    caption = rich(message.get("caption", ""), message.get("caption_entities", []))
    album = message.get("media_group_id")
    return Upload(attachment, caption, album, was_live="live_photo" in message)


def _shared(message: Json) -> Typed | None:
    if card := message.get("contact"):
        contact = Contact(name_of(card), label(card["phone_number"]))
        more = re.findall(
            r"(?im)^(?:\w+\.)?(?:TEL|EMAIL|ADR|ORG|URL|NOTE)\b[^:\n]*:(.+)",
            cleaned(card.get("vcard", "")),
        )
        digits = re.sub(r"\D", "", contact.phone)
        others = (
            " ".join(v.replace(";", " ").split()) for v in more if re.sub(r"\D", "", v) != digits
        )
        return Typed(lines(f"👤 {contact.name}", contact.phone, *others), contact)
    venue = message.get("venue", {})
    if place := message.get("location") or venue.get("location"):
        named = ", ".join(filter(None, (label(venue.get("title")), label(venue.get("address")))))
        text = "📍 " + lines(named, _MAP.format_map(place))
        return Typed(text, "location", was_live="live_period" in place)
    return None


def _author(origin: Json) -> str:
    who = origin.get("sender_user") or origin.get("sender_chat") or origin.get("chat") or {}
    return name_of(who) or label(origin.get("sender_user_name")) or "?"


def _quote(message: Json) -> str:
    """The part that is quoted, or the sender's own message that is replied to."""
    if quote := message.get("quote"):
        return rich(quote["text"], quote.get("entities", []))
    earlier = message.get("reply_to_message", {})
    if "from" in earlier and earlier["from"]["id"] == message.get("from", {}).get("id"):
        return clipped(cleaned(earlier.get("text") or earlier.get("caption", "")), _QUOTE_LENGTH)
    return "…" if message.keys() & {"external_reply", "reply_to_story"} else ""


def read_content(message: Json, own_name: str) -> Said | Command | Unusable | None:
    """None for what is not meant for the bot."""
    if "text" in message:
        said: Said | Command | None = _text(message, own_name)
    elif not (said := _upload(message) or _shared(message)):
        if any(map(_SERVICE.match, message)):
            return None
        return Unusable(
            "sticker" if "sticker" in message else "other", message.get("media_group_id")
        )
    if not isinstance(said, Said):
        return said
    author = _author(message["forward_origin"]) if "forward_origin" in message else ""
    return replace(said, origin=message["message_id"], quote=_quote(message), forwarded_from=author)
