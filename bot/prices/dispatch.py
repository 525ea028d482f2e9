"""Moves notices along in the running bot: the preview, the letters, and then the report."""

from bot.app import App, Transaction
from bot.delivery import cards, to_staff
from bot.messaging.actions import Decide
from bot.messaging.addresses import is_terminal
from bot.messaging.messages import Button, Screen
from bot.prices.draft_preview import SeenDraft, preview_text
from bot.prices.drafts import is_current
from bot.prices.price_events import NoticeDelivered, publish
from bot.prices.recipients import Batch, count_recipients, letter_batches
from locales.translator import Translator
from storage import chats, notices, staff
from storage.database import Connection
from storage.notices import Notice


async def advance_all(app: App, reader: Connection) -> None:
    """Take each unfinished notice one step further, as far as it needs no decision."""
    for notice in await notices.in_state(reader, "draft", "approved", "sending"):
        if notice.state == "sending":
            if await notices.is_drained(reader, notice.id):
                await _finish(app, notice.id)
        elif not is_current(app.tariffs.catalogue, notice):
            continue  # The command line has drafted it from a file that the bot has yet to load.
        elif notice.state == "approved":
            await _queue_letters(app, reader, notice)
        elif await staff.chats(reader, notice.network):
            await _show_preview(app, reader, notice)


async def _show_preview(app: App, reader: Connection, notice: Notice) -> None:
    """Show the staff a draft once, and again if its text or the warning about its date changes."""
    catalogue = app.tariffs.catalogue
    seen = SeenDraft.of(catalogue, notice, app.today)
    if seen.stamp == notice.previewed:
        return
    recipients = await count_recipients(app, reader, notice)
    async with app.transaction() as tx:
        if await notices.get(tx.db, notice.id) != notice:
            return
        await notices.set_previewed(tx.db, notice.id, seen.stamp)
        for chat, tr in await to_staff.chats(tx, notice.network):
            text = preview_text(tr, catalogue, notice, recipients, tx.today)
            await tx.send(chat, Screen(text=text, buttons=[_decision_buttons(tr, seen)]))


def _decision_buttons(tr: Translator, seen: SeenDraft) -> list[Button]:
    return [
        Button(label=tr("Send to all"), action=Decide(seen.id, seen.stamp, "send", seen.drafted)),
        Button(label=tr("Discard"), action=Decide(seen.id, seen.stamp, "discard", seen.drafted)),
    ]


async def _queue_letters(app: App, reader: Connection, notice: Notice) -> None:
    """Put a released notice's letters into the outbox.

    Each batch commits with the cursor, so a restart neither skips nor repeats anyone.
    """
    async for batch in letter_batches(app, reader, notice):
        async with app.transaction() as tx:
            current = await notices.get(tx.db, notice.id)
            if not current or current.state != "approved":
                return
            await _queue_batch(tx, notice, batch)
    async with app.transaction() as tx:
        await notices.advance(tx.db, notice.id, "approved", "sending")


async def _queue_batch(tx: Transaction, notice: Notice, batch: Batch) -> None:
    reachable = await chats.reachable(tx.db, [letter.chat for letter in batch.letters])
    for letter in batch.letters:
        if letter.chat not in reachable:
            continue
        if is_terminal(letter.chat):
            # Its letter waits until the terminal is opened again, and the report must not.
            await tx.send(letter.chat, letter.message, bulk=True)
            await notices.tally(tx.db, notice.id, "delivered")
        else:
            await tx.send(letter.chat, letter.message, notice_id=notice.id, bulk=True)
        for inquiry in letter.repriced:
            await cards.refresh(tx, inquiry, bulk=True)
    if not notice.is_announcement:
        await notices.add_told(tx.db, notice, reachable)
    await notices.tally(tx.db, notice.id, "recipients", len(reachable))
    await notices.set_cursor(tx.db, notice.id, batch.cursor)


async def _finish(app: App, notice_id: int) -> None:
    async with app.transaction() as tx:
        notice = await notices.get(tx.db, notice_id)
        if notice and await notices.advance(tx.db, notice_id, "sending", "done"):
            await publish(tx, NoticeDelivered(notice))
