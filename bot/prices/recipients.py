"""Goes through the people who may get a notice, in batches, and has their letters written."""

from collections.abc import AsyncIterator, Sequence
from dataclasses import dataclass

from bot.app import App
from bot.messaging.addresses import Address
from bot.prices.letters import Interest, Letter, LetterWriter
from locales.translator import translator
from storage import inquiries, notices, subscriptions
from storage.database import Connection
from storage.notices import Notice

_BATCH_SIZE = 20


@dataclass(frozen=True)
class Batch:
    letters: list[Letter]
    cursor: int
    """The id of the last chat that the batch covers, whether or not that one gets a letter."""


async def letter_batches(app: App, db: Connection, notice: Notice) -> AsyncIterator[Batch]:
    """The notice's letters, from its cursor on. Writing them gives way to conversations."""
    writer = LetterWriter(app.tariffs.catalogue, notice)
    cursor = notice.cursor or 0
    while audience := await subscriptions.audience(db, notice.network, cursor, _BATCH_SIZE):
        interests = await _interests(db, notice, [chat for _, chat, _ in audience])
        letters = []
        for chat_id, chat, language in audience:
            if letter := writer.letter(chat, translator(language), interests[chat]):
                letters.append(letter)
            cursor = chat_id
            await app.give_way()
        yield Batch(letters, cursor)


async def count_recipients(app: App, db: Connection, notice: Notice) -> int:
    return sum([len(batch.letters) async for batch in letter_batches(app, db, notice)])


async def _interests(
    db: Connection, notice: Notice, chats: Sequence[Address]
) -> dict[Address, Interest]:
    interests = {chat: Interest() for chat in chats}
    for subscription in await subscriptions.of_chats(db, chats):
        if subscription.network == notice.network:
            interests[subscription.chat].buildings.append(subscription.building)
    for inquiry in await inquiries.open_of_chats(db, notice.network, chats):
        if inquiry.chat:
            interests[inquiry.chat].inquiries.append(inquiry)
    for chat in await notices.told(db, notice, chats):
        interests[chat].told = True
    return interests
