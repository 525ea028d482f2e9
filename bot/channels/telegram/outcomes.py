"""What came of sending an outbox item, and what is stored about it."""

import logging
from dataclasses import dataclass

from bot.app import Transaction
from bot.delivery import reachability, to_staff
from bot.messaging.addresses import Address
from bot.messaging.messages import Retraction, Screen, peek
from storage import inquiries, notices, outbox, posts, staff
from storage.outbox import Item
from storage.posts import Post
from tariffs.problems import Phrase

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Sent:
    posts: list[Post]
    whole: bool = True
    then_tell: str = ""


@dataclass(frozen=True, slots=True)
class Later:
    seconds: float
    refusal: str | None = None
    """What an admin has to lift."""
    passable: bool = False


@dataclass(frozen=True, slots=True)
class Blocked:
    pass


@dataclass(frozen=True, slots=True)
class Moved:
    old: Address
    new: Address


@dataclass(frozen=True, slots=True)
class Refused:
    why: str


Outcome = Sent | Later | Blocked | Moved | Refused


async def settle(tx: Transaction, results: list[tuple[Item, Outcome]]) -> None:
    db = tx.db
    await outbox.remove(db, [item.id for item, o in results if isinstance(o, Sent) and o.whole])
    for item, outcome in results:
        match outcome:
            case Sent(posts=made, whole=whole, then_tell=text):
                if text:
                    to = await staff.moved_to(db, item.chat) or item.recipient
                    await tx.send(to, Screen(warning=text, role="alert"))
                if not whole:
                    await outbox.note_part_sent(db, item.id)
                elif item.notice_id:
                    await notices.tally(db, item.notice_id, "delivered")
                # Its owner may have deleted the inquiry while the message was on its way.
                orphans = [post for post in made if not await posts.add(db, post)]
                if orphans and await staff.bindings(db, item.chat):
                    number, is_file = orphans[0].message_id, orphans[0].is_file
                    await tx.send(item.recipient, Retraction(message_id=number, is_file=is_file))
            case Later(seconds=seconds, refusal=refusal, passable=passable):
                if refusal:
                    await reachability.refused(tx, item.recipient, refusal, passable)
                await outbox.postpone(db, item.id, tx.timestamp + seconds, refusal, passable)
            case Blocked():
                await reachability.lost(tx, item.chat)
            case Moved(old=old, new=new):
                await reachability.relocate(tx, old, new)
            case Refused(why=why) if "chat not found" in why.lower() and await staff.bindings(
                db, item.chat
            ):
                await reachability.refused(tx, item.recipient, why)  # it holds for all that follows
                await outbox.postpone(db, item.id, tx.timestamp + 60, why)
            case Refused(why=why):
                await _set_aside(tx, item, why)


async def _set_aside(tx: Transaction, item: Item, why: str) -> None:
    log.error("Message %d cannot be sent and is set aside: %s", item.id, why)
    await outbox.set_aside(tx.db, item.id, why)
    if item.notice_id:
        await notices.tally(tx.db, item.notice_id, "failed")
    elif not (isinstance(message := peek(item.payload), Screen) and message.role == "alert"):
        inquiry = await inquiries.by_id(tx.db, item.inquiry_id)
        alert = Phrase(
            "A message could not be delivered and is set aside ({about}). See «fernwaerme doctor».",
            about=f"{inquiry.reference}: {why}" if inquiry else why,
        )
        for_staff = bool(await staff.bindings(tx.db, item.chat))  # then the alert may fail too
        await to_staff.alert(
            tx, inquiry.network if inquiry else None, alert, by_mail=for_staff or None
        )
