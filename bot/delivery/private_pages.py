"""An owner's private page on the web site, and the e-mail address that goes with it.

The address may be a stranger's. So it gets nothing but a code, until that is entered on the page.
"""

import hashlib
import re
import secrets
from contextlib import suppress
from dataclasses import replace

from bot.app import Transaction
from bot.delivery import cards
from bot.messaging.addresses import Address, owner_mail_of
from bot.messaging.messages import OwnerMail
from storage import inquiries, pages, subscriptions
from storage.pages import Page
from tariffs.problems import Problem

CODES_PER_ADDRESS, CODES_IN_ALL = 3, 100  # a day
TRIES = 5
_DAY = 86_400


async def mail(
    tx: Transaction,
    page: Page,
    what: OwnerMail,
    inquiry_id: int | None = None,
    notice_id: int | None = None,
) -> None:
    to = owner_mail_of(page.chat)
    await tx.send(to, what, inquiry_id, notice_id=notice_id, bulk=what.is_notice)


def gets_mail(tx: Transaction, page: Page | None) -> bool:
    return bool(page and page.confirmed and tx.settings.mails_owners_from)


async def open_page(tx: Transaction, chat: Address, email: str) -> None:
    if not (page := await pages.of_chat(tx.db, chat)):
        page = Page(chat, secrets.token_urlsafe(24), secrets.token_urlsafe(24))
    await pages.save(tx.db, page := replace(page, wants_notices=True))
    if email and not page.confirmed and tx.settings.mails_owners_from:
        try:
            await send_code(tx, page, email)
        except Problem:  # the page offers to try again
            await pages.save(tx.db, replace(page, email=email, code=""))


async def change_email(tx: Transaction, chat: Address | None, email: str) -> None:
    """Staff have corrected it. The old address gets no more, and the new one must be confirmed."""
    if (page := await pages.of_chat(tx.db, chat)) and page.email != email:
        page = replace(page, email=email, confirmed=False, code="")
        await pages.save(tx.db, page)
        with suppress(Problem):  # the page offers to try again
            if email and tx.settings.mails_owners_from:
                await send_code(tx, page, email)


async def send_code(tx: Transaction, page: Page, email: str) -> None:
    mailbox = re.sub(r"\+[^@]*|\.", "", email.lower())  # all spellings that one person may get
    key = hashlib.sha256(mailbox.encode()).hexdigest()[:7]
    own, every = await pages.count_codes(tx.db, key, tx.timestamp - _DAY)
    if own >= CODES_PER_ADDRESS or every >= CODES_IN_ALL * tx.settings.web_limits:
        raise Problem("No more codes can be sent today. Please try again tomorrow.")
    code = f"{secrets.randbelow(10**6):06d}"
    page = replace(page, email=email, confirmed=False, code=code, code_at=tx.timestamp, tries=0)
    await pages.add_code(tx.db, key, tx.timestamp)
    await pages.save(tx.db, page)
    await mail(tx, page, OwnerMail(what="code"))


def awaits_code(page: Page, now: float) -> bool:
    return bool(page.code) and page.tries < TRIES and now - page.code_at < _DAY


async def confirm(tx: Transaction, page: Page, typed: str) -> bool:
    if page.confirmed:
        return True
    if not awaits_code(page, tx.timestamp):
        return False
    if not secrets.compare_digest(re.sub(r"[^0-9]", "", typed), page.code):
        await pages.save(tx.db, replace(page, tries=page.tries + 1))
        return False
    await pages.save(tx.db, replace(page, confirmed=True, code=""))
    await mail(tx, page, OwnerMail(what="link"))
    for inquiry in await inquiries.of_chat(tx.db, page.chat):
        await cards.refresh(tx, inquiry)
    return True


async def set_delivered(tx: Transaction, chat: Address, letter: int | None = None) -> None:
    for number in await pages.set_delivered(tx.db, chat, letter):
        if inquiry := await inquiries.by_id(tx.db, number):
            await cards.refresh(tx, inquiry, bulk=True)


async def stop_notices(tx: Transaction, page: Page) -> None:
    await subscriptions.remove(tx.db, page.chat)
    await pages.save(tx.db, replace(page, wants_notices=False))
