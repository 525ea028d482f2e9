"""Puts what is sent to a visitor on their private page, and mails it if they have an address."""

import logging
from collections.abc import Awaitable, Callable
from dataclasses import replace
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime

from bot.app import App, Transaction
from bot.cases import loading
from bot.channels import mail
from bot.delivery import cards, private_pages
from bot.documents.pdf import offer_file_name
from bot.messaging.addresses import address, parts
from bot.messaging.markup import as_plain, lines, paragraphs
from bot.messaging.messages import File, OwnerMail, Screen, peek
from bot.records.attachment import LOCAL, Attachment
from bot.web.html import without_picture
from bot.web.private import offer_number
from locales.translator import Translator, translatable, translator
from storage import chats, files, inquiries, notices, offers, outbox
from storage import pages as stored_pages
from storage.database import Connection, is_outage
from storage.outbox import Item
from storage.pages import Page
from tariffs.problems import Phrase

log = logging.getLogger(__name__)

Fetch = Callable[[Attachment], Awaitable[bytes]]
_ATTEMPTS = 4  # at a file
_MAIL_SECONDS = 86_400
_UNFOLDED = SMTP.clone(max_line_length=998)  # a folded List-Unsubscribe would be encoded


async def _due(app: App, db: Connection, channel: str) -> list[Item]:
    now = app.clock().timestamp()
    return await outbox.heads(db, channel, False, now, 50) or await outbox.heads(
        db, channel, True, now, 20
    )


async def _tell_staff(tx: Transaction, item: Item, news: str, **more: object) -> None:
    if inquiry := await inquiries.by_id(tx.db, item.inquiry_id):
        await cards.refresh(tx, inquiry, Phrase(news, reference=inquiry.reference, **more))


class Postman:
    def __init__(self, app: App, fetch: Fetch | None) -> None:
        self._app = app
        self._fetch = fetch
        """Gets a file that a clerk has sent in their chat."""

    async def step(self, reader: Connection) -> None:
        while items := await _due(self._app, reader, "web"):
            for item in items:
                await self._post(item)
                await self._app.give_way()

    async def _post(self, item: Item) -> None:
        message, content = peek(item.payload), None
        if isinstance(message, File) and self._fetch:
            try:
                content = await self._fetch(message.file)
            except Exception as error:
                log.warning("A clerk's file cannot be fetched (%s)", type(error).__name__)
        async with self._app.transaction() as tx:
            if isinstance(message, File) and content is None and item.attempts < _ATTEMPTS - 1:
                await outbox.postpone(tx.db, item.id, tx.timestamp + 2**item.attempts)
                return
            page = await stored_pages.of_chat(tx.db, item.chat)
            if not await outbox.take(tx.db, item.id) or not page:
                return
            if isinstance(message, File) and content is None:
                await _tell_staff(
                    tx,
                    item,
                    translatable(
                        "⚠️ {reference}: Not delivered. I could not put your file on the owner's "
                        "page; it may be over 20 MB. Please use e-mail."
                    ),
                )
            elif isinstance(message, File | Screen):
                if isinstance(message, File) and content is not None:
                    message = await _kept(tx, item, message, content)
                await _put_up(tx, item, page, message)


async def _kept(tx: Transaction, item: Item, message: File, content: bytes) -> File:
    number = await files.add(tx.db, item.chat, content)
    await files.assign(tx.db, number, item.inquiry_id or 0)
    ending = {"photo": ".jpg", "voice": ".ogg", "audio": ".mp3"}.get(message.file.kind, ".mp4")
    name = message.file.name or f"{message.file.kind}-{number}{ending}"
    file = message.file.model_copy(update={"file_id": f"{LOCAL}{number}", "name": name})
    return message.model_copy(update={"file": file})


async def _put_up(tx: Transaction, item: Item, page: Page, message: File | Screen) -> None:
    letter = await stored_pages.add_letter(
        tx.db, page.chat, item.inquiry_id, item.created_at, message.model_dump_json()
    )
    if private_pages.gets_mail(tx, page) and (page.wants_notices or not item.bulk):
        wanted = OwnerMail(what="letter", letter=letter, is_notice=item.bulk)
        await private_pages.mail(tx, page, wanted, item.inquiry_id, item.notice_id)
    elif item.notice_id:
        await notices.tally(tx.db, item.notice_id, "waiting")
    if inquiry := await inquiries.by_id(tx.db, item.inquiry_id):
        await cards.refresh(tx, inquiry)


