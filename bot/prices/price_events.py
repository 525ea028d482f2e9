"""What has happened to prices and notices, how it is worded, and who hears of it."""

from dataclasses import dataclass
from datetime import date

from bot.app import Transaction
from bot.delivery import to_staff
from bot.messaging.addresses import Address
from bot.records.actor import Clerk
from storage.notices import Notice
from tariffs.problems import Phrase


@dataclass(frozen=True)
class PriceRevised:
    clerk: Clerk
    network: str
    network_name: str
    valid_from: date


@dataclass(frozen=True)
class PricesConfirmed:
    clerk: Clerk
    network: str
    network_name: str
    index_from: date | None = None
    """The day from which a missing index was set along with it."""


@dataclass(frozen=True)
class RevisionWithdrawn:
    clerk: Clerk
    network: str
    network_name: str
    valid_from: date


@dataclass(frozen=True)
class DraftReleased:
    clerk_name: str
    network: str
    notice_id: int


@dataclass(frozen=True)
class DraftDiscarded:
    clerk_name: str
    network: str
    notice_id: int


@dataclass(frozen=True)
class NoticeDelivered:
    """The last letter of a notice has been delivered or given up."""

    notice: Notice


@dataclass(frozen=True)
class RemovalAccepted:
    """Files or networks that were gone from the tariff folder no longer count."""

    names: tuple[str, ...]


TariffEvent = PriceRevised | PricesConfirmed | RevisionWithdrawn
Decision = DraftReleased | DraftDiscarded
PriceEvent = TariffEvent | Decision | NoticeDelivered | RemovalAccepted


def describe(event: PriceEvent) -> Phrase:
    """The event as a sentence, for the staff and for the log."""
    match event:
        case PriceRevised():
            return Phrase(
                "✓ {name} has changed a price of {network} as of {date}. The draft of its notice "
                "follows.",
                name=event.clerk.name,
                network=event.network_name,
                date=event.valid_from,
            )
        case PricesConfirmed(index_from=date()):
            return Phrase(
                "✓ {name} has confirmed the prices of {network}, and set the index as of {date}.",
                name=event.clerk.name,
                network=event.network_name,
                date=event.index_from,
            )
        case PricesConfirmed():
            return Phrase(
                "✓ {name} has confirmed the prices of {network}.",
                name=event.clerk.name,
                network=event.network_name,
            )
        case RevisionWithdrawn():
            return Phrase(
                "✓ {name} has withdrawn the change of {date} in {network}.",
                name=event.clerk.name,
                network=event.network_name,
                date=event.valid_from,
            )
        case DraftReleased():
            return Phrase(
                "Draft no. {id} is approved by {name} and is going out.",
                id=str(event.notice_id),
                name=event.clerk_name,
            )
        case DraftDiscarded():
            return Phrase(
                "Draft no. {id} is discarded by {name}.",
                id=str(event.notice_id),
                name=event.clerk_name,
            )
        case NoticeDelivered():
            return delivery_report(event.notice)
        case RemovalAccepted():
            return Phrase(
                "These no longer count for the prices: {names}", names=", ".join(event.names)
            )


def delivery_report(notice: Notice) -> Phrase:
    """How many of a notice's letters have arrived so far."""
    progress = Phrase(
        "{delivered} of {recipients} delivered, {blocked} blocked, {failed} failed",
        delivered=notice.delivered,
        recipients=notice.recipients,
        blocked=notice.blocked,
        failed=notice.failed,
    )
    if notice.waiting:
        progress = Phrase(
            "{progress}, {n} only waiting on their page", progress=progress, n=notice.waiting
        )
    return Phrase("Notice no. {id}: {progress}.", id=str(notice.id), progress=progress)


async def publish(tx: Transaction, event: PriceEvent, answered_in: Address | None = None) -> None:
    """Tell the staff who should hear of the event.

    `answered_in` is the chat in which the clerk gets an answer anyway, and which is not told twice.
    """
    news = describe(event)
    match event:
        case PriceRevised() | PricesConfirmed() | RevisionWithdrawn():
            # What is done on the server is like an edit of the files, which the staff hear of
            # through the draft of its notice. What a clerk does, all colleagues see at once.
            if event.clerk.runs_the_server:
                return
            for chat, tr in await to_staff.chats(tx, event.network):
                if chat != answered_in:
                    await tx.send(chat, tr.write(news))
        case DraftReleased() | DraftDiscarded():
            await to_staff.tell(tx, event.network, news)
        case NoticeDelivered():
            await to_staff.tell(tx, event.notice.network, news)
        case RemovalAccepted():
            await to_staff.alert(tx, None, news)
