"""One outbox item as a call to Telegram."""

import re
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from telegram import (
    Bot,
    InlineKeyboardButton,
    InlineKeyboardMarkup,
    InputFile,
    LinkPreviewOptions,
    Message,
    ReplyParameters,
)
from telegram.error import BadRequest

from bot.app import App
from bot.channels import files
from bot.chat import markup
from bot.chat.messages import (
    Card,
    Download,
    Export,
    File,
    Keyboard,
    Pdf,
    Retraction,
    Text,
    read_message,
)
from bot.inquiries import cards
from storage import inquiries, posts
from storage.database import Connection
from storage.outbox import Item
from storage.posts import Post

_MAX_CAPTION = 1024
_NO_PREVIEW = LinkPreviewOptions(is_disabled=True)


@dataclass(frozen=True, slots=True)
class Call:
    """Ready to be made. `kind` says how the message is recorded, if it is about inquiries."""

    make: Callable[[], Awaitable[Any]]
    kind: posts.Kind | None = None
    lists: Sequence[int] = ()

    async def __call__(self, item: Item) -> list[Post]:
        sent = await self.make()
        if not self.kind or not isinstance(sent, Message):
            return []
        about = [item.inquiry_id] if item.inquiry_id else self.lists
        return [Post(item.chat_id, sent.message_id, inquiry, self.kind) for inquiry in about]


def _keyboard(buttons: Keyboard) -> InlineKeyboardMarkup | None:
    rows = [[InlineKeyboardButton(b.label, callback_data=b.data) for b in row] for row in buttons]
    return InlineKeyboardMarkup(rows) if rows else None


def _under(card: int | None) -> ReplyParameters | None:
    return ReplyParameters(card, allow_sending_without_reply=True) if card else None


class Delivery:
    def __init__(self, app: App, bot: Bot) -> None:
        self._app = app
        self._bot = bot

    async def prepare(self, db: Connection, item: Item) -> Call | None:
        """None if there is nothing to send any more."""
        app, chat_id, message = self._app, item.chat_id, read_message(item.payload)
        card = await posts.card(db, chat_id, item.inquiry_id) if item.inquiry_id else None
        match message:
            case Text():
                under = card if message.under_card else None
                send = partial(self._text, chat_id, message, message.replaces, under)
                return (
                    Call(send, "talk")
                    if message.talk
                    else Call(send, "list" if message.lists else None, message.lists)
                )
            case Card() if inquiry := await inquiries.by_id(db, item.inquiry_id):
                text = await cards.render(db, app.tariffs.catalogue, chat_id, inquiry, app.today)
                replaces = None if message.anew else card
                if text:
                    return Call(partial(self._text, chat_id, text, replaces, None), "card")
            case Pdf() | Download() | Export() if made := await files.make(app, db, item, message):
                buttons = message.buttons if isinstance(message, Pdf) else []
                return Call(
                    partial(self._upload, chat_id, made, made.caption, buttons, card), "file"
                )
            case File():
                kind: posts.Kind = "talk_file" if message.talk else "file"
                if made := await files.local_file(db, message.file):
                    return Call(
                        partial(self._upload, chat_id, made, message.caption, [], card), kind
                    )
                return Call(partial(self._forward, chat_id, message, card), kind)
            case Retraction():
                return Call(partial(self._retract, chat_id, message))
        return None

    async def _text(self, chat_id: int, text: Text, replaces: int | None, card: int | None) -> Any:
        content: dict[str, Any] = {
            "chat_id": chat_id,
            "text": markup.as_html(text.text),
            "parse_mode": "HTML",
            "reply_markup": _keyboard(text.buttons),
            "link_preview_options": _NO_PREVIEW,
        }
        if replaces:
            try:
                return await self._bot.edit_message_text(message_id=replaces, **content)
            except BadRequest as error:
                if "not modified" in error.message:
                    return None
                # The old message is gone or cannot be edited: a new one takes its place.
        return await self._bot.send_message(reply_parameters=_under(card), **content)

    async def _upload(
        self, chat_id: int, made: files.Made, caption: str, buttons: Keyboard, card: int | None
    ) -> Message:
        name = re.sub(r"[^\w. -]", "_", made.name)
        with made.content:
            return await self._bot.send_document(
                chat_id,
                InputFile(made.content, name, read_file_handle=False),
                caption=markup.as_plain(markup.clipped(caption, _MAX_CAPTION)) or None,
                reply_markup=_keyboard(buttons),
                reply_parameters=_under(card),
            )

    async def _forward(self, chat_id: int, message: File, card: int | None) -> Message:
        send = self._bot.send_photo if message.file.kind == "photo" else self._bot.send_document
        return await send(
            chat_id,
            message.file.file_id,
            caption=markup.as_html(markup.clipped(message.caption, _MAX_CAPTION)),
            parse_mode="HTML",
            reply_parameters=_under(card),
        )

    async def _retract(self, chat_id: int, message: Retraction) -> None:
        """Telegram lets a bot delete for 48 hours only; staff are asked to remove what is older."""
        try:
            if message.text:
                await self._bot.edit_message_text(message.text, chat_id, message.message_id)
            else:
                await self._bot.delete_message(chat_id, message.message_id)
        except BadRequest:
            return
