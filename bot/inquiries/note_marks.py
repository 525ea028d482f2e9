"""Telling whether a clerk means a text as an internal note. In doubt, the owner does not get it."""

import re

from bot.messaging.markup import as_plain

_FLAGS = re.IGNORECASE | re.VERBOSE
_COMMAND = r"/ \s* not(?:iz|e) \b [:,.]?"
_HEADING = r"""
    (?: (?:interne \s+)? notiz \b \s* [:–-]?
      | (?:internal \s+ note | not[ae] \s+ intern[ae] | intern) \s* (?: : | [–-] \s )
    )
"""
# An English sentence can begin with "Note", and a paragraph for the owner with "Note:".
_FIRST_WORD = r"note \s* :"

_AT_THE_START = rf"^ \s* (?: {_COMMAND} | {_HEADING} | {_FIRST_WORD} )"
_ANYWHERE = re.compile(rf"{_AT_THE_START} | [\s.,;!?] {_COMMAND} | \n \s* {_HEADING}", _FLAGS)
_AT_AN_END = re.compile(rf"{_AT_THE_START} | (?<=[\s.,;!?]) /not(?:iz|e) [:,.]? \s* $", _FLAGS)


def is_marked(text: str) -> bool:
    return bool(_ANYWHERE.search(as_plain(text)))


def looks_internal(text: str) -> bool:
    """Whether the text looks like a note or like a command, however that is mistyped."""
    return is_marked(text) or as_plain(text).startswith("/")


def without_mark(text: str) -> str:
    """A mark stays where it may be part of the words, as in "Plan / Notiz"."""
    return _AT_AN_END.sub("", as_plain(text)).strip()
