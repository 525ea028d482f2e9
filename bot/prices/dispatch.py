"""Moves notices along in the running bot: preview, letters into the outbox, report."""

from bot.app import App
from bot.delivery import cards, to_staff
from bot.messaging.actions import Decide
from bot.messaging.addresses import is_terminal
from bot.messaging.messages import Button, Screen
from bot.prices import approval
from bot.prices.drafts import is_current
from bot.prices.letters import count_recipients, letters
from storage import chats, notices, staff
from storage.database import Connection
from storage.notices import Notice
from tariffs.problems import Phrase


def report(notice: Notice) -> Phrase:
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


async def advance_all(app: App, reader: Connection) -> None:
    for notice in await notices.in_state(reader, "draft", "approved", "sending"):
        if notice.state == "sending":
            if await notices.is_drained(reader, notice.id):
                await _report(app, notice.id)
        elif not is_current(app.tariffs.catalogue, notice):
            continue  # drafted by the command line from a file that the bot has yet to load
        elif notice.state == "approved":
            await _prepare(app, reader, notice)
        elif await staff.chats(reader, notice.network):
            await _preview(app, reader, notice)


async def _preview(app: App, reader: Connection, notice: Notice) -> None:
    """Once, and again if what would be sent, or the warning about its date, has changed."""
    catalogue = app.tariffs.catalogue
    if (stamp := approval.stamp(catalogue, notice, app.today)) == notice.previewed:
        return
    recipients = await count_recipients(app, reader, notice)
    async with app.transaction() as tx:
        if await notices.get(tx.db, notice.id) != notice:
            return
        await notices.set_previewed(tx.db, notice.id, stamp)
        for chat, tr in await to_staff.chats(tx, notice.network):
            buttons = [
                Button(
                    label=tr("Send to all"), action=Decide(notice.id, stamp, "send", notice.drafted)
                ),
                Button(
                    label=tr("Discard"), action=Decide(notice.id, stamp, "discard", notice.drafted)
                ),
            ]
            text = approval.preview(tr, catalogue, notice, recipients, tx.today)
            await tx.send(chat, Screen(text=text, buttons=[buttons]))


async def _prepare(app: App, reader: Connection, notice: Notice) -> None:
    """Each batch commits with the cursor, so a restart neither skips nor repeats anyone."""
    async for cursor, batch in letters(app, reader, notice):
        async with app.transaction() as tx:
            current = await notices.get(tx.db, notice.id)
            if not current or current.state != "approved":
                return
            present = await chats.reachable(tx.db, [letter.chat for letter in batch])
            for letter in (letter for letter in batch if letter.chat in present):
                counted = (
                    None if is_terminal(letter.chat) else notice.id
                )  # none waits for a terminal
                await tx.send(letter.chat, letter.message, notice_id=counted, bulk=True)
                for inquiry in letter.inquiries:
                    await cards.refresh(tx, inquiry, bulk=True)
            if notice.valid_from:
                await notices.add_told(tx.db, notice, present)
            await notices.tally(tx.db, notice.id, "recipients", len(present))
            if terminals := sum(map(is_terminal, present)):
                await notices.tally(tx.db, notice.id, "delivered", terminals)
            await notices.set_cursor(tx.db, notice.id, cursor)
    async with app.transaction() as tx:
        await notices.advance(tx.db, notice.id, "approved", "sending")


async def _report(app: App, notice_id: int) -> None:
    async with app.transaction() as tx:
        notice = await notices.get(tx.db, notice_id)
        if notice and await notices.advance(tx.db, notice_id, "sending", "done"):
            await to_staff.tell(tx, notice.network, report(notice))
