"""Reads what a Telegram message contains: text, styles, files, contacts and places.

Nothing is dropped in silence. Each part is carried over, or marked, or its sender is told that it
cannot be used.
"""

import re
from dataclasses import replace
from typing import Any, NamedTuple, get_args

from bot.messaging.actions import Command
from bot.messaging.incoming import Contact, Said, Typed, Unusable, Upload, read_text
from bot.messaging.markup import STYLES, clipped, lines
from bot.records.attachment import Attachment, Kind
from bot.records.times import swiss_time
from locales.folding import cleaned, visible

Json = dict[str, Any]

# The fields of Telegram's own notes on a chat, which are ignored. Any other unknown content, even a
# kind that Telegram adds later, gets an answer that it cannot be used.
_SERVICE = re.compile(
    r"(new|left|delete)_chat_|\w+_created$|chat_(owner|background)_|(general_)?forum_topic_"
    r"|video_chat_|suggested_post_(?!info)|poll_option_|checklist_tasks_|\w+_(changed|payment)$"
    r"|pinned_message|boost_added|(unique_)?gift|giveaway_completed|write_access_allowed"
    r"|connected_website|proximity_alert"
)
_VCARD_DETAIL = re.compile(r"(?im)^(?:\w+\.)?(?:TEL|EMAIL|ADR|ORG|URL|NOTE)\b[^:\n]*:(.+)")
_MAP = "https://www.openstreetmap.org/?mlat={latitude:.6f}&mlon={longitude:.6f}"
_LONGEST_LABEL = 80
_LONGEST_QUOTE = 1024


def read_content(message: Json, own_name: str) -> Said | Command | Unusable | None:
    """Return what a message says, or None if it is a service note or for another bot."""
    said: Said | Command | None
    if "text" in message:
        said = _text(message, own_name)
    else:
        said = _upload(message) or _contact(message) or _location(message)
        if not said:
            return _unusable(message)
    if not isinstance(said, Said):
        return said
    author = _author(message["forward_origin"]) if "forward_origin" in message else ""
    return replace(said, origin=message["message_id"], quote=_quote(message), forwarded_from=author)


def _unusable(message: Json) -> Unusable | None:
    if any(_SERVICE.match(field) for field in message):
        return None
    album = message.get("media_group_id")
    return Unusable("sticker" if "sticker" in message else "other", album)


def label(*parts: str | None) -> str:
    """Join the parts of a name or title into one short, clean line."""
    words = cleaned(" ".join(filter(None, parts))).split()
    return clipped(" ".join(words), _LONGEST_LABEL)


def name_of(who: Json) -> str:
    """Return the name of a user, a contact or a chat."""
    return label(who.get("title"), who.get("first_name"), who.get("last_name"))


def _text_around(entity: Json, shown: str) -> tuple[str, str]:
    """Return what to write before and after an entity's text.

    Kinds that are not listed here only decorate what the text says by itself.
    """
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


class _Insertion(NamedTuple):
    """Something to write at one end of an entity. Sorted, these nest properly."""

    position: int
    opens: bool
    """At one position, entities are closed before others are opened."""
    nesting: int
    """The outer entity opens first, and closes last."""
    text: str


def _with_entities(text: str, entities: list[Json], skip: int = 0) -> str:
    """Write a message's entities into its text, as style marks or in words.

    Positions count UTF-16 units, as Telegram's do. The first `skip` units get no marks.
    """
    encoded = text.encode("utf-16-le", errors="surrogatepass")

    def between(start: int, end: int) -> str:
        return visible(encoded[2 * start : 2 * end].decode("utf-16-le", errors="ignore"))

    insertions = []
    for entity in entities:
        start = max(entity["offset"], skip)
        end = entity["offset"] + entity["length"]
        shown = between(start, end)
        if shown.strip():
            before, after = _text_around(entity, shown)
            insertions.append(_Insertion(start, opens=True, nesting=-end, text=before))
            insertions.append(_Insertion(end, opens=False, nesting=-start, text=after))
    parts = []
    position = 0
    for insertion in sorted(insertions):
        parts += [between(position, insertion.position), insertion.text]
        position = insertion.position
    parts.append(between(position, len(encoded)))
    return "".join(parts).strip()


