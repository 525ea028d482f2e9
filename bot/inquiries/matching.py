"""Telling which inquiry is meant: by a reply, by words, or by the same address."""

import re

from bot.chat.events import Incoming
from bot.documents.inquiry_text import CARD_MARK
from locales.folding import folded
from storage import inquiries, posts
from storage.database import Connection
from storage.inquiries import Inquiry
from tariffs.catalogue import Catalogue

TALK_MARK = "💬"
REFERENCE = re.compile(r"[A-Za-z]{2,5}-\d{4}-\d{4,}")
_HEADING = re.compile(rf"[{CARD_MARK}{TALK_MARK}] ({REFERENCE.pattern})")


def talk_heading(catalogue: Catalogue, inquiry: Inquiry) -> str:
    """The first line of a message to an owner, by which `quoted_inquiry` knows a reply to it."""
    return f"{TALK_MARK} {inquiry.reference} · {catalogue.name(inquiry.network)}"


async def quoted_inquiry(db: Connection, incoming: Incoming) -> Inquiry | None:
    """The inquiry whose card or talk is replied to. The caller must check who may see it."""
    if not incoming.quoted:
        return None
    if post := await posts.find(db, incoming.chat_id, incoming.quoted.message_id):
        return None if post.kind in ("file", "list") else await inquiries.by_id(db, post.inquiry_id)
    # Not on record after a crash in mid-send, or since the group became a supergroup.
    heading = _HEADING.match(incoming.quoted.text)
    return await inquiries.by_reference(db, heading[1]) if heading else None


def search_text(*parts: str) -> str:
    return re.sub(r"str\b", "strasse", folded(" ".join(parts)))


def search_words(query: str) -> list[str]:
    return folded(query).split()[:8]


def address_key(address: str, place: str) -> str:
    """Street and number, however they are spelt: "Dorfstr. 5, 5304 Endingen" gives dorfstrasse5."""
    text = f" {search_text(address)} ".replace(f" {folded(place)} ", " _ ")
    text = re.sub(r" (ch )?\d{4} (?=[a-z_])", " ", text).replace("_", "")
    street = re.match(r"\D+\d+( ?[a-z]\b)?", text)
    return (street[0] if street else text).replace(" ", "")
