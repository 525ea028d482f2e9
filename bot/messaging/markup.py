"""Texts are plain, with control characters around what has a style.

Users' text loses all control characters on the way in, and the whole message is escaped once on
the way out. So no code in between can forget to escape.
"""

import re
from collections.abc import Iterator, Mapping

# style: the characters that begin and end it
STYLES = {
    "bold": "\x02\x03",
    "italic": "\x04\x05",
    "underline": "\x06\x07",
    "strikethrough": "\x0e\x0f",
    "spoiler": "\x10\x11",
}
FOLD = "\x12"
"""What follows it, to the end of the message, is folded away where a channel can do that."""
_MARKS = {mark: style for style, marks in STYLES.items() for mark in marks}
_MARK = re.compile(f"([{''.join(_MARKS)}])")
_PLAIN = {"strikethrough": ("~~", "~~")}  # the one style without which a text says something else


def marked(style: str, text: str) -> str:
    return STYLES[style][0] + text + STYLES[style][1]


def bold(text: str) -> str:
    return marked("bold", text)


def lines(*parts: str | None) -> str:
    return "\n".join(filter(None, parts))


def paragraphs(*parts: str | None) -> str:
    return "\n\n".join(filter(None, parts))


def section(title: str, items: list[str]) -> str:
    """A heading with a list, or nothing if the list is empty."""
    return lines(bold(title), *(f"• {item}" for item in items)) if items else ""


def runs(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each stretch with its styles. The last has those that hold at the end, even if empty."""
    styles: list[str] = []
    for part in _MARK.split(text):
        if (style := _MARKS.get(part)) is None:
            yield part, styles
        else:
            styles = [s for s in styles if s != style] + [style] * (part == STYLES[style][0])


def styled(text: str, tags: Mapping[str, tuple[str, str]]) -> str:
    """With a channel's own tags around each style that it has."""
    written = []
    for part, styles in runs(text.replace(FOLD, "")):
        for begin, end in (tags[style] for style in styles if part and style in tags):
            part = begin + part + end
        written.append(part)
    return "".join(written)


def as_plain(text: str) -> str:
    return styled(text, _PLAIN)


def as_terminal(text: str, *, with_style: bool) -> str:
    return styled(text, _PLAIN | {"bold": ("\x1b[1m", "\x1b[0m")}) if with_style else as_plain(text)


def clipped(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"
