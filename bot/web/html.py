"""From screens and marked text to HTML. Jinja escapes all else."""

import html
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import jinja2
from markupsafe import Markup

from bot.messaging.actions import pack
from bot.messaging.markup import styled
from bot.messaging.messages import Button

FOLDER = Path(__file__).with_name("templates")
_TAGS = {"bold": "strong", "italic": "em", "underline": "u", "strikethrough": "s"}
_HTML = {style: (f"<{tag}>", f"</{tag}>") for style, tag in _TAGS.items()}
_PICTURE = re.compile(r"^(\x02?)[\u2300-\u2712\u2714-\u2bff\U0001f000-\U0001faff]\ufe0f? ")
_UNBROKEN = re.compile(
    r"CHF −?\d[\d'.]{0,14}\d|\b[A-Z]{2,5}-\d{4}-A?\d{4}(-\d)?\b|\b\d[\d'.]{0,9} (kWh?|m)\b"
)


def without_picture(text: str) -> str:
    return _PICTURE.sub(r"\1", text)


def inline(text: str) -> Markup:
    escaped = _UNBROKEN.sub(r'<span class="whole">\g<0></span>', html.escape(text, quote=False))
    return Markup(styled(escaped, _HTML).replace("\n", "<br>"))


@dataclass(frozen=True)
class Key:
    """A button as the page has it."""

    label: str
    action: str
    look: str


def key(button: Button) -> Key:
    look = "main" if button.label.startswith("✅") else button.role
    return Key(without_picture(button.label), pack(button.action), look)


@cache
def environment() -> jinja2.Environment:
    found = jinja2.Environment(
        loader=jinja2.FileSystemLoader(FOLDER),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    found.globals.clear()  # they are copied for each page
    found.globals["range"] = range
    found.filters |= {"inline": inline, "prose": inline, "packed": pack}
    return found


@lru_cache(maxsize=128)
def footer(**same_on_many_pages: object) -> Markup:
    return Markup(environment().get_template("footer.html").render(same_on_many_pages))


def readable_on_white(colour: str) -> str:
    """Darkened until its contrast is 5.5 to 1: enough for text, also on the pale boxes."""
    shares = [int(colour[n : n + 2], 16) / 255 for n in (1, 3, 5)]
    while True:
        linear = [s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares]
        if 1.05 / (0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05) >= 5.5:
            return "#" + "".join(f"{int(255 * share):02x}" for share in shares)
        shares = [0.97 * share for share in shares]
