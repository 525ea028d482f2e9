"""Decides where the parts of a screen go on a page."""

from dataclasses import dataclass

from bot.documents.comparison import chart
from bot.messaging.markup import as_plain
from bot.messaging.messages import Button, Screen, flat
from bot.web.chart_drawing import Drawing, draw
from locales.translator import Translator

# By step: what the browser may offer to fill in.
_AUTOCOMPLETE = {"name": "name", "contact": "email"}


@dataclass(frozen=True)
class Layout:
    title: str
    """The page's title as plain text."""
    caption: str
    """What stands above the title, such as "Question 2 of 5"."""
    meanings: list[Button]
    """What a doubtful answer may have meant. These stand above the text field."""
    buttons: list[Button]
    """All other buttons, with the quiet ones last."""
    autocomplete: str
    drawing: Drawing | None
    """The chart, if the screen shows an estimate."""


def of_screen(tr: Translator, screen: Screen) -> Layout:
    title = screen.question or screen.heading or screen.page_title or tr("Please note")
    every = flat(screen.buttons)
    others = [button for button in every if button.role != "meaning"]
    return Layout(
        title=as_plain(title),
        caption=screen.heading if screen.question else "",
        meanings=[button for button in every if button.role == "meaning"],
        buttons=sorted(others, key=lambda button: button.role == "quiet"),
        autocomplete=_AUTOCOMPLETE.get(screen.step, "off"),
        drawing=draw(chart(tr, *screen.priced)) if screen.priced else None,
    )
