"""Moves notices along in the running bot: preview, letters into the outbox, report."""

from bot.app import App
from bot.chat.messages import Text
from bot.inquiries.cards import staff_button
from bot.notices import approval
from bot.notices.drafts import is_current
from bot.notices.letters import count_recipients, letters
from bot.work import is_terminal
from locales.translator import Translator
from storage import chats, notices, staff
from storage.database import Connection
from storage.notices import Notice


def progress(tr: Translator, notice: Notice) -> str:
    return tr(
        "{delivered} of {recipients} delivered, {blocked} blocked, {failed} failed",
        delivered=notice.delivered,
        recipients=notice.recipients,
        blocked=notice.blocked,
        failed=notice.failed,
    )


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
    async with app.work() as work:
        if await notices.get(work.db, notice.id) != notice:
            return
        await notices.set_previewed(work.db, notice.id, stamp)
        for chat_id, tr in await work.staff_of(notice.network):
            buttons = [
                staff_button(tr("Send to all"), f"notice:{notice.id}:{stamp}:send"),
                staff_button(tr("Discard"), f"notice:{notice.id}:{stamp}:discard"),
            ]
            text = approval.preview(tr, catalogue, notice, recipients, work.today)
            await work.send(chat_id, Text(text=text, buttons=[buttons]))


async def _prepare(app: App, reader: Connection, notice: Notice) -> None:
    """Each batch commits with the cursor, so a restart neither skips nor repeats anyone."""
    async for cursor, batch in letters(app, reader, notice):
        async with app.work() as work:
            current = await notices.get(work.db, notice.id)
            if not current or current.state != "approved":
                return
            present = await chats.reachable(work.db, [letter.chat_id for letter in batch])
            for letter in (letter for letter in batch if letter.chat_id in present):
                await work.send(letter.chat_id, letter.message, notice_id=notice.id, bulk=True)
                for inquiry in letter.inquiries:
                    await work.refresh_card(inquiry, bulk=True)
            if notice.valid_from:
                await notices.add_told(work.db, notice, present)
            await notices.tally(work.db, notice.id, "recipients", len(present))
            if terminals := sum(map(is_terminal, present)):
                await notices.tally(work.db, notice.id, "delivered", terminals)
            await notices.set_cursor(work.db, notice.id, cursor)
    async with app.work() as work:
        await notices.advance(work.db, notice.id, "approved", "sending")


async def _report(app: App, notice_id: int) -> None:
    async with app.work() as work:
        notice = await notices.get(work.db, notice_id)
        if notice and await notices.advance(work.db, notice_id, "sending", "done"):
            for chat_id, tr in await work.staff_of(notice.network):
                text = tr(
                    "Notice no. {id}: {progress}.", id=str(notice.id), progress=progress(tr, notice)
                )
                await work.send(chat_id, text)
