"""Telling whether a clerk means a text as an internal note. In doubt, the owner does not get it."""

import re

from bot.messaging.markup import as_plain

_FLAGS = re.IGNORECASE | re.VERBOSE
_COMMAND = r"/ \s* not(?:iz|e) \b [:,.]?"
_NOTE = r"\w* notiz (?:en)?"
_INTERNAL = r"intern (?: e[rs]? | al? | o )?"
# These words mark a note only together with "intern". Alone, "Vermerk:" belongs to a payment.
_REMARK = rf"""
    (?: {_NOTE} | vermerk | bemerkung | anmerkung | mitteilung | hinweis | info | kommentar
      | not[ae] | remarque | comment
    )
"""
_LABEL = rf"""
    (?: {_INTERNAL} \s+ {_REMARK}
      | {_REMARK} \s+ {_INTERNAL}
      | (?: nur \s+ (?: für \s+ )? )? {_INTERNAL}
      | {_NOTE}
    )
"""
_HEADING = rf"{_LABEL} \s* (?: [:!—] | [–-] \s | \n )"
_DATED_HEADING = rf"{_LABEL} \s+ (?: vom \s+ )? \d [\d.]* \s* :"
# These are marks only as the first words. "Note:" can also begin a paragraph for the owner.
_FIRST_WORDS = r"(?: (?: interne \s+ )? notiz \b | note \s* : )"
_AT_THE_START = rf"(?: {_COMMAND} | {_HEADING} | {_FIRST_WORDS} )"

_NEW_CLAUSE = r"(?: ^ | [.,!?\n] | \s [–-] ) \W{0,4}"
_MARKS = (
    rf"^ \W* {_AT_THE_START}",  # "Notiz …", also after an emoji or an asterisk
    rf"^ \W* {_INTERNAL} \s+ {_REMARK} \b",  # "Interner Hinweis für Carla …"
    r"^ \W* (?: (?-i:INTERN) \b | intern , )",  # but not "Intern klären wir das"
    rf"{_NEW_CLAUSE} {_HEADING}",  # "Angerufen. Notiz: …"
    rf"{_NEW_CLAUSE} {_DATED_HEADING}",  # "Aktennotiz vom 21.12.: …"
    rf"\s [–-] \s {_LABEL} \W* $",  # "… - intern"
    rf"[(\[] {_LABEL} [)\]]",  # "(nur intern)"
    rf"\# {_LABEL} \b",  # "#intern"
    rf"\W {_COMMAND}",  # "… /notiz"
    rf"(?:^|\s) \w+ {_COMMAND}",  # "spät/notiz", but not the end of a web address
)
_ANYWHERE = re.compile("|".join(_MARKS), _FLAGS)
_AT_AN_END = re.compile(
    rf"^ \s* {_AT_THE_START} | (?<=[\s.,;!?]) /not(?:iz|e) [:,.]? \s* $", _FLAGS
)


def is_marked(text: str) -> bool:
    return bool(_ANYWHERE.search(as_plain(text)))


def looks_internal(text: str) -> bool:
    """Whether the text looks like a note or like a command, however that is mistyped."""
    return is_marked(text) or as_plain(text).startswith("/")


def without_mark(text: str) -> str:
    """A mark stays where it may be part of the words, as in "Plan / Notiz"."""
    return _AT_AN_END.sub("", as_plain(text)).strip()
