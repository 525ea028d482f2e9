"""Each inquiry as an e-mail to its network's address, sent from the outbox."""

import asyncio
import logging
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import format_datetime
from typing import TYPE_CHECKING

from bot.app import App
from bot.channels import files
from bot.chat.markup import as_plain, paragraphs
from bot.documents.inquiry_text import inquiry_text
from bot.documents.pdf import inquiry_pdf
from bot.records.stored import attachments_of
from bot.settings import Settings
from locales.translator import translator
from storage import inquiries, outbox
from storage.database import Connection
from storage.inquiries import Inquiry
from storage.outbox import Item
from tariffs.problems import Phrase

if TYPE_CHECKING:
    from aiosmtplib import SMTP

log = logging.getLogger(__name__)

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_LONGEST_PAUSE = 600
_ALERT_AT_ATTEMPT = 10  # about half an hour in


def client(settings: Settings) -> "SMTP":
    """Connects, secures the line and logs in when it is entered."""
    from aiosmtplib import SMTP

    password = settings.smtp_password.get_secret_value() if settings.smtp_password else ""
    return SMTP(
        hostname=settings.smtp_host,
        port=settings.smtp_port or _PORTS[settings.smtp_security],
        use_tls=settings.smtp_security == "tls",
        start_tls=settings.smtp_security == "starttls",
        username=settings.smtp_user or None,
        password=password if settings.smtp_user else None,
        timeout=20,
    )


def _header_text(text: str) -> str:
    """One line, and nothing that a mail program would decode as an encoded word."""
    return " ".join(text.split()).replace("=?", "= ?")


async def compose(app: App, db: Connection, inquiry: Inquiry, recipient: str) -> EmailMessage:
    settings, tr = app.settings, translator(app.settings.language)
    sender = settings.mail_from or (settings.smtp_user if "@" in settings.smtp_user else recipient)
    mail = EmailMessage()
    mail["From"], mail["To"], mail["Date"] = sender, recipient, format_datetime(app.clock())
    subject = tr("Inquiry {reference}", reference=inquiry.reference)
    mail["Subject"] = _header_text(f"{subject}: {inquiry.name}, {inquiry.address}")
    # The same id on every try lets a mail program drop a copy that was sent twice.
    mail["Message-ID"] = f"<{inquiry.reference}.{int(inquiry.created_at)}@{sender.split('@')[1]}>"
    if inquiry.email:
        mail["Reply-To"] = Address(addr_spec=inquiry.email)
    text = await inquiry_text(db, tr, app.tariffs.catalogue, inquiry, app.today)
    footer = (
        tr("The owner's attachments are in the staff's chat.") if attachments_of(inquiry) else ""
    )
    mail.set_content(as_plain(paragraphs(text, footer)), cte="quoted-printable")
    if pdf := await asyncio.to_thread(inquiry_pdf, tr, inquiry, settings):
        name = files.pdf_name(tr, inquiry.reference)
        mail.add_attachment(pdf, "application", "pdf", filename=name)
    return mail


def _is_final(error: Exception) -> bool:
    """The server has refused this very mail. A server that is down or a wrong login can mend."""
    from aiosmtplib import SMTPDataError, SMTPException, SMTPRecipientsRefused

    if isinstance(error, SMTPRecipientsRefused):
        return all(refusal.code >= 500 for refusal in error.recipients)
    if isinstance(error, SMTPDataError):
        return error.code >= 500
    return not isinstance(error, SMTPException | OSError)


class Courier:
    def __init__(self, app: App) -> None:
        self._app = app
        self._sent: set[int] = set()
        self._started = False

    async def step(self, reader: Connection) -> None:
        """Send what is due, in order."""
        app = self._app
        if not self._started:  # a restart may have mended the settings
            async with app.transaction() as tx:
                await outbox.hurry(tx.db, "mail")
            self._started = True
        while items := await outbox.heads(reader, "mail", False, app.clock().timestamp(), 1):
            item = items[0]
            inquiry = await inquiries.by_id(reader, item.inquiry_id)
            recipient = inquiry and app.settings.mail_address(inquiry.network)
            if inquiry and recipient and item.id not in self._sent:
                try:
                    mail = await compose(app, reader, inquiry, recipient)
                    async with client(app.settings) as smtp:
                        await smtp.send_message(mail)
                        self._sent.add(item.id)  # not again, should the commit below fail
                except Exception as error:
                    if item.id not in self._sent:
                        await self._failed(item, inquiry, error)
                        continue
            async with app.transaction() as tx:
                if inquiry and not recipient:
                    await outbox.set_aside(tx.db, item.id, "no address")
                else:
                    await outbox.remove(tx.db, [item.id])
            self._sent.discard(item.id)

    async def _failed(self, item: Item, inquiry: Inquiry, error: Exception) -> None:
        why = f"{type(error).__name__} {getattr(error, 'code', '')}".strip()
        final = _is_final(error)
        log.warning("E-mail %d %s: %s", item.id, "is set aside" if final else "must wait", why)
        async with self._app.transaction() as tx:
            if final:
                await outbox.set_aside(tx.db, item.id, why)
            else:
                pause = min(2 ** min(item.attempts + 1, 10), _LONGEST_PAUSE)
                await outbox.postpone(tx.db, item.id, tx.timestamp + pause)
            if final or item.attempts == _ALERT_AT_ATTEMPT:
                alert = Phrase(
                    "The e-mail about {reference} could not be sent ({why}). It is kept; see "
                    "«fernwaerme doctor».",
                    reference=inquiry.reference,
                    why=why,
                )
                await tx.alert(inquiry.network, alert)
