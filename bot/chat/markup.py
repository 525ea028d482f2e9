"""Messages are plain text with two control characters around what is bold.

Users' text loses all control characters on the way in, and the whole message is escaped once on
the way out. So no code in between can forget to escape.
"""

import html
import re
from collections.abc import Iterator

MAX_MESSAGE = 4000
"""In UTF-16 units, as Telegram counts; its limit is 4096."""

_BOLD = re.compile("\x02([^\x02\x03]*)\x03")
_MARKS = {2: None, 3: None}


def bold(text: str) -> str:
    return f"\x02{text}\x03"


def lines(*parts: str | None) -> str:
    return "\n".join(filter(None, parts))


def paragraphs(*parts: str | None) -> str:
    return "\n\n".join(filter(None, parts))


def section(title: str, items: list[str]) -> str:
    """A heading with a list, or nothing if the list is empty."""
    return lines(bold(title), *(f"• {item}" for item in items)) if items else ""


def as_html(text: str) -> str:
    return _BOLD.sub(r"<b>\1</b>", html.escape(text, quote=False)).translate(_MARKS)


def as_plain(text: str) -> str:
    return text.translate(_MARKS)


def as_terminal(text: str, *, styled: bool) -> str:
    return as_plain(_BOLD.sub("\x1b[1m\\1\x1b[0m", text) if styled else text)


def _fitting(text: str, limit: int) -> str:
    return text.encode("utf-16-le")[: 2 * limit].decode("utf-16-le", errors="ignore")


def clipped(text: str, limit: int) -> str:
    return text if _fitting(text, limit) == text else _fitting(text, limit - 1) + "…"


def pieces(text: str) -> Iterator[str]:
    """The text as messages that Telegram takes, cut at a paragraph, line or word if possible."""
    while (head := _fitting(text, MAX_MESSAGE)) != text:
        cuts = (head.rfind(separator) for separator in ("\n\n", "\n", " "))
        cut = next((cut for cut in cuts if cut > len(head) // 2), len(head))
        if text[:cut].strip():
            yield text[:cut]
        text = text[cut:].lstrip()
    if text:
        yield text
