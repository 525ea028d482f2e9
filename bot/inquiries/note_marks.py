"""Telling whether a clerk means a text as an internal note. In doubt, the owner does not get it."""

import re

from bot.messaging.markup import as_plain

_COMMAND = r"(?:^|\s)/\s*not(?:iz|e)\b[:,.]?"  # "/notiz" or "/ Note:"
_HEADING = r"^(?:notiz|note|intern)\s*:"  # "Intern:"
_ANYWHERE = re.compile(f"{_COMMAND}|{_HEADING}", re.IGNORECASE)
_AT_AN_END = re.compile(rf"^\s*{_COMMAND}|{_HEADING}|{_COMMAND}\s*$", re.IGNORECASE)


def is_marked(text: str) -> bool:
    return bool(_ANYWHERE.search(as_plain(text)))


def looks_internal(text: str) -> bool:
    """Whether the text looks like a note or like a command, however that is mistyped."""
    return is_marked(text) or as_plain(text).startswith("/")


def without_mark(text: str) -> str:
    """A mark in the middle stays, because it may be part of the words, as in "Plan / Notiz"."""
    return _AT_AN_END.sub("", as_plain(text)).strip()
