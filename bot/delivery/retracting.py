"""Taking back what names a case in the staff's chats, when its personal data is deleted."""

from bot.app import Transaction
from bot.messaging.addresses import Address
from bot.messaging.messages import Retraction, Screen, read_message_or_none
from bot.records.case import CaseSummary
from locales.translator import translator
from storage import outbox, posts, staff


async def retract(tx: Transaction, case: CaseSummary, *, bulk: bool = False) -> None:
    """Call it before the data is deleted, while the posts about the case are still on record."""
    bindings = await staff.chats(tx.db, case.network)
    languages = {binding.chat: binding.language for binding in bindings}
    for chat in languages:
        await _drop_waiting_lists(tx, chat, case.id)
    for post in await posts.of_inquiry(tx.db, case.id):
        is_only_the_owners_chat = post.chat == case.chat and post.chat not in languages
        if is_only_the_owners_chat:
            continue
        tr = translator(languages.get(post.chat) or tx.settings.language)
        retraction = Retraction(
            message_id=post.message_id,
            text=f"{case.reference}: {tr('The personal data has been deleted.')}",
            is_file=post.is_file,
            if_it_stays=tr(
                "{reference}: I could not remove one of my messages about it. Please delete it "
                "yourself.",
                reference=case.reference,
            ),
        )
        await tx.send(post.recipient, retraction, bulk=bulk)


async def _drop_waiting_lists(tx: Transaction, chat: Address, inquiry_id: int) -> None:
    """A list belongs to no single inquiry, so deleting the inquiry would not remove it."""
    for item in await outbox.of_chat(tx.db, chat):
        message = None if item.inquiry_id else read_message_or_none(item.payload)
        if isinstance(message, Screen) and inquiry_id in message.lists:
            await outbox.remove(tx.db, [item.id])