async def _letter(
    db: Connection, tr: Translator, page: Page, number: int, sent: EmailMessage, footer: str
) -> str | None:
    """Sets the content, and returns the subject."""
    letter = next((x for x in await stored_pages.letters(db, page.chat) if x.id == number), None)
    if not (letter and isinstance(message := peek(letter.payload), File | Screen)):
        return None
    text = (
        str(message)
        if isinstance(message, Screen)
        else lines(message.caption, tr("The file is on your page."))
    )
    sent.set_content(as_plain(paragraphs(text, footer)), cte="quoted-printable")
    inquiry = await loading.summary_by_id(db, letter.inquiry_id)
    offer = isinstance(message, Screen) and offer_number(message)
    if inquiry and offer and (pdf := await offers.pdf(db, inquiry.id, offer)):
        sent.add_attachment(pdf, "application", "pdf", filename=offer_file_name(inquiry, offer))
    elif inquiry:
        return tr("News about {reference}", reference=inquiry.reference)
    return without_picture(as_plain(text).partition("\n")[0])


async def compose(app: App, db: Connection, item: Item) -> EmailMessage | None:
    """None if there is nothing to send any more."""
    settings, wanted, chat = app.settings, peek(item.payload), address("web", parts(item.chat)[1])
    page, sender = await stored_pages.of_chat(db, chat), settings.mails_owners_from
    if not (page and sender and isinstance(wanted, OwnerMail)):
        return None
    if page.confirmed == (wanted.what == "code") or (wanted.is_notice and not page.wants_notices):
        return None
    tr = translator((await chats.load(db, chat)).language)
    sent = EmailMessage(_UNFOLDED)
    operator, subject = settings.operator_name or tr("District heating"), None
    link = f"{settings.web_address}/anfrage/{page.link}"
    footer = lines(tr("Your private page, where you can answer. Do not pass this link on:"), link)
    if wanted.is_notice:
        stop = f"{settings.web_address}/abmelden/{page.stop_link}"
        sent["List-Unsubscribe"] = f"<{stop}>"
        sent["List-Unsubscribe-Post"] = "List-Unsubscribe=One-Click"
        footer = paragraphs(footer, f"{tr('Unsubscribe')}: {stop}")
    if wanted.what == "letter":
        subject = await _letter(db, tr, page, wanted.letter, sent, paragraphs(footer, operator))
    elif wanted.what == "link":
        subject = tr("Your private page")
        sent.set_content(paragraphs(footer, operator), cte="quoted-printable")
    elif page.code:
        subject = tr("Your code")
        text = tr(
            "Your code: {code}\n\nEnter it on the page that you have open. If you have not asked "
            "for it, do nothing: you will get no further message.",
            code=page.code,
        )
        sent.set_content(paragraphs(text, operator), cte="quoted-printable")
    if subject is None:
        return None
    sender = mail.ascii_domain(sender)
    sent["From"], sent["To"] = (
        Address(mail.header_text(operator), addr_spec=sender),
        Address(addr_spec=mail.ascii_domain(page.email)),
    )
    sent["Subject"], sent["Date"] = mail.header_text(subject), format_datetime(app.clock())
    sent["Message-ID"] = f"<{item.id}.{int(item.created_at)}@{sender.split('@')[1]}>"
    sent["Auto-Submitted"] = "auto-generated"
    return sent


async def send_mails(app: App, reader: Connection) -> None:
    while items := await _due(app, reader, "post"):
        for item in items:
            failure, sent = None, None
            try:
                if sent := await compose(app, reader, item):
                    async with mail.client(app.settings) as smtp:
                        ends = (sent[name].addresses[0].addr_spec for name in ("From", "To"))
                        await smtp.sendmail(next(ends), [next(ends)], sent.as_bytes())
            except Exception as error:
                if is_outage(error):
                    raise
                failure = error
                log.warning("An e-mail to an owner has failed: %s", mail.cause_of(error))
            async with app.transaction() as tx:
                await _settle(tx, item, failure, was_sent=bool(sent) and not failure)


async def _settle(
    tx: Transaction, item: Item, failure: Exception | None, *, was_sent: bool
) -> None:
    if failure and not mail.is_refusal(failure) and tx.timestamp - item.created_at < _MAIL_SECONDS:
        await outbox.postpone(
            tx.db, item.id, tx.timestamp + min(2 ** min(item.attempts + 1, 10), 600)
        )
        return
    wanted, chat = peek(item.payload), address("web", parts(item.chat)[1])
    await outbox.remove(tx.db, [item.id])
    if item.notice_id:
        await notices.tally(tx.db, item.notice_id, "delivered" if was_sent else "waiting")
    if isinstance(wanted, OwnerMail) and wanted.letter and was_sent:
        await private_pages.set_delivered(tx, chat, wanted.letter)
    elif isinstance(wanted, OwnerMail) and wanted.what == "code" and failure:
        if page := await stored_pages.of_chat(tx.db, chat):
            await stored_pages.save(tx.db, replace(page, code=""))
    elif failure:
        await _tell_staff(
            tx,
            item,
            translatable(
                "⚠️ {reference}: The e-mail to the owner has failed ({why}). The message only "
                "waits on their page."
            ),
            why=mail.cause_of(failure),
        )
