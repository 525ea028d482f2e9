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
    """Escape a text, and turn its style marks into Telegram's HTML tags."""
    if FOLD in text:
        shown, _, folded = text.partition(FOLD)
        return f"{as_html(shown)}<blockquote expandable>{as_html(folded)}</blockquote>"
    return styled(html.escape(_without_false_commands(text), quote=False), _HTML)


def _without_false_commands(text: str) -> str:
    parts = _LINK.split(text)  # the links, which must stay as they are, come at the odd positions
    parts[::2] = (_FALSE_COMMAND.sub("/\u2060", part) for part in parts[::2])
    return "".join(parts)


def fits(text: str, limit: int) -> bool:
    return _head(text, limit) == text


def _head(text: str, limit: int) -> str:
    """Return as much of the text as fits into `limit` UTF-16 units, which have two bytes each."""
    return text.encode("utf-16-le")[: 2 * limit].decode("utf-16-le", errors="ignore")


def clipped(text: str, limit: int) -> str:
    """Shorten a text to `limit` UTF-16 units, with an ellipsis if anything is cut off."""
    return text if fits(text, limit) else _head(text, limit - 1) + "…"


def pieces(text: str) -> Iterator[str]:
    """Split a text into messages. Styles go on across a cut, and blank pieces are left out."""
    while (head := _head(text, MAX_MESSAGE)) != text:
        cut = _place_to_cut(head)
        piece = text[:cut]
        if not _is_blank(piece):
            yield piece
        text = _marks_still_open(piece) + text[cut:].lstrip()
    if not _is_blank(text):
        yield text


def _place_to_cut(text: str) -> int:
    """Return the last end of a paragraph, line or word in the second half, or else the end."""
    for separator in ("\n\n", "\n", " "):
        position = text.rfind(separator)
        if position > len(text) // 2:
            return position
    return len(text)


def _is_blank(text: str) -> bool:
    return not any(part.strip() for part, _ in runs(text))


def _marks_still_open(piece: str) -> str:
    """Return the marks that begin the fold and the styles which hold at the end of a piece."""
    _, open_styles = list(runs(piece))[-1]
    marks = "".join(STYLES[style][0] for style in open_styles)
    return FOLD + marks if FOLD in piece else marks
