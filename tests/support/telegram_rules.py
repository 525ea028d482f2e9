"""What Telegram refuses: unknown parameters, bad HTML, and whatever is too long or too fast."""

import html
import re
import time
from collections import defaultdict, deque

# method: (required, optional)
_MESSAGE = "parse_mode reply_markup"
_NEW = f"{_MESSAGE} reply_parameters message_thread_id"
PARAMETERS = {
    "getMe": ("", ""),
    "getUpdates": ("", "offset limit timeout allowed_updates"),
    "deleteWebhook": ("", "drop_pending_updates"),
    "setWebhook": ("url", "secret_token allowed_updates max_connections"),
    "setMyCommands": ("commands", "scope language_code"),
    "sendMessage": ("chat_id text", f"{_NEW} link_preview_options"),
    "editMessageText": ("chat_id message_id text", f"{_MESSAGE} link_preview_options"),
    "sendDocument": ("chat_id document", f"{_NEW} caption"),
    "sendPhoto": ("chat_id photo", f"{_NEW} caption"),
    "deleteMessage": ("chat_id message_id", ""),
    "answerCallbackQuery": ("callback_query_id", "text show_alert"),
}
_TAGS = {"b", "i", "u", "s", "a", "code", "pre", "blockquote"}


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


def visible(text, parse_mode, limit):
    """The text as its reader sees it."""
    if parse_mode == "HTML":
        opened = []
        for closing, tag in re.findall(r"<(/?)([^\s>]*)[^>]*>?", text):
            if tag not in _TAGS or (closing and opened[-1:] != [tag]):
                raise bad(f'can\'t parse entities: unsupported tag "{tag}"')
            opened = opened[:-1] if closing else [*opened, tag]
        text = re.sub(r"<[^>]*>", "", text)
        if opened or re.search(r"&(?!(lt|gt|amp|quot|#\d+);)|>", text):
            raise bad("can't parse entities")
        text = html.unescape(text)
    elif parse_mode:
        raise bad("unsupported parse_mode")
    if len(text.encode("utf-16-le")) // 2 > limit:
        raise bad("message is too long")
    if re.search(r"[\x00-\x08]", text):
        raise bad("control characters in the text")
    return text.strip()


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
