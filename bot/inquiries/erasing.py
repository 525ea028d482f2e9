"""Deleting personal data, on request and by age: here, and in the staff's chats."""

from bot.app import Transaction
from bot.delivery import to_staff
from bot.dialogue.state import read_conversation
from bot.inquiries import correspondence
from bot.messaging.addresses import Address, is_web
from bot.messaging.messages import Mail, Retraction, Screen, peek
from locales.translator import translator
from storage import (
    chats,
    erasure,
    files,
    inquiries,
    inquiry_changes,
    outbox,
    posts,
    scrubbing,
    staff,
)
from storage.inquiries import Inquiry
from tariffs.customers import add_months
from tariffs.problems import Phrase, Problem

_EXPIRY_BATCH = 200


async def _blank(tx: Transaction, inquiry: Inquiry, *, bulk: bool) -> None:
    """Take back what names the inquiry in the staff's chats, or is still on its way there."""
    languages = {b.chat: b.language for b in await staff.chats(tx.db, inquiry.network)}
    for chat in languages:
        for item in await outbox.of_chat(tx.db, chat):
            message = None if item.inquiry_id else peek(item.payload)
            if isinstance(message, Screen) and inquiry.id in message.lists:
                await outbox.remove(tx.db, [item.id])
    for post in await posts.of_inquiry(tx.db, inquiry.id):
        if post.chat != inquiry.chat or post.chat in languages:
            tr = translator(languages.get(post.chat) or tx.settings.language)
            blank = f"{inquiry.reference}: {tr('The personal data has been deleted.')}"
            stays = tr(
                "{reference}: I could not remove one of my messages about it. Please delete it "
                "yourself.",
                reference=inquiry.reference,
            )
            retraction = Retraction(
                message_id=post.message_id, text=blank, is_file=post.is_file, if_it_stays=stays
            )
            await tx.send(post.recipient, retraction, bulk=bulk)


async def _tell(tx: Transaction, network: str, news: Phrase) -> None:
    await to_staff.tell(tx, network, news, "🗑 ")
    if not await staff.reachable(tx.db, network):
        await to_staff.mail(tx, network, Mail(warning=translator(tx.settings.language).write(news)))


async def erase_owner(tx: Transaction, chat: Address, untold: list[Inquiry] | None = None) -> None:
    """Staff are told of each inquiry, or only of those that are `untold`."""
    await erasure.drop_unsent(tx.db, chat)
    for inquiry in await inquiries.of_chat(tx.db, chat) if untold is None else untold:
        await _blank(tx, inquiry, bulk=False)
        news = Phrase(
            "{reference}: The owner has deleted their data. Please also delete the e-mails and "
            "exports about it, and whatever is left of it in this chat.",
            reference=inquiry.reference,
        )
        await _tell(tx, inquiry.network, news)
    await erasure.erase_chat(tx.db, chat, tx.timestamp)
    tx.erased = True


async def erase_inquiry(
    tx: Transaction, inquiry: Inquiry, clerk: str, *, again: bool = False
) -> None:
    """At the staff's wish, or `again` after a restore. Its figures stay; it is closed."""
    if inquiry.chat is None:
        raise Problem("The personal data has been deleted.")
    if inquiry.open:
        await inquiry_changes.set_status(
            tx.db, inquiry.id, "withdrawn", is_open=False, actor=clerk, now=tx.timestamp
        )
    await _blank(tx, inquiry, bulk=False)
    await erasure.anonymise(tx.db, inquiry.id)
    stored = await chats.load(tx.db, inquiry.chat)
    if stored.state != (state := read_conversation(stored.state).without(inquiry.name).stored()):
        await chats.set_state(tx.db, inquiry.chat, state)
    tx.erased = True
    if again:
        return
    if not (await correspondence.out_of_reach(tx, inquiry) or is_web(inquiry.chat)):
        tr = await correspondence.owners_language(tx, inquiry)
        text = tr(
            "The operator has deleted the personal data of {reference}.",
            reference=inquiry.reference,
        )
        await tx.send(inquiry.chat, text)
    news = Phrase(
        "{reference}: {name} has deleted the personal data. Please also delete the e-mails and "
        "exports about it, and your own messages here.",
        reference=inquiry.reference,
        name=clerk,
    )
    await _tell(tx, inquiry.network, news)


async def expire_inquiries(tx: Transaction) -> bool:
    """Some of those that were closed long enough ago. False if none is left."""
    cutoff = add_months(tx.today, -tx.settings.keep_inquiries_months)
    before = tx.now.replace(cutoff.year, cutoff.month, cutoff.day).timestamp()
    expired = await inquiries.closed_before(tx.db, before, _EXPIRY_BATCH)
    for inquiry in expired:
        await _blank(tx, inquiry, bulk=True)
        await erasure.anonymise(tx.db, inquiry.id)
    for network in {inquiry.network for inquiry in expired}:
        news = Phrase(
            "{references}: The time for keeping the personal data is over, and I have deleted it. "
            "Please also delete the e-mails and exports about it, and your own messages here.",
            references=", ".join(i.reference for i in expired if i.network == network),
        )
        await _tell(tx, network, news)
    return bool(expired)


async def expire_forms(tx: Transaction) -> None:
    db, idle_since = tx.db, tx.timestamp - tx.settings.keep_forms_days * 86_400
    await erasure.expire(db, tx.timestamp, idle_since)
    for chat, state in await chats.idle_with_input(db, idle_since):
        await chats.set_emptied(db, chat, read_conversation(state).emptied().stored())
        await scrubbing.ask_for_scrubbing(db)
    for file_id, chat in await files.unassigned(db):
        forms = read_conversation((await chats.load(db, chat)).state).forms
        if all(file.local_id != file_id for form in forms for file in form.files):
            await files.remove(db, file_id)
            await scrubbing.ask_for_scrubbing(db)
