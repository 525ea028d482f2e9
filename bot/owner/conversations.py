"""Loading and saving conversations."""

import logging

from pydantic import ValidationError

from bot.dialogue.state import Conversation
from bot.dialogue.turn import Turn, standing
from bot.work import Work
from storage import chats
from storage.inquiries import Inquiry

log = logging.getLogger(__name__)


async def load(work: Work, chat_id: int) -> Conversation:
    stored = await chats.state(work.db, chat_id)
    try:
        return Conversation.model_validate_json(stored or "{}")
    except ValidationError:
        log.error("A stored conversation is unreadable and begins anew")
        return Conversation()


async def save(work: Work, chat_id: int, turn: Turn) -> None:
    conversation = turn.conversation
    await chats.save(
        work.db,
        chat_id,
        turn.world.tr.language,
        conversation.model_dump_json(exclude_defaults=True),
        standing(turn.world, conversation.form) if conversation.form else None,
        work.timestamp,
    )


async def note_contact(work: Work, inquiry: Inquiry, *, invites_answer: bool) -> None:
    """Staff have written, so what the owner types next may be meant for them."""
    if inquiry.chat_id:
        conversation = await load(work, inquiry.chat_id)
        conversation.heard[inquiry.reference] = work.timestamp
        if invites_answer:
            conversation.unsettled, conversation.aside = True, []
        state = conversation.model_dump_json(exclude_defaults=True)
        await chats.amend(work.db, inquiry.chat_id, state)
