"""A clerk's files that were sent together. They arrive one by one, and any may be marked a note.

So each waits a few seconds in the outbox, together with its tick, and can be held back until then.
"""

from bot.app import Transaction
from bot.delivery.to_owner import ALBUM_SECONDS
from bot.messaging.addresses import Address
from bot.messaging.messages import File, Screen, read_message_or_none
from bot.records.case import Case
from bot.records.events import MessageToOwner
from storage import inquiry_changes, meta, outbox


async def keep_waiting(tx: Transaction, case: Case, chat: Address, album: str) -> None:
    """Another file of the album has come, so the earlier ones wait for as long as it does."""
    for item_id in await _waiting(tx, case, chat, album):
        await outbox.hold(tx.db, item_id, tx.timestamp + ALBUM_SECONDS)


async def make_internal(tx: Transaction, case: Case, chat: Address, album: str) -> bool:
    """Turn the album's earlier files into notes. Returns False if one of them has left already."""
    await meta.put(tx.db, f"internal_album:{chat}", album)
    waiting = await _waiting(tx, case, chat, album)
    await outbox.remove(tx.db, list(waiting))
    held_back = set()
    for message in waiting.values():
        if message.role == "to_owner" and message.entry:
            await inquiry_changes.make_note(tx.db, message.entry)
            held_back.add(message.entry)
    return _entry_ids(case, album) <= held_back


async def is_internal(tx: Transaction, chat: Address, album: str) -> bool:
    return await meta.get(tx.db, f"internal_album:{chat}") == album


def _entry_ids(case: Case, album: str) -> set[int]:
    return {
        entry.id
        for entry in case.history
        if isinstance(entry.event, MessageToOwner) and entry.event.album == album
    }


async def _waiting(
    tx: Transaction, case: Case, chat: Address, album: str
) -> dict[int, File | Screen]:
    """The album's files and ticks that have not left yet, by their ids in the outbox."""
    entry_ids = _entry_ids(case, album)
    waiting = {}
    for recipient in {case.chat or "", chat}:
        for item in await outbox.of_chat(tx.db, recipient):
            message = read_message_or_none(item.payload)
            is_held = item.not_before > tx.timestamp
            if is_held and isinstance(message, File | Screen) and message.entry in entry_ids:
                waiting[item.id] = message
    return waiting
