"""From screens and marked text to HTML. Jinja escapes all else."""

import html
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import jinja2
from markupsafe import Markup

from bot.dialogue.actions import verb_of
from bot.messaging.actions import pack
from bot.messaging.markup import STYLES, as_plain, styled
from bot.messaging.messages import Button, Screen, flat
from locales.translator import Translator, translatable

FOLDER = Path(__file__).with_name("templates")
_TAGS = {"bold": "strong", "italic": "em", "underline": "u", "strikethrough": "s"}
_HTML = {style: (f"<{tag}>", f"</{tag}>") for style, tag in _TAGS.items()}
_WHOLLY_BOLD = re.compile(f"{STYLES['bold'][0]}[^{STYLES['bold'][1]}]*{STYLES['bold'][1]}")
_PICTURE = re.compile(r"^(\x02?)[\u2300-\u2712\u2714-\u2bff\U0001f000-\U0001faff]\ufe0f? ")
_UNBROKEN = re.compile(
    r"CHF −?\d[\d'.]{0,14}\d|\b[A-Z]{2,5}-\d{4}-A?\d{4}(-\d)?\b|\b\d[\d'.]{0,9} (kWh?|m)\b"
)
# The bot's texts name commands. Here they are pages.
PAGES = {
    "start": ("/", translatable("New estimate")),
    "tarif": ("/preise", translatable("Prices")),
    "info": ("/fragen", translatable("Common questions")),
    "frage": ("/frage", translatable("Question for the team")),
    "kunde": ("/kunde", translatable("For customers")),
    "privacy": ("/datenschutz", translatable("Privacy")),
}
_COMMAND = re.compile(rf"(?<= )/({'|'.join(PAGES)})\b")


def without_picture(text: str) -> str:
    return _PICTURE.sub(r"\1", text)


def inline(text: str) -> Markup:
    escaped = _UNBROKEN.sub(r'<span class="whole">\g<0></span>', html.escape(text, quote=False))
    return Markup(styled(escaped, _HTML).replace("\n", "<br>"))


def _linked(text: str, tr: Translator, query: str) -> Markup:
    def link(found: re.Match[str]) -> str:
        path, label = PAGES[found[1]]
        return f'<a href="{path}{query}">{html.escape(tr(label))}</a>'

    return Markup(_COMMAND.sub(link, inline(text)))


@jinja2.pass_context
def linked(context: jinja2.runtime.Context, text: str) -> Markup:
    return _linked(without_picture(text), context["tr"], context["query"])


@jinja2.pass_context
def prose(context: jinja2.runtime.Context, text: str) -> Markup:
    """The bot's own text: a bold line that opens a paragraph is a heading, and bullets a list."""
    parts = []
    for paragraph in filter(None, text.split("\n\n")):
        head, _, rest = paragraph.partition("\n")
        if rest and _WHOLLY_BOLD.match(head):
            parts.append(Markup("<h2>{}</h2>").format(inline(without_picture(as_plain(head)))))
            paragraph = rest
        for block in re.split(r"((?:^[•▸] .*(?:\n {3}.*)*\n?)+)", paragraph, flags=re.MULTILINE):
            if block.startswith(("• ", "▸ ")):
                items = (inline(item.strip()) for item in re.split(r"(?m)^[•▸] ", block)[1:])
                parts.append(Markup("<ul><li>{}</li></ul>").format(Markup("</li><li>").join(items)))
            elif block.strip():
                parts.append(Markup("<p>{}</p>").format(linked(context, block.strip())))
    return Markup("").join(parts)


@dataclass(frozen=True)
class Key:
    """A button as the page has it."""

    label: str
    action: str
    look: str


def key(button: Button) -> Key:
    verb = verb_of(button)
    look = {"choose": "choice", "pick": "choice", "back": "quiet", "explain": "quiet"}.get(verb, "")
    look = "main" if button.label.startswith(("✅", "✉️")) else look
    return Key(without_picture(button.label), pack(button.action), look)


@dataclass(frozen=True)
class Layout:
    """A screen's parts by their place on the page."""

    caption: str
    title: str
    text: str
    keys: list[Key]
    picks: list[Key]
    """The answers to a question back, which stand before the field."""


def layout(screen: Screen, otherwise: str) -> Layout:
    """A question is its page's title. Without a heading, the first line may be."""
    caption, title, text = "", screen.heading, screen.text
    first, _, rest = text.partition("\n")
    if screen.question:
        caption, title = screen.heading, screen.question
    elif screen.page_title:
        title = screen.page_title
    elif not title and len(first) <= 120:
        title, text = first, rest
    picks = [key(button) for button in flat(screen.buttons) if verb_of(button) == "pick"]
    others = (found for found in map(key, flat(screen.buttons)) if found not in picks)
    keys = sorted(others, key=lambda found: found.look == "quiet")
    return Layout(caption, without_picture(as_plain(title)) or otherwise, text.strip(), keys, picks)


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
    found.filters |= {"inline": inline, "linked": linked, "prose": prose}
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
