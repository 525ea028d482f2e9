"""The kinds and statuses of a case, and their names."""

from locales.folding import folded
from locales.translator import Translator, translatable
from tariffs.problems import Phrase, unknown_name

NAMES = {
    "new": translatable("new"),
    "in_progress": translatable("in progress"),
    "waiting": translatable("waiting for the owner"),
    "offer_sent": translatable("offer sent"),
    "approved": translatable("approved"),
    "declined": translatable("declined"),
    "withdrawn": translatable("withdrawn"),
    "done": translatable("done"),
}
KINDS = {
    "connection": translatable("Connection"),
    "question": translatable("Question"),
    "capacity": translatable("Change of load"),
    "termination": translatable("Termination"),
}
OPEN = ("new", "in_progress", "waiting", "offer_sent")

_SHORTEST_WORD = 4


def named(status: str, *, closed_by_staff: bool = False) -> Phrase:
    """A case that staff have closed has the status "withdrawn", but nobody is to read that."""
    return Phrase("closed") if closed_by_staff else Phrase(NAMES[status])


def read_statuses(tr: Translator, text: str) -> tuple[str, ...]:
    """The status that has this id, name or word in its name; or all open ones for "open"."""
    word = folded(text)
    if word in ("open", "offen"):
        return OPEN
    for status, name in NAMES.items():
        translated = folded(tr(name))
        is_part_of_name = len(word) >= _SHORTEST_WORD and word in translated.split()
        if word in (folded(status), translated) or is_part_of_name:
            return (status,)
    raise unknown_name(text, [*NAMES, "open"])
