"""One outbox item as calls to Telegram."""

import re
from dataclasses import dataclass, field
from typing import Any

from telegram import Bot, InputFile
from telegram.error import BadRequest

from bot.app import App
from bot.channels import files
from bot.channels.telegram.client import call
from bot.channels.telegram.text import MAX_CAPTION, MAX_MESSAGE, as_html, clipped, pieces
from bot.chat.actions import pack
from bot.chat.addresses import parts
from bot.chat.messages import (
    Card,
    Download,
    Export,
    File,
    Keyboard,
    Pdf,
    Retraction,
    Screen,
    read_message,
)
from bot.inquiries import cards
from storage import posts
from storage.database import Connection
from storage.outbox import Item
from storage.posts import Post

_CARD_FOOTER = 200


@dataclass(frozen=True, slots=True)
class Call:
    method: str
    parameters: dict[str, Any]
    role: posts.Role | None = None
    """How the message is recorded, if it is about inquiries."""
    lists: list[int] = field(default_factory=list)
    replaces: int | None = None


def _keyboard(buttons: Keyboard) -> dict[str, Any] | None:
    rows = [[{"text": b.label, "callback_data": pack(b.action)} for b in row] for row in buttons]
    return {"inline_keyboard": rows} if rows else None


def _under(card: int | None) -> dict[str, Any]:
    reply = {"message_id": card, "allow_sending_without_reply": True}
    return {"reply_parameters": reply} if card else {}


def _texts(screen: Screen, role: posts.Role | None, card: int | None) -> list[Call]:
    plain = {"parse_mode": "HTML", "link_preview_options": {"is_disabled": True}} | _under(card)
    texts = [plain | {"text": as_html(piece)} for piece in pieces(str(screen))]
    texts[-1]["reply_markup"] = _keyboard(screen.buttons)
    return [Call("sendMessage", text, role, screen.lists, screen.replaces) for text in texts]


def _file(
    file: files.Made | File, caption: str, role: posts.Role, card: int | None, buttons: Keyboard
) -> list[Call]:
    content: object
    if isinstance(file, File):
        kind, content = file.file.kind, file.file.file_id
    else:
        name = re.sub(r"[^\w. -]", "_", file.name)  # aiohttp streams the content, and closes it
        kind, content = "document", InputFile(file.content, name, read_file_handle=False)
    given = {kind: content, "reply_markup": _keyboard(buttons), "parse_mode": "HTML"} | _under(card)
    given["caption"] = as_html(clipped(caption, MAX_CAPTION)) or None
    return [Call(f"send{kind.title()}", given, role)]


async def prepare(app: App, db: Connection, item: Item) -> list[Call]:
    """No calls if there is nothing to send any more."""
    message = read_message(item.payload)
    card = await posts.card(db, item.recipient, item.inquiry_id) if item.inquiry_id else None
    match message:
        case Screen(role=role):
            return _texts(
                message, None if role == "alert" else role, card if message.under_card else None
            )
        case Card(anew=anew):
            catalogue = app.tariffs.catalogue
            if screen := await cards.render(db, catalogue, item.chat, item.inquiry_id, app.today):
                text = clipped(screen.text, MAX_MESSAGE - _CARD_FOOTER)
                in_one = {"text": text, "replaces": None if anew else card}
                return _texts(screen.model_copy(update=in_one), "card", None)
        case Pdf() | Download() | Export() if made := await files.make(app, db, item, message):
            buttons = message.buttons if isinstance(message, Pdf) else []
            return _file(made, made.caption, "paper", card, buttons)
        case File():
            file = await files.local_file(db, message.file) or message
            return _file(file, message.caption, message.role, card, [])
        case Retraction(message_id=number, text=text):
            given: dict[str, Any] = {"message_id": number, "text": text or None}
            return [Call("editMessageText" if text else "deleteMessage", given)]
    return []


async def make(bot: Bot, item: Item, one: Call) -> list[Post]:
    """Raises what the library does."""
    _, chat_id, topic = parts(item.recipient)
    given, sent = one.parameters | {"chat_id": chat_id}, None
    try:
        if one.replaces:
            sent = await call(bot, "editMessageText", given | {"message_id": one.replaces})
        elif not one.method.startswith("send"):
            await call(bot, one.method, given)
    except BadRequest as error:
        # Else the old message is gone or cannot be changed, and a new one takes its place.
        if "not modified" in error.message:
            return []
    if one.method.startswith("send") and not sent:
        sent = await call(bot, one.method, given | {"message_thread_id": topic or None})
    if not sent:
        return []
    number, is_file = int(sent["message_id"]), one.method != "sendMessage"
    about = [item.inquiry_id] if item.inquiry_id else one.lists
    return [
        Post(item.chat, item.recipient, number, i, one.role, is_file) for i in about if one.role
    ]
