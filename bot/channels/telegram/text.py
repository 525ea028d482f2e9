"""Text as Telegram takes it: escaped as HTML, and within its limits, which count UTF-16 units."""

import html
from collections.abc import Iterator

from bot.chat.markup import styled

MAX_MESSAGE = 4000
MAX_CAPTION = 1024


def as_html(text: str) -> str:
    return styled(html.escape(text, quote=False), "<b>", "</b>")


def _fitting(text: str, limit: int) -> str:
    return text.encode("utf-16-le")[: 2 * limit].decode("utf-16-le", errors="ignore")


def clipped(text: str, limit: int) -> str:
    return text if _fitting(text, limit) == text else _fitting(text, limit - 1) + "…"


def pieces(text: str) -> Iterator[str]:
    """The text as messages, cut at a paragraph, line or word if possible."""
    while (head := _fitting(text, MAX_MESSAGE)) != text:
        cuts = (head.rfind(separator) for separator in ("\n\n", "\n", " "))
        cut = next((cut for cut in cuts if cut > len(head) // 2), len(head))
        if text[:cut].strip():
            yield text[:cut]
        text = text[cut:].lstrip()
    if text:
        yield text
