"""What came of sending an outbox item, and what is stored about it."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

from bot.app import Transaction
from bot.delivery import reachability, to_staff
from bot.messaging.addresses import Address
from bot.messaging.messages import Retraction, Screen, read_message_or_none
from storage import inquiries, notices, outbox, posts, staff, staff_forms
from storage.outbox import Item
from storage.posts import Post
from tariffs.problems import Phrase

log = logging.getLogger(__name__)

_UNKNOWN_CHAT_RETRY_SECONDS = 60


@dataclass(frozen=True, slots=True)
class InStaffForm:
    """A sent message that belongs to one of the staff's forms."""

    form_id: str
    message_id: int


@dataclass(frozen=True, slots=True)
class Sent:
    """Telegram has taken the item, or its next part."""

    posts: list[Post]
    whole: bool = True
    """Whether that was its last part."""
    warning: str = ""
    """What the chat has to be told afterwards."""
    in_form: InStaffForm | None = None
    deleted: Sequence[int] = ()
    """The ids of the messages that it has taken the place of, and that are gone."""
    to_retract: Sequence[Retraction] = ()
    """Those that are still there."""


@dataclass(frozen=True, slots=True)
class Postponed:
    """The item is to be tried again."""

    seconds: float
    refusal: str | None = None
    """What an admin has to lift first."""
    passable: bool = False
    """Whether later items to the same recipient may go meanwhile."""


@dataclass(frozen=True, slots=True)
class Blocked:
    """The chat has blocked or removed the bot."""


@dataclass(frozen=True, slots=True)
class Moved:
    """The group has a new address, or its topic is gone."""

    old: Address
    new: Address


@dataclass(frozen=True, slots=True)
class Refused:
    """The item cannot be sent."""

    why: str


Outcome = Sent | Postponed | Blocked | Moved | Refused


async def settle(tx: Transaction, outcomes: list[tuple[Item, Outcome]]) -> None:
    """Store the outcomes of attempts, and queue whatever follows from them."""
    done = [item.id for item, outcome in outcomes if isinstance(outcome, Sent) and outcome.whole]
    await outbox.remove(tx.db, done)
    for item, outcome in outcomes:
        match outcome:
            case Sent():
                await _settle_sent(tx, item, outcome)
            case Postponed():
                await _postpone(tx, item, outcome)
            case Blocked():
                await reachability.chat_lost(tx, item.chat)
            case Moved():
                await reachability.relocate(tx, outcome.old, outcome.new)
            case Refused():
                await _settle_refused(tx, item, outcome.why)


async def _settle_sent(tx: Transaction, item: Item, sent: Sent) -> None:
    if sent.warning:
        to = await staff.moved_to(tx.db, item.chat) or item.recipient
        await tx.send(to, Screen(warning=sent.warning, role="alert"))
    if not sent.whole:
        await outbox.note_part_sent(tx.db, item.id)
    elif item.notice_id:
        await notices.tally(tx.db, item.notice_id, "delivered")
    # If an inquiry was deleted while the message was on its way to staff, it is taken back.
    orphans = [post for post in sent.posts if not await posts.add(tx.db, post)]
    if orphans and await _is_for_staff(tx, item):
        retraction = Retraction(message_id=orphans[0].message_id, is_file=orphans[0].is_file)
        await tx.send(item.recipient, retraction)
    await _settle_succession(tx, item, sent)


async def _settle_succession(tx: Transaction, item: Item, sent: Sent) -> None:
    """Keep track of what the message has taken the place of, and of what is to take its place."""
    await posts.remove(tx.db, item.chat, sent.deleted)
    for retraction in sent.to_retract:
        await tx.send(item.recipient, retraction)
    if step := sent.in_form:
        is_open = await staff_forms.add_message(tx.db, item.chat, step.form_id, step.message_id)
        if not is_open:  # The form has ended while this was on its way.
            await tx.send(item.recipient, Retraction(message_id=step.message_id, deletes_text=True))


async def _postpone(tx: Transaction, item: Item, postponed: Postponed) -> None:
    if postponed.refusal:
        await reachability.chat_refused(tx, item.recipient, postponed.refusal, postponed.passable)
    until = tx.timestamp + postponed.seconds
    await outbox.postpone(tx.db, item.id, until, postponed.refusal, postponed.passable)


async def _settle_refused(tx: Transaction, item: Item, why: str) -> None:
    # A staff chat that is not found would refuse all that follows too, so nothing is set aside.
    if "chat not found" in why.lower() and await _is_for_staff(tx, item):
        await _postpone(tx, item, Postponed(_UNKNOWN_CHAT_RETRY_SECONDS, refusal=why))
        return
    log.error("Message %d cannot be sent and is set aside: %s", item.id, why)
    await outbox.set_aside(tx.db, item.id, why)
    message = read_message_or_none(item.payload)
    is_alert = isinstance(message, Screen) and message.role == "alert"
    if item.notice_id:
        await notices.tally(tx.db, item.notice_id, "failed")
    elif not is_alert:
        await _alert_staff(tx, item, why)


async def _alert_staff(tx: Transaction, item: Item, why: str) -> None:
    inquiry = await inquiries.by_id(tx.db, item.inquiry_id)
    alert = Phrase(
        "A message could not be delivered and is set aside ({about}). See «fernwaerme doctor».",
        about=f"{inquiry.reference}: {why}" if inquiry else why,
    )
    # A staff chat that has refused the message may refuse the alert too, so that is also mailed.
    by_mail = True if await _is_for_staff(tx, item) else None
    await to_staff.alert(tx, inquiry.network if inquiry else None, alert, by_mail=by_mail)


async def _is_for_staff(tx: Transaction, item: Item) -> bool:
    return bool(await staff.bindings(tx.db, item.chat))