def _text(message: Json, own_name: str) -> Typed | Command | None:
    text = message["text"]
    entities = message.get("entities", [])
    event = read_text(text, own_name)
    if isinstance(event, Typed):
        return Typed(_with_preview_link(message, _with_entities(text, entities)))
    if isinstance(event, Command) and event.argument:
        name = text.split()[0]
        argument_start = text.index(name) + len(name) + 1
        argument = _with_entities(text, entities, skip=argument_start).split(maxsplit=1)[-1]
        return replace(event, argument=_with_preview_link(message, argument))
    return event


def _with_preview_link(message: Json, text: str) -> str:
    """Add the link of the message's preview, if its sender has deleted it from the text."""
    link = message.get("link_preview_options", {}).get("url", "")
    without_scheme = link.partition("://")[2].rstrip("/")
    return text if without_scheme in text else lines(text, cleaned(link))


def _upload(message: Json) -> Upload | None:
    if "live_photo" in message and "photo" in message["live_photo"]:
        message = {"photo": message["live_photo"]["photo"]} | message
    kinds = [kind for kind in get_args(Kind) if kind in message]
    if not kinds:
        return None
    kind = kinds[-1]  # an animation comes as a document too, and is listed after it
    file = message[kind][-1] if kind == "photo" else message[kind]  # a photo's largest size
    attachment = Attachment(
        file_id=file["file_id"],
        kind=kind,
        name=label(file.get("file_name")),
        mime_type=file.get("mime_type", ""),
        size=file.get("file_size", 0),
    )
    caption = _with_entities(message.get("caption", ""), message.get("caption_entities", []))
    album = message.get("media_group_id")
    return Upload(attachment, caption, album, was_live="live_photo" in message)


def _contact(message: Json) -> Typed | None:
    """Describe a shared contact in words, with the further details of its vCard."""
    card = message.get("contact")
    if not card:
        return None
    contact = Contact(name_of(card), label(card["phone_number"]))
    details = [
        " ".join(detail.replace(";", " ").split())
        for detail in _VCARD_DETAIL.findall(cleaned(card.get("vcard", "")))
        if _digits(detail) != _digits(contact.phone)
    ]
    return Typed(lines(f"👤 {contact.name}", contact.phone, *details), contact)


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text)


def _location(message: Json) -> Typed | None:
    """Describe a shared place in words, with a link to a map."""
    venue = message.get("venue", {})
    place = message.get("location") or venue.get("location")
    if not place:
        return None
    name = ", ".join(filter(None, (label(venue.get("title")), label(venue.get("address")))))
    text = "📍 " + lines(name, _MAP.format_map(place))
    return Typed(text, "location", was_live="live_period" in place)


def _author(origin: Json) -> str:
    """Return who first wrote a forwarded message."""
    who = origin.get("sender_user") or origin.get("sender_chat") or origin.get("chat") or {}
    return name_of(who) or label(origin.get("sender_user_name")) or "?"


def _quote(message: Json) -> str:
    """Return the text that a message refers to.

    That is the part which it quotes, or else the sender's own message that it replies to. A reply
    to something outside this chat gives an ellipsis.
    """
    if quote := message.get("quote"):
        return _with_entities(quote["text"], quote.get("entities", []))
    earlier = message.get("reply_to_message", {})
    if "from" in earlier and earlier["from"]["id"] == message.get("from", {}).get("id"):
        return clipped(cleaned(earlier.get("text") or earlier.get("caption", "")), _LONGEST_QUOTE)
    if "external_reply" in message or "reply_to_story" in message:
        return "…"
    return ""
