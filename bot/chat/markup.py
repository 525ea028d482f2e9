"""Texts are plain, with two control characters around what is bold.

Users' text loses all control characters on the way in, and the whole message is escaped once on
the way out. So no code in between can forget to escape.
"""

import re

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


def as_plain(text: str) -> str:
    return text.translate(_MARKS)


def styled(text: str, begin: str, end: str) -> str:
    """With a channel's own marks around what is bold."""
    return as_plain(_BOLD.sub(lambda found: begin + found[1] + end, text))


def as_terminal(text: str, *, with_style: bool) -> str:
    return styled(text, "\x1b[1m", "\x1b[0m") if with_style else as_plain(text)


def clipped(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"
