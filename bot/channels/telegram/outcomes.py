"""What came of sending an outbox item, and what is stored about it."""

import logging
from contextlib import suppress
from dataclasses import dataclass

from bot.app import Transaction
from bot.chat.addresses import Address
from bot.chat.messages import Retraction, Screen, read_message
from bot.inquiries import reachability
from storage import inquiries, notices, outbox, posts, staff
from storage.outbox import Item
from storage.posts import Post
from tariffs.problems import Phrase

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Sent:
    posts: list[Post]
    whole: bool = True


@dataclass(frozen=True, slots=True)
class Later:
    seconds: float


@dataclass(frozen=True, slots=True)
class Blocked:
    pass


@dataclass(frozen=True, slots=True)
class Moved:
    to: Address


@dataclass(frozen=True, slots=True)
class Refused:
    why: str


Outcome = Sent | Later | Blocked | Moved | Refused


async def settle(tx: Transaction, results: list[tuple[Item, Outcome]]) -> None:
    db = tx.db
    await outbox.remove(db, [item.id for item, o in results if isinstance(o, Sent) and o.whole])
    for item, outcome in results:
        match outcome:
            case Sent(posts=made, whole=whole):
                if not whole:
                    await outbox.note_part_sent(db, item.id)
                elif item.notice_id:
                    await notices.tally(db, item.notice_id, "delivered")
                # Its owner may have deleted the inquiry while the message was on its way.
                orphans = [post for post in made if not await posts.add(db, post)]
                if orphans and await staff.bindings(db, item.chat):
                    await tx.send(item.recipient, Retraction(message_id=orphans[0].message_id))
            case Later(seconds=seconds):
                await outbox.postpone(db, item.id, tx.timestamp + seconds)
            case Blocked():
                await reachability.lost(tx, item.chat)
            case Moved(to=new):
                await staff.move(tx.db, item.chat, new)
            case Refused(why=why):
                await _set_aside(tx, item, why)


async def _set_aside(tx: Transaction, item: Item, why: str) -> None:
    log.error("Message %d cannot be sent and is set aside: %s", item.id, why)
    await outbox.set_aside(tx.db, item.id, why)
    if item.notice_id:
        await notices.tally(tx.db, item.notice_id, "failed")
    elif not _is_alert(item):
        inquiry = await inquiries.by_id(tx.db, item.inquiry_id)
        alert = Phrase(
            "A message could not be delivered and is set aside ({about}). See «fernwaerme doctor».",
            about=f"{inquiry.reference}: {why}" if inquiry else why,
        )
        await tx.alert(inquiry.network if inquiry else None, alert)


def _is_alert(item: Item) -> bool:
    with suppress(ValueError):
        return isinstance(message := read_message(item.payload), Screen) and message.role == "alert"
    return False
