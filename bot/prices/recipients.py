"""Goes through the people who may get a notice, in batches, and has their letters written."""

from collections.abc import AsyncIterator, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from bot.app import App
from bot.messaging.addresses import Address
from bot.prices import dated_back, waiting
from bot.prices.dated_back import LaterLevel
from bot.prices.drafts import change_of
from bot.prices.letters import Interest, Letter, LetterWriter
from bot.records.stored import filed_on
from locales.translator import translator
from storage import inquiries, notices, subscriptions
from storage.database import Connection
from storage.inquiries import Inquiry
from storage.notices import Notice
from tariffs.catalogue import Catalogue
from tariffs.changes import Change

_BATCH_SIZE = 20


@dataclass(frozen=True)
class Batch:
    letters: list[Letter]
    cursor: int
    """The id of the last chat that the batch covers, whether or not that one gets a letter."""


async def letter_batches(app: App, db: Connection, notice: Notice) -> AsyncIterator[Batch]:
    """The notice's letters, from its cursor on. Writing them gives way to conversations."""
    catalogue = app.tariffs.catalogue
    writer = LetterWriter(catalogue, notice)
    change = change_of(catalogue, notice)
    cursor = notice.cursor or 0
    while audience := await subscriptions.audience(db, notice.network, cursor, _BATCH_SIZE):
        interests = await _interests(db, notice, [chat for _, chat, _ in audience])
        if change and dated_back.indices_set(catalogue, change):
            await _leave_out_old_news(db, catalogue, change, interests, app.today)
            await _mark_offered(db, interests.values(), app.today)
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
    for chat in await notices.told(db, notice.network, notice.valid_from, chats):
        interests[chat].told = True
    return interests


async def _leave_out_old_news(
    db: Connection,
    catalogue: Catalogue,
    change: Change,
    interests: Mapping[Address, Interest],
    today: date,
) -> None:
    """Spare people an index level that they have been told of, or that no longer holds.

    It still concerns an inquiry that was filed while it held, if that date decides the fee.
    """
    for later in dated_back.later_levels(catalogue, change, today):
        spared = set(interests)
        if later.is_same:
            day = later.valid_from.isoformat()
            spared = await notices.told(db, change.network, day, list(interests))
        for chat in spared:
            interest = interests[chat]
            interest.buildings = []
            interest.inquiries = [
                inquiry for inquiry in interest.inquiries if _is_held_before(inquiry, change, later)
            ]


def _is_held_before(inquiry: Inquiry, change: Change, later: LaterLevel) -> bool:
    """Whether the inquiry has a fee that the later level does not reach."""
    is_held = bool(inquiry.estimate and change.rules.filing_date_decides)
    return is_held and filed_on(inquiry) < later.valid_from


async def _mark_offered(db: Connection, interests: Iterable[Interest], today: date) -> None:
    """Note the inquiries whose one-time costs stand in an offer, where no index moves them."""
    for interest in interests:
        if interest.inquiries:
            interest.offered = await waiting.settled_ids(db, interest.inquiries, today)
