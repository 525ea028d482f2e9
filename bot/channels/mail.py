"""Inquiries and warnings as e-mails to their network's address, sent from the outbox."""

import asyncio
import logging
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import format_datetime
from typing import TYPE_CHECKING

from bot.app import App
from bot.cases import loading
from bot.channels import outgoing_files
from bot.delivery import reachability, to_staff
from bot.documents.inquiry_text import inquiry_text
from bot.documents.pdf import inquiry_pdf
from bot.messaging.addresses import parts
from bot.messaging.markup import as_plain, paragraphs
from bot.messaging.messages import Mail, read_message
from bot.records.attachment import Attachment
from bot.settings import Settings
from locales.translator import Translator, translator
from storage import inquiries, outbox, staff
from storage.database import Connection, is_outage
from storage.outbox import Item
from tariffs.problems import Phrase

if TYPE_CHECKING:
    from aiosmtplib import SMTP

log = logging.getLogger(__name__)

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_LONGEST_PAUSE = 600
_MOST_ENCLOSED = 7 * 10**6  # bytes; encoded, that is within the 10 MB that most servers take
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


def header_text(text: str) -> str:
    """One line, and nothing that a mail program would decode as an encoded word."""
    return " ".join(text.split()).replace("=?", "= ?")


def ascii_domain(address: str) -> str:
    """Few servers take an umlaut, and all take its IDNA form."""
    import idna

    name, _, domain = address.rpartition("@")
    return address if domain.isascii() else f"{name}@{idna.encode(domain, uts46=True).decode()}"


def envelope(settings: Settings, recipient: str) -> tuple[str, str]:
    sender = settings.mail_from or (settings.smtp_user if "@" in settings.smtp_user else recipient)
    return ascii_domain(sender), ascii_domain(recipient)


def cause_of(error: Exception) -> str:
    """Without the server's words, which may quote the mail."""
    refusals = getattr(error, "recipients", None) or [error]
    return f"{type(error).__name__} {getattr(refusals[0], 'code', '')}".strip()


def _enclosures(
    tr: Translator, reference: str, every: list[Attachment]
) -> tuple[list[Attachment], str]:
    """The newest that fit into a mail, and what to say of the rest. Telegram's stay there."""
    own, chosen = [file for file in every if file.local_id], list[Attachment]()
    for file in reversed(own):
        if sum(other.size for other in chosen) + file.size <= _MOST_ENCLOSED:
            chosen.append(file)
    large = tr(
        "Too large for a mail: fernwaerme inquiries show {reference} --files FOLDER",
        reference=reference,
    )
    waiting = tr(
        "The owner's attachments wait until a staff chat is bound: fernwaerme staff invite"
    )
    return chosen, paragraphs(large * (len(chosen) < len(own)), waiting * (len(own) < len(every)))


async def compose(app: App, db: Connection, item: Item, recipient: str) -> EmailMessage | None:
    """None if there is nothing to send any more."""
    settings, tr, wanted = (
        app.settings,
        translator(app.settings.language),
        read_message(item.payload),
    )
    assert isinstance(wanted, Mail)
    sender, recipient = envelope(settings, recipient)
    mail = EmailMessage()
    mail["From"], mail["To"], mail["Date"] = sender, recipient, format_datetime(app.clock())
    # The same id on every try lets a mail program drop a copy that was sent twice.
    mail["Message-ID"] = f"<{item.id}.{int(item.created_at)}@{sender.split('@')[1]}>"
    if wanted.warning:
        mail["Subject"] = tr("District-heating bot: please note")
        mail.set_content(wanted.warning, cte="quoted-printable")
        return mail
    if not (inquiry := await loading.by_id(db, item.inquiry_id)):
        return None
    subject = tr("Inquiry {reference}", reference=inquiry.reference)
    if wanted.is_news:
        subject = tr("News about {reference}", reference=inquiry.reference)
    mail["Subject"] = header_text(f"{subject}: {inquiry.name}, {inquiry.address}")
    if inquiry.email:
        mail["Reply-To"] = Address(addr_spec=ascii_domain(inquiry.email))
    # No notes: a reply goes to the owner, and quotes all this.
    text = inquiry_text(tr, app.tariffs.catalogue, inquiry, app.today, with_notes=False)
    footer, enclosed = "", list[Attachment]()
    if every := list(inquiry.attachments):
        footer = tr("The owner's attachments are in the staff's chat.")
    if every and not await staff.chats(db, inquiry.network):
        enclosed, footer = _enclosures(tr, inquiry.reference, every)
    mail.set_content(as_plain(paragraphs(text, footer)), cte="quoted-printable")
    if not wanted.is_news and (
        pdf := await asyncio.to_thread(
            inquiry_pdf, tr, inquiry, settings, app.tariffs.catalogue, app.today
        )
    ):
        name = outgoing_files.pdf_name(tr, inquiry.reference)
        mail.add_attachment(pdf, "application", "pdf", filename=name)
    for file in enclosed if wanted.has_new_file or not wanted.is_news else ():
        if made := await outgoing_files.local_file(db, file):
            kind = (file.mime_type or "application/octet-stream").split("/")
            mail.add_attachment(made.content.read(), *kind, filename=header_text(made.name))
    return mail


