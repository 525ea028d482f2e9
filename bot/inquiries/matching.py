"""Telling which inquiry is meant: by a reply, by words, or by the same address."""

import re

from bot.chat.actions import Command, Move
from bot.chat.events import Incoming
from locales.folding import folded
from storage import inquiries, posts
from storage.database import Connection
from storage.inquiries import Inquiry

REFERENCE = re.compile(r"[A-Za-z]{2,5}-\d{4}-\d{4,}")


async def quoted(db: Connection, incoming: Incoming) -> tuple[Inquiry | None, posts.Role | None]:
    """What the message that is replied to is about, and its role. Check who may see that."""
    if not incoming.quoted:
        return None, None
    if post := await posts.find(db, incoming.chat, incoming.quoted.message_id):
        return await inquiries.by_id(db, post.inquiry_id), post.role
    match incoming.quoted.action:  # it is not on record after a crash in mid-send
        case Move(inquiry=number):
            return await inquiries.by_id(db, number), "card"
        case Command(name="antworten", inquiry=int(number)):
            return await inquiries.by_id(db, number), "to_owner"
    return None, None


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
