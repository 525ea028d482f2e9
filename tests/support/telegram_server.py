"""A strict Bot API server on loopback. The real library talks to it over HTTP."""

import asyncio
import json
import time
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count

from aiohttp import web

from bot.channels.commands import TABLE
from tests.support import telegram_rules as rules
from tests.support.telegram_rules import Refusal, bad

TOKEN = "123456:made-up-token-for-the-loopback-server"
BOT = {"id": 123456, "is_bot": True, "first_name": "Fernwärme", "username": "muster_waerme_bot"}
_JSON = ("reply_markup", "reply_parameters", "commands", "scope", "allowed_updates", "media")
_LINKS = "www.openstreetmap.org/", "energiefranken.ch", "www.housing-stat.ch/", "map.geo.admin.ch/"
_COMMANDS = {f"/{command.name}" for command in TABLE}


def chat_json(chat_id):
    if chat_id > 0:
        return {"id": chat_id, "type": "private"}
    return {
        "id": chat_id,
        "type": "group" if chat_id > -1000 else "supergroup",
        "title": "Team Fernwärme",
    }


@dataclass
class Shown:
    """A message of the bot's, as it now stands in its chat."""

    chat_id: int
    id: int
    text: str
    keyboard: list
    file: str | None = None
    content: bytes | None = None
    under: int | None = None
    message_thread_id: str | None = None
    kind: str = "text"
    entities: list = field(default_factory=list)
    sent_on: float = 0
    edits: int = 0
    deleted: bool = False
    at: float = field(default_factory=time.perf_counter)

    @property
    def buttons(self):
        return {button["text"]: button["callback_data"] for row in self.keyboard for button in row}

    @property
    def unfolded(self):
        """What stands open."""
        folded = [part for kind, part in self.entities if kind == "ExpandableBlockQuote"]
        return self.text.removesuffix("".join(folded).replace("\u2060", "")).strip()

    def json(self):
        body = {"message_id": self.id, "date": int(time.time()), "from": BOT}
        body |= {"chat": chat_json(self.chat_id), "caption" if self.file else "text": self.text}
        if self.message_thread_id:
            body |= {"is_topic_message": True, "message_thread_id": int(self.message_thread_id)}
        return body | (
            {"reply_markup": {"inline_keyboard": self.keyboard}} if self.keyboard else {}
        )