def _is_final(error: Exception) -> bool:
    """It is this very mail that cannot go. An admin can mend the rest: server, login, addresses."""
    from aiosmtplib import SMTPDataError, SMTPException

    if isinstance(error, SMTPDataError):
        return error.code >= 500
    return not isinstance(error, SMTPException | OSError)


def is_refusal(error: Exception) -> bool:
    """The server is there, and will not take it until something is changed."""
    refusals = getattr(error, "recipients", None) or [error]
    return not isinstance(error, OSError) and not 400 <= getattr(refusals[0], "code", 0) < 500


class Courier:
    def __init__(self, app: App) -> None:
        self._app = app
        self._sent: set[int] = set()
        self._started = False

    async def step(self, reader: Connection) -> None:
        """Send what is due. One that fails holds up no other."""
        app = self._app
        if not self._started:  # a restart may have mended the settings
            async with app.transaction() as tx:
                await outbox.hurry(tx.db, "mail")
            self._started = True
        while items := await outbox.heads(reader, "mail", False, app.clock().timestamp(), 100):
            for item in items:
                await self._send(reader, item)

    async def _send(self, reader: Connection, item: Item) -> None:
        app = self._app
        recipient = app.settings.mail_address(parts(item.chat)[1])
        try:
            if (
                recipient
                and item.id not in self._sent
                and (mail := await compose(app, reader, item, recipient))
            ):
                async with client(app.settings) as smtp:
                    await smtp.send_message(mail)
                    self._sent.add(item.id)  # not again, should the commit below fail
        except Exception as error:
            if is_outage(error):
                raise
            if item.id not in self._sent:
                await self._failed(item, error)
                return
        async with app.transaction() as tx:
            if recipient:
                await outbox.remove(tx.db, [item.id])
            else:
                await outbox.set_aside(tx.db, item.id, "no address")
        self._sent.discard(item.id)

    async def _failed(self, item: Item, error: Exception) -> None:
        why, final = cause_of(error), _is_final(error)
        lasting = is_refusal(error) or item.attempts >= _ALERT_AT_ATTEMPT
        log.warning("E-mail %d %s: %s", item.id, "is set aside" if final else "must wait", why)
        async with self._app.transaction() as tx:
            await reachability.mail_failed(tx, item)
            if final:
                await outbox.set_aside(tx.db, item.id, why)
            else:
                until = tx.timestamp + min(2 ** min(item.attempts + 1, 10), _LONGEST_PAUSE)
                await outbox.postpone(tx.db, item.id, until, why if lasting else None, True)
            inquiry = await inquiries.by_id(tx.db, item.inquiry_id)
            if inquiry and (final or (lasting and not item.refusal)):
                alert = Phrase(
                    "The e-mail about {reference} could not be sent ({why}). It is kept; see "
                    "«fernwaerme doctor».",
                    reference=inquiry.reference,
                    why=why,
                )
                await to_staff.alert(tx, inquiry.network, alert, by_mail=False)
