"""What Telegram refuses, and what it makes of a text. Its own parser, tdjson, runs offline."""

import json
import re
import time
from collections import defaultdict, deque

import tdjson

_MESSAGE = "parse_mode reply_markup"
_NEW = f"{_MESSAGE} reply_parameters message_thread_id"
FILES = {
    "send" + kind.title().replace("_", ""): kind
    for kind in ("document", "photo", "video", "animation", "voice", "audio", "video_note")
}
# method: (required, optional)
PARAMETERS = {
    "getMe": ("", ""),
    "getUpdates": ("", "offset limit timeout allowed_updates"),
    "deleteWebhook": ("", "drop_pending_updates"),
    "setWebhook": ("url", "secret_token allowed_updates max_connections"),
    "setMyCommands": ("commands", "scope language_code"),
    "sendMessage": ("chat_id text", f"{_NEW} link_preview_options"),
    "editMessageText": ("chat_id message_id text", f"{_MESSAGE} link_preview_options"),
    "getFile": ("file_id", ""),
    "getWebhookInfo": ("", ""),
    **{method: (f"chat_id {kind}", f"{_NEW} caption") for method, kind in FILES.items()},
    "sendVideoNote": ("chat_id video_note", "reply_markup reply_parameters message_thread_id"),
    "editMessageMedia": ("chat_id message_id media", ""),
    "editMessageCaption": ("chat_id message_id", "caption"),
    "deleteMessage": ("chat_id message_id", ""),
    "answerCallbackQuery": ("callback_query_id", "text show_alert"),
}


class Refusal(Exception):
    def __init__(self, code, description, **parameters):
        self.code = code
        self.body = {"ok": False, "error_code": code, "description": description}
        if parameters:
            self.body["parameters"] = parameters


def bad(why, **parameters):
    return Refusal(400, f"Bad Request: {why}", **parameters)


def too_many(seconds):
    return Refusal(429, f"Too Many Requests: retry after {seconds}", retry_after=seconds)


def check_parameters(method, given):
    if method not in PARAMETERS:
        raise Refusal(404, "Not Found")
    required, optional = (set(names.split()) for names in PARAMETERS[method])
    if wrong := (required - given.keys()) | (given.keys() - required - optional):
        raise bad(f"missing or unknown parameters {sorted(wrong)}")


def _td(request, **fields):
    return json.loads(tdjson.td_execute(json.dumps({"@type": request, **fields}).encode()))


_td("setLogVerbosityLevel", new_verbosity_level=0)


def _spans(text, entities):
    units = text.encode("utf-16-le")
    for entity in entities:
        part = units[2 * entity["offset"] : 2 * (entity["offset"] + entity["length"])]
        yield entity["type"]["@type"].removeprefix("textEntityType"), part.decode("utf-16-le")


def parsed(text, parse_mode, limit):
    """The text as its reader sees it, and the kind and text of each of its entities."""
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise bad("control characters in the text")
    entities = []
    if parse_mode == "HTML":
        result = _td("parseTextEntities", text=text, parse_mode={"@type": "textParseModeHTML"})
        if result["@type"] == "error":
            raise bad(result["message"])
        text, entities = result["text"], result["entities"]
    elif parse_mode:
        raise bad("unsupported parse_mode")
    if len(text.encode("utf-16-le")) // 2 > limit:
        raise bad("message is too long")
    entities += _td("getTextEntities", text=text)["entities"]
    return text.strip(), list(_spans(text, entities))


def visible(text, parse_mode, limit):
    """Word joiners take no room, so nobody sees them."""
    return parsed(text, parse_mode, limit)[0].replace("\u2060", "")


def reaches_the_bot(message, bot, posted_last):
    """With group privacy on."""
    command = re.match(r"/\w+(?:@(\w+))?", message.get("text", ""))
    replied = message.get("reply_to_message", {}).get("from")
    replied = replied or message.get("external_reply", {}).get("origin", {}).get("sender_user")
    return (
        message["chat"]["type"] == "private"
        or any(key.startswith(("migrate_", "forum_topic_")) for key in message)
        or replied == bot
        or bool(command and (command[1] == bot["username"] if command[1] else posted_last))
    )


def check_keyboard(markup):
    buttons = [button for row in markup["inline_keyboard"] for button in row]
    if len(buttons) > 100 or any(not 0 < len(row) <= 8 for row in markup["inline_keyboard"]):
        raise bad("reply markup is too long")
    for button in buttons:
        if not button["text"] or not 1 <= len(button["callback_data"].encode()) <= 64:
            raise bad("BUTTON_DATA_INVALID")


def check_commands(commands):
    for command in commands:
        if not re.fullmatch(r"[a-z0-9_]{1,32}", command["command"]):
            raise bad("BOT_COMMAND_INVALID")
        if not 1 <= len(command["description"]) <= 256:
            raise bad("BOT_COMMAND_DESCRIPTION_INVALID")


class RateLimits:
    """30 a second in all, 20 a minute in a group, and 1 a second in a chat after a burst of 3."""

    def __init__(self):
        self._all = deque(maxlen=30)
        self._groups = defaultdict(lambda: deque(maxlen=20))
        self._rested = {}

    def admit(self, chat_id, now=None):
        now = time.monotonic() if now is None else now
        windows = [(self._all, 1)] + ([(self._groups[chat_id], 60)] if chat_id < 0 else [])
        rested = max(self._rested.get(chat_id, now), now)
        if rested - now > 2.05 or any(len(w) == w.maxlen and now - w[0] < s for w, s in windows):
            raise too_many(1)
        self._rested[chat_id] = rested + 1
        for window, _ in windows:
            window.append(now)
