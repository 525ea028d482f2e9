"""An e-mail as a plain value, and the one place that turns it into the bytes that are sent."""

from dataclasses import dataclass, field
from datetime import datetime
from email.headerregistry import Address as Mailbox
from email.message import EmailMessage
from email.policy import SMTP, EmailPolicy
from email.utils import format_datetime

from storage.outbox import Item

_NEVER_FOLDED = ("From", "List-Unsubscribe")
_LONGEST_LINES = SMTP.clone(max_line_length=998)  # the limit of RFC 5322


@dataclass(frozen=True)
class Enclosure:
    name: str
    content: bytes
    mime_type: str = "application/pdf"


@dataclass(frozen=True)
class Envelope:
    sender: Mailbox
    recipient: Mailbox

    @property
    def needs_utf8(self) -> bool:
        """Whether an address has an umlaut or the like before its @, which few servers take."""
        return not (self.sender.addr_spec.isascii() and self.recipient.addr_spec.isascii())


@dataclass(frozen=True)
class Email:
    """What an audience wants to have sent. `as_bytes` adds the headers that all mails have."""

    envelope: Envelope
    subject: str
    text: str
    """Plain text, without style marks."""
    enclosures: list[Enclosure] = field(default_factory=list)
    headers: dict[str, str | Mailbox] = field(default_factory=dict)
    """Further headers, such as Reply-To."""


def operators_mailbox(address: str, name: str = "") -> Mailbox:
    """Return the mailbox of an address from the settings, which may have any characters."""
    user, _, domain = _with_ascii_domain(address).rpartition("@")
    return Mailbox(_header_text(name), user, domain)


def owners_mailbox(address: str) -> Mailbox:
    """Return the mailbox of an address that somebody has typed. A malformed one raises."""
    return Mailbox(addr_spec=_with_ascii_domain(address))


def _with_ascii_domain(address: str) -> str:
    """Write the domain in its IDNA form. Few servers take an umlaut, and all take that."""
    import idna

    user, _, domain = address.rpartition("@")
    if domain.isascii():
        return address
    return f"{user}@{idna.encode(domain, uts46=True).decode()}"


def _header_text(text: str) -> str:
    """Make a text safe for a header: one line, with nothing that reads as an encoded word."""
    return " ".join(text.split()).replace("=?", "= ?")


class _Policy(EmailPolicy):
    """Folds long headers as usual, except those that the library's folding would spoil.

    It would encode the link in List-Unsubscribe, and can lose the quotes of a long name in From.
    """

    def fold_binary(self, name: str, value: str) -> bytes:
        if name in _NEVER_FOLDED:
            return _LONGEST_LINES.clone(utf8=self.utf8).fold_binary(name, value)
        return super().fold_binary(name, value)


def as_bytes(email: Email, item: Item, now: datetime) -> bytes:
    """Write the e-mail for an outbox item as it goes to the server."""
    envelope = email.envelope
    message = EmailMessage(_Policy(linesep="\r\n", utf8=envelope.needs_utf8))
    message["From"] = envelope.sender
    message["To"] = envelope.recipient
    message["Subject"] = _header_text(email.subject)
    message["Date"] = format_datetime(now)
    # The id is the same on every try, so that a mail program can drop a copy that came twice.
    message["Message-ID"] = f"<{item.id}.{int(item.created_at)}@{envelope.sender.domain}>"
    for name, value in email.headers.items():
        message[name] = value
    message.set_content(email.text, cte="quoted-printable")
    for enclosure in email.enclosures:
        main_type, subtype = enclosure.mime_type.split("/")
        name = _header_text(enclosure.name)
        message.add_attachment(enclosure.content, main_type, subtype, filename=name)
    return message.as_bytes()
