"""The life of an inquiry."""

from locales.folding import folded
from locales.translator import Translator, translatable
from storage.inquiries import Inquiry
from tariffs.problems import unknown_name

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

# Where staff can take an inquiry. Only the owner withdraws one, from any open status.
STAFF_MOVES = {
    "new": ("in_progress",),
    "in_progress": ("waiting", "offer_sent", "approved", "declined"),
    "waiting": ("in_progress", "offer_sent", "declined"),
    "offer_sent": ("approved", "declined", "in_progress"),
    "approved": ("in_progress",),
    "declined": ("in_progress",),
    "withdrawn": (),
}
_REQUEST_MOVES = {
    "new": ("in_progress", "done"),
    "in_progress": ("done",),
    "done": ("in_progress",),
}


def moves(inquiry: Inquiry) -> tuple[str, ...]:
    return (_REQUEST_MOVES if inquiry.is_request else STAFF_MOVES).get(inquiry.status, ())


def read_statuses(tr: Translator, text: str) -> tuple[str, ...]:
    """A status by its id or the beginning of its name, or all that are "open"."""
    word = folded(text)
    if word in ("open", "offen"):
        return OPEN
    for status, name in NAMES.items():
        names = folded(tr(name))
        if word in (folded(status), names) or (len(word) > 3 and word in names.split()):
            return (status,)
    raise unknown_name(text, [*NAMES, "open"])
