"""Text as Telegram takes it: escaped as HTML, and within its limits, which count UTF-16 units."""

import html
import re
from collections.abc import Iterator

from bot.messaging.markup import FOLD, STYLES, runs, styled

MAX_MESSAGE = 4000
MAX_CAPTION = 1024
_TAGS = {
    "bold": "b",
    "italic": "i",
    "underline": "u",
    "strikethrough": "s",
    "spoiler": "tg-spoiler",
}
_HTML = {style: (f"<{tag}>", f"</{tag}>") for style, tag in _TAGS.items()}
# Telegram makes a command of the /kWh in Rp./kWh, unless a word joiner follows the slash.
_FALSE_COMMAND = re.compile(r"(?<=[^\s\w/:«(\x00-\x1f])/(?=[A-Za-z0-9_])")
_LINK = re.compile(r"(\w{2,10}://\S+)")


def as_html(text: str) -> str:
    if FOLD in text:
        shown, _, folded = text.partition(FOLD)
        return f"{as_html(shown)}<blockquote expandable>{as_html(folded)}</blockquote>"
    parts = _LINK.split(text)
    parts[::2] = (_FALSE_COMMAND.sub("/\u2060", part) for part in parts[::2])
    return styled(html.escape("".join(parts), quote=False), _HTML)


def fits(text: str, limit: int) -> bool:
    return _fitting(text, limit) == text


def _fitting(text: str, limit: int) -> str:
    return text.encode("utf-16-le")[: 2 * limit].decode("utf-16-le", errors="ignore")


def clipped(text: str, limit: int) -> str:
    return text if fits(text, limit) else _fitting(text, limit - 1) + "…"


def pieces(text: str) -> Iterator[str]:
    """The text as messages, cut at a paragraph, line or word if possible."""
    while (head := _fitting(text, MAX_MESSAGE)) != text:
        cuts = (head.rfind(separator) for separator in ("\n\n", "\n", " "))
        cut = next((cut for cut in cuts if cut > len(head) // 2), len(head))
        *_, (_, open_styles) = stretches = list(runs(text[:cut]))
        if any(part.strip() for part, _ in stretches):
            yield text[:cut]
        marks = FOLD * (FOLD in text[:cut]) + "".join(STYLES[style][0] for style in open_styles)
        text = marks + text[cut:].lstrip()
    if any(part.strip() for part, _ in runs(text)):
        yield text
