"""The bytes of an e-mail, read back with the standard library's parser."""

from email import message_from_bytes, policy
from types import SimpleNamespace

from bot.channels.mail.mime import Email, Envelope, as_bytes, operators_mailbox, owners_mailbox
from tests.support.installation import NOW

ITEM = SimpleNamespace(id=7, created_at=1000.5)


def test_a_long_name_and_a_long_unsubscribe_link_stay_whole():
    name = "District heating of the municipalities of Musterdorf, Musterau and Musterberg, Office 2"
    link = f"<https://fernwaerme.musterdorf.example.org/abmelden/{'x' * 32}>"
    envelope = Envelope(operators_mailbox("werk@example.org", name), owners_mailbox("a@example.ch"))
    sent = as_bytes(
        Email(envelope, "Subject", "Text", headers={"List-Unsubscribe": link}), ITEM, NOW
    )
    [sender] = message_from_bytes(sent, policy=policy.default)["From"].addresses
    assert (sender.display_name, sender.addr_spec) == (name, "werk@example.org")
    assert f"List-Unsubscribe: {link}\r\n".encode() in sent


def test_a_long_subject_and_text_are_folded_into_short_ascii_lines():
    envelope = Envelope(operators_mailbox("werk@example.org"), owners_mailbox("a@example.ch"))
    words = " ".join(["Fernwärme"] * 40)
    sent = as_bytes(Email(envelope, words, words), ITEM, NOW)
    assert sent.isascii()
    assert max(map(len, sent.split(b"\r\n"))) <= 78
    mail = message_from_bytes(sent, policy=policy.default)
    assert mail["Subject"] == mail.get_content().strip() == words
    assert mail["Message-ID"] == "<7.1000@example.org>"
