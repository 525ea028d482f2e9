"""The reason that a clerk gives for a correction or a decision. The owner reads it."""

from bot.inquiries.note_marks import looks_internal
from tariffs.problems import Problem, check_length

MAX_REASON = 1000


class ReasonIsMissing(Problem):
    pass


def checked_reason(reason: str) -> str:
    reason = reason.strip()
    if not reason:
        raise ReasonIsMissing("Give a reason: the owner reads it.")
    check_length(reason, MAX_REASON)
    if looks_internal(reason):
        raise Problem("The owner reads the reason. Please add an internal note separately.")
    return reason
