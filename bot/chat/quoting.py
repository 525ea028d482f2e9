"""Telling which case a reply is about, and which earlier message it answers."""

from dataclasses import dataclass, replace

from bot.documents import history_text
from bot.messaging.actions import Begin, Command, Move
from bot.messaging.incoming import Incoming, Said
from bot.messaging.markup import as_plain, clipped
from bot.records.case import Case
from bot.records.events import Writing
from locales.translator import Translator
from storage import posts
from storage.database import Connection

_QUOTE_LENGTH = 200


@dataclass(frozen=True)
class RepliedTo:
    """One of the bot's messages. The caller must check who may see its inquiry."""

    role: posts.Role | None = None
    inquiry_id: int | None = None
    entry_id: int | None = None


async def replied_to(db: Connection, incoming: Incoming) -> RepliedTo:
    if not incoming.quoted:
        return RepliedTo()
    if post := await posts.find(db, incoming.chat, incoming.quoted.message_id):
        return RepliedTo(post.role, post.inquiry_id, post.entry_id)
    # After a crash in mid-send, or a restore, the message is not on record. Its button still tells.
    match incoming.quoted.action:
        case Move(inquiry=inquiry_id) | Begin(inquiry=inquiry_id) if inquiry_id:
            return RepliedTo("card", inquiry_id)
        case Command(name="antworten" | "annehmen", inquiry=int(inquiry_id)):
            return RepliedTo("to_owner", inquiry_id)
    return RepliedTo()


def with_context(tr: Translator, case: Case, said: Said, replied: RepliedTo) -> Said:
    """Let a reply to an older message quote it: "Das passt" may mean either of two proposals."""
    earlier = _message_if_not_latest(case, replied.entry_id)
    if said.quote or earlier is None:
        return said
    text = as_plain(history_text.writing_with_file(tr, earlier))
    return replace(said, quote=clipped(text, _QUOTE_LENGTH))


def _message_if_not_latest(case: Case, entry_id: int | None) -> Writing | None:
    """The message of that entry, if the same side has written again since."""
    entry = next((entry for entry in case.history if entry.id == entry_id), None)
    if entry is None or not isinstance(entry.event, Writing):
        return None
    side = type(entry.event)
    wrote_again = any(
        other.id > entry.id and isinstance(other.event, side) for other in case.history
    )
    return entry.event if wrote_again else None
