"""What came of sending an outbox item, and what is stored about it."""

import logging
from dataclasses import dataclass

from bot.chat.messages import Retraction
from bot.inquiries import reachability
from bot.work import Work
from storage import inquiries, notices, outbox, posts, staff
from storage.outbox import Item
from storage.posts import Post
from tariffs.problems import Phrase

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Sent:
    posts: list[Post]


@dataclass(frozen=True, slots=True)
class Later:
    seconds: float


@dataclass(frozen=True, slots=True)
class Blocked:
    pass


@dataclass(frozen=True, slots=True)
class Moved:
    chat_id: int


@dataclass(frozen=True, slots=True)
class Refused:
    why: str


Outcome = Sent | Later | Blocked | Moved | Refused


async def settle(work: Work, results: list[tuple[Item, Outcome]]) -> None:
    db = work.db
    await outbox.remove(db, [item.id for item, outcome in results if isinstance(outcome, Sent)])
    for item, outcome in results:
        match outcome:
            case Sent(posts=made):
                if item.notice_id:
                    await notices.tally(db, item.notice_id, "delivered")
                # Its owner may have deleted the inquiry while the message was on its way.
                orphans = [post for post in made if not await posts.add(db, post)]
                if orphans and await staff.bindings(db, item.chat_id):
                    await work.send(item.chat_id, Retraction(message_id=orphans[0].message_id))
            case Later(seconds=seconds):
                await outbox.postpone(db, item.id, work.timestamp + seconds)
            case Blocked():
                await reachability.lost(work, item.chat_id)
            case Moved(chat_id=new):
                await reachability.migrate(work, item.chat_id, new)
            case Refused(why=why):
                await _set_aside(work, item, why)


async def _set_aside(work: Work, item: Item, why: str) -> None:
    log.error("Message %d cannot be sent and is set aside: %s", item.id, why)
    await outbox.set_aside(work.db, item.id, why)
    if item.notice_id:
        await notices.tally(work.db, item.notice_id, "failed")
    elif '"alert":true' not in item.payload:
        inquiry = await inquiries.by_id(work.db, item.inquiry_id)
        alert = Phrase(
            "A message could not be delivered and is set aside ({about}). See «fernwaerme doctor».",
            about=f"{inquiry.reference}: {why}" if inquiry else why,
        )
        await work.alert(inquiry.network if inquiry else None, alert)
