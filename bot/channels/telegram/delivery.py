"""One outbox item as calls to Telegram."""

import asyncio
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from telegram import Bot, InputFile, InputMediaDocument
from telegram.error import BadRequest, ChatMigrated, TelegramError

from bot.app import App
from bot.channels import outgoing_files
from bot.channels.telegram.client import call
from bot.channels.telegram.text import MAX_CAPTION, MAX_MESSAGE, as_html, clipped, fits, pieces
from bot.chat.staff.card import render as render_card
from bot.messaging.actions import pack
from bot.messaging.addresses import parts
from bot.messaging.messages import (
    Card,
    Download,
    Export,
    File,
    Keyboard,
    Message,
    OfferPdf,
    Pdf,
    PricedList,
    Retraction,
    Screen,
)
from bot.records.attachment import Attachment
from locales.translator import translator
from storage import posts
from storage.database import Connection
from storage.outbox import Item
from storage.posts import Post
from tariffs.problems import Problem

_CARD_FOOTER = 200
_LIFTABLE = re.compile(
    r"rights|topic_closed|chat_\w*(forbidden|restricted|required)", re.IGNORECASE
)


@dataclass(frozen=True, slots=True)
class Call:
    """A new message, unless it `replaces` one."""

    method: str
    parameters: dict[str, Any]
    role: posts.Role | None = None
    """How the message is recorded, if it is about inquiries."""
    lists: Sequence[int] = ()
    entry: int | None = None
    replaces: int | None = None

    @property
    def is_file(self) -> bool:
        return self.method != "sendMessage"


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
    return [
        Call("sendMessage", t, role, screen.lists, screen.entry, screen.replaces) for t in texts
    ]


def _file(message: File, made: outgoing_files.Made | None, card: int | None) -> list[Call]:
    """What does not fit into the caption follows as a text."""
    kind, caption, rest = message.file.kind, message.caption, ""
    content: object = message.file.file_id
    if made:  # aiohttp streams the content, and closes it
        name = re.sub(r"[^\w. -]", "_", made.name)
        kind, content = "document", InputFile(made.content, name, read_file_handle=False)
    if kind == "video_note":
        caption, rest = "", caption
    elif not fits(as_html(caption), MAX_CAPTION):
        caption, rest = clipped(caption.partition("\n")[0], MAX_CAPTION // 2), caption
    given = {kind: content, "reply_markup": _keyboard(message.buttons)} | _under(card)
    if caption:
        given |= {"caption": as_html(caption), "parse_mode": "HTML"}
    method, lists = "send" + kind.title().replace("_", ""), made.lists if made else ()
    text = Screen(text=rest, entry=message.entry, buttons=message.buttons)
    more = _texts(text, message.role, card) if rest else []
    return [Call(method, given, "list" if lists else message.role, lists, message.entry), *more]


async def _priced(app: App, bot: Bot, wanted: PricedList) -> list[Call]:
    try:
        made = await asyncio.to_thread(
            outgoing_files.priced_list, app, wanted, await fetch(bot, wanted.file)
        )
    except Problem as problem:
        return _texts(Screen(warning=translator(wanted.language).write(problem)), None, None)
    return _file(File(file=wanted.file, caption=made.caption), made, None)


async def prepare(app: App, bot: Bot, db: Connection, item: Item, message: Message) -> list[Call]:
    """No calls if there is nothing to send any more."""
    card = await posts.card(db, item.recipient, item.inquiry_id) if item.inquiry_id else None
    match message:
        case Screen(role=role):
            recorded = role if role != "alert" and role != "greeting" else None
            return _texts(message, recorded, card if message.under_card else None)
        case Card(anew=anew):
            catalogue = app.tariffs.catalogue
            if screen := await render_card(db, catalogue, item.chat, item.inquiry_id, app.today):
                text = clipped(screen.text, MAX_MESSAGE - _CARD_FOOTER)
                in_one = {"text": text, "replaces": None if anew else card}
                return _texts(screen.model_copy(update=in_one), "card", None)
        case Pdf() | OfferPdf() | Download() | Export() if made := await outgoing_files.make(
            app, db, item, message
        ):
            buttons = message.buttons if isinstance(message, Pdf) else []
            file = Attachment(file_id="", kind="document")
            return _file(File(file=file, caption=made.caption, buttons=buttons), made, card)
        case PricedList():
            return await _priced(app, bot, message)
        case File():
            return _file(message, await outgoing_files.local_file(db, message.file), card)
    return []


async def make(bot: Bot, item: Item, one: Call) -> list[Post]:
    """Raises what the library does."""
    _, chat_id, topic = parts(item.recipient)
    given, sent = one.parameters | {"chat_id": chat_id}, None
    if one.replaces:
        try:
            sent = await call(bot, "editMessageText", given | {"message_id": one.replaces})
        except BadRequest as error:
            if "not modified" in error.message:
                return []
            # The old message is gone or cannot be edited: a new one takes its place.
    sent = sent or await call(bot, one.method, given | {"message_thread_id": topic or None})
    place = item.chat, item.recipient, int(sent["message_id"])
    about = [item.inquiry_id] if item.inquiry_id else one.lists
    return [Post(*place, i, one.role, one.is_file, one.entry) for i in about if one.role]


async def retract(bot: Bot, item: Item, message: Retraction) -> bool:
    """False if it stays. A bot deletes for 48 hours only, but edits for ever, most files too."""
    place = {"chat_id": parts(item.chat)[1], "message_id": message.message_id}
    text = message.text or "–"
    ways: list[tuple[str, dict[str, Any]]] = [("editMessageText", {"text": text})]
    if message.is_file:
        blank = InputMediaDocument(text.encode(), caption=text, filename="-.txt", parse_mode=None)
        ways = [("deleteMessage", {}), ("editMessageMedia", {"media": blank})]
        ways.append(("editMessageCaption", {"caption": text}))  # a voice message keeps its sound
    for method, given in ways:
        try:
            await call(bot, method, place | given)
            return method != "editMessageCaption"
        except ChatMigrated:
            pass  # its id would name another message in the new chat
        except BadRequest as error:
            if re.search(r"not modified|message to \w+ not found", error.message, re.IGNORECASE):
                return True
            if can_be_lifted(error) and method != "deleteMessage":
                raise
    return False


async def fetch(bot: Bot, file: Attachment) -> bytes:
    """Telegram hands out 20 MB at most."""
    return bytes(await (await bot.get_file(file.file_id)).download_as_bytearray())


def can_be_lifted(error: TelegramError) -> bool:
    return bool(_LIFTABLE.search(error.message))
