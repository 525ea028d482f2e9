"""The life of an inquiry."""

from locales.folding import folded
from locales.translator import Translator, later
from storage.inquiries import Inquiry
from tariffs.problems import unknown_name

NAMES = {
    "new": later("new"),
    "in_progress": later("in progress"),
    "waiting": later("waiting for the owner"),
    "offer_sent": later("offer sent"),
    "approved": later("approved"),
    "declined": later("declined"),
    "withdrawn": later("withdrawn"),
    "done": later("done"),
}
KINDS = {
    "connection": later("Connection"),
    "question": later("Question"),
    "capacity": later("Change of load"),
    "termination": later("Termination"),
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
