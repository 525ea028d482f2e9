"""A browser can go back, and have two tabs: an answer is for the page that it was given on."""

from dataclasses import replace

from bot.dialogue.forms import MENUS
from bot.dialogue.turn import Turn
from bot.messaging.actions import InForm
from bot.messaging.incoming import Event, Tap
from bot.messaging.messages import flat


def turn_to(turn: Turn, step: str) -> bool:
    """Bring the form to that step. False if it has none such, or cannot get there yet."""
    if not (form := turn.form):
        return False
    if (filled := turn.filled(form)).step == step:
        return True
    before = form.inquiring, form.focus, form.editing
    wanted = (
        [False]
        if step == "estimate"
        else [form.inquiring, True]
        if filled.priceable
        else [form.inquiring]
    )
    for form.inquiring in wanted:
        form.focus, form.editing = step if step not in ("estimate", "summary") else None, False
        if (filled := turn.filled(form)).step == step and (step != "estimate" or filled.priceable):
            form.editing = step not in MENUS and bool(filled.question and filled.question.optional)
            form.doubts = []
            form.buttons = flat(turn.screen_of(filled).buttons)
            return True
    form.inquiring, form.focus, form.editing = before
    return False


def on_page(turn: Turn, step: str, event: Event) -> Event:
    """The event as it is meant. One from a page that the form has left behind is an old button."""
    if turn.form is None:
        return event if isinstance(event, Tap) else Tap(None)
    if step and not turn_to(turn, step):
        return Tap(None)
    if isinstance(event, Tap) and isinstance(event.action, InForm):
        return Tap(replace(event.action, form=turn.form.id))  # a first page cannot know the id
    return event