class TelegramServer:
    def __init__(self, round_trip=0, limits=False):
        self.round_trip = round_trip
        self.limits = rules.RateLimits() if limits else None
        self.token = TOKEN
        self.pending = []
        self.chats = defaultdict(list)
        self.toasts = {}
        self.menus = {}
        self.webhook = None
        self.blocked = set()
        self.moved = {}
        self.topics = defaultdict(dict)
        """By chat, whether each of its topics is open."""
        self.forbidden = defaultdict(set)
        """By chat, the kinds of message that the bot may not send: text, document, …"""
        self.webhook_error = None
        self.hours_ahead = 0
        self.surprises = []
        """Commands and links that Telegram finds in the bot's texts, and that nobody has meant."""
        self._typed = []
        self.files, self.contents = {}, {}
        self.too_big = set()
        self.calls = Counter()
        self.refusals = []
        self.fault = None
        """Called with method and parameters; may raise a Refusal, or return a response."""
        self.update_ids = count(1000)
        self.message_ids = count(1)
        self._arrived = asyncio.Event()
        self._shown = defaultdict(asyncio.Event)
        self._poll = None

    async def __aenter__(self):
        application = web.Application(client_max_size=50 * 1024 * 1024)
        application.router.add_post("/bot{token}/{method}", self._handle)
        application.router.add_get("/file/bot{token}/{file_id}", self._download)
        self._runner = web.AppRunner(
            application, access_log=None, shutdown_timeout=0.1, handler_cancellation=True
        )
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", 0, backlog=1024).start()
        self.url = f"http://127.0.0.1:{self._runner.addresses[0][1]}"
        return self

    async def __aexit__(self, *_):
        await self._runner.cleanup()

    def push(self, **content):
        update = {"update_id": next(self.update_ids), **content}
        message = content.get("message") or content.get("edited_message")
        if isinstance(message, dict) and isinstance(message.get("chat"), dict):
            self._typed.append(str(message))
            if not rules.reaches_the_bot(message, BOT, bool(self.chats[message["chat"]["id"]])):
                return update
        self.pending.append(update)
        self._arrived.set()
        return update

    async def message_after(self, chat_id, known):
        """Wait until the chat has more than `known` messages."""
        while len(self.chats[chat_id]) <= known:
            self._shown[chat_id].clear()
            await self._shown[chat_id].wait()
        return self.chats[chat_id][known]

    async def _handle(self, request):
        method, given = request.match_info["method"], dict(await request.post())
        self.calls[method] += 1
        await asyncio.sleep(self.round_trip / 2)
        try:
            if request.match_info["token"] != self.token:
                raise Refusal(401, "Unauthorized")
            if self.fault and (response := self.fault(method, given)) is not None:
                return await response if asyncio.iscoroutine(response) else response
            attached = {
                n: given.pop(n) for n in list(given) if f"attach://{n}" in given.get("media", "")
            }
            rules.check_parameters(method, given)
            given |= {"attached": attached} if attached else {}
            given |= {name: json.loads(given[name]) for name in _JSON if name in given}
            kind = rules.FILES.get(method)
            result = (partial(self._send_file, kind) if kind else getattr(self, f"_{method}"))(
                **given
            )
            body = {"ok": True, "result": await result if method == "getUpdates" else result}
        except Refusal as refusal:
            body = refusal.body
            self.refusals.append((method, body["description"]))
        await asyncio.sleep(self.round_trip / 2)
        return web.json_response(body, status=body.get("error_code", 200))

    async def _getUpdates(self, offset=None, timeout=0, limit=100, allowed_updates=None):
        if self.webhook:
            raise Refusal(409, "Conflict: can't use getUpdates method while webhook is active")
        mine = self._poll = object()
        if offset:
            self.pending = [u for u in self.pending if u["update_id"] >= int(offset)]
        if not self.pending:
            self._arrived.clear()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._arrived.wait(), float(timeout))
        if self._poll is not mine:
            raise Refusal(409, "Conflict: terminated by other getUpdates request")
        return self.pending[: int(limit)]

    def _getMe(self):
        return BOT

    def _deleteWebhook(self, drop_pending_updates=None):
        self.webhook = None
        return True

    def _setWebhook(self, url, secret_token=None, **_):
        if not url.startswith("https://"):
            raise bad("bad webhook: An HTTPS URL must be provided for webhook")
        self.webhook = (url, secret_token)
        return True

    def _getWebhookInfo(self):
        info = {"url": self.webhook[0] if self.webhook else "", "pending_update_count": 0}
        if self.webhook_error:
            error = {"last_error_date": int(time.time()), "last_error_message": self.webhook_error}
            info |= error | {"pending_update_count": 3}
        return info | {"has_custom_certificate": False}

    def _setMyCommands(self, commands, scope=None, language_code=None):
        rules.check_commands(commands)
        self.menus[scope and scope["type"], language_code] = commands
        return True

    def _answerCallbackQuery(self, callback_query_id, text="", show_alert=None):
        if self.toasts.get(callback_query_id, "") is not None:
            raise bad("query is too old and response timeout expired or query ID is invalid")
        self.toasts[callback_query_id] = rules.visible(text, None, 200)
        return True

    def _admit(self, chat_id, reply_markup=None):
        chat_id = int(chat_id)
        if chat_id in self.blocked:
            raise Refusal(403, "Forbidden: bot was blocked by the user")
        if reply_markup:
            rules.check_keyboard(reply_markup)
        if self.limits:
            self.limits.admit(chat_id)
        return chat_id, reply_markup["inline_keyboard"] if reply_markup else []

    def _read(self, text, parse_mode, limit):
        text, entities = rules.parsed(text, parse_mode, limit)
        for kind, part in entities:
            ours = part in _COMMANDS or part.removeprefix("https://").startswith(_LINKS)
            if kind in ("BotCommand", "Url") and not (ours or any(part in t for t in self._typed)):
                self.surprises.append(part)
        return text.replace("\u2060", ""), entities

    def _show(self, chat_id, read, kind, reply_markup=None, reply_parameters=None, **more):
        chat_id, keyboard = self._admit(chat_id, reply_markup)
        if chat_id in self.moved:  # its old messages can still be edited
            why = "group chat was upgraded to a supergroup chat"
            raise bad(why, migrate_to_chat_id=self.moved[chat_id])
        if topic := more.get("message_thread_id"):
            if int(topic) not in self.topics[chat_id]:
                raise bad("message thread not found")
            if not self.topics[chat_id][int(topic)]:
                raise bad("TOPIC_CLOSED")
        if kind in self.forbidden[chat_id]:
            raise bad(f"not enough rights to send {kind} messages to the chat")
        more |= {"under": reply_parameters and reply_parameters["message_id"], "kind": kind}
        shown = Shown(chat_id, next(self.message_ids), read[0], keyboard, entities=read[1], **more)
        shown.sent_on = self.hours_ahead
        self.chats[chat_id].append(shown)
        self._shown[chat_id].set()
        return shown.json()

    def _sendMessage(self, chat_id, text, parse_mode=None, link_preview_options=None, **rest):
        if not (read := self._read(text, parse_mode, 4096))[0]:
            raise bad("message text is empty")
        return self._show(chat_id, read, "text", **rest)

    def _send_file(self, kind, chat_id, caption="", parse_mode=None, **rest):
        read, file = self._read(caption, parse_mode, 1024), rest.pop(kind)
        if isinstance(file, str):
            if self.files.get(file) != kind:
                raise bad("wrong file identifier/HTTP URL specified")
            return self._show(chat_id, read, kind, file=file, **rest)
        if not (content := file.file.read()):
            raise bad("file must be non-empty")
        return self._show(chat_id, read, kind, file=file.filename, content=content, **rest)

    def _find(self, chat_id, message_id, action):
        for shown in reversed(self.chats[int(chat_id)]):
            if shown.id == int(message_id) and not shown.deleted:
                return shown
        raise bad(f"message to {action} not found")

    def _getFile(self, file_id):
        if file_id in self.too_big:
            raise bad("file is too big")
        return {"file_id": file_id, "file_unique_id": "u", "file_path": file_id}

    async def _download(self, request):
        name = request.match_info["file_id"]
        return web.Response(body=self.contents.get(name) or b"%PDF- " + name.encode())

    def _editMessageText(self, chat_id, message_id, text, parse_mode=None, reply_markup=None, **_):
        chat_id, keyboard = self._admit(chat_id, reply_markup)
        shown, (text, entities) = (
            self._find(chat_id, message_id, "edit"),
            self._read(text, parse_mode, 4096),
        )
        if shown.file:
            raise bad("there is no text in the message to edit")
        if (shown.text, shown.keyboard) == (text, keyboard):
            raise bad("message is not modified")
        shown.text, shown.entities, shown.keyboard = text, entities, keyboard
        shown.edits += 1
        return shown.json()

    def _editMessageMedia(self, chat_id, message_id, media, attached):
        shown = self._find(self._admit(chat_id)[0], message_id, "edit")
        if shown.kind in ("voice", "video_note"):
            raise bad("message media can't be edited")
        file = attached[media["media"].removeprefix("attach://")]
        shown.kind, shown.file, shown.content = media["type"], file.filename, file.file.read()
        return self._editMessageCaption(chat_id, message_id, media.get("caption", ""))

    def _editMessageCaption(self, chat_id, message_id, caption=""):
        shown = self._find(chat_id, message_id, "edit")
        if shown.kind in ("text", "video_note"):
            raise bad("there is no caption in the message to edit")
        shown.text, shown.keyboard = rules.visible(caption, None, 1024), []
        return shown.json()

    def _deleteMessage(self, chat_id, message_id):
        shown = self._find(chat_id, message_id, "delete")
        if self.hours_ahead - shown.sent_on > 48:
            raise bad("message can't be deleted")
        shown.deleted = True
        return True
