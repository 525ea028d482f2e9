"""Telling which inquiry is meant: by a reply, by words, or by the same address."""

import re
from dataclasses import dataclass, replace

from bot.app import Transaction
from bot.messaging.actions import Begin, Command, Move
from bot.messaging.incoming import Incoming, Said
from bot.messaging.markup import as_plain, clipped
from bot.records.place import Place
from locales.folding import folded
from storage import inquiries, inquiry_changes, posts
from storage.database import Connection

REFERENCE = re.compile(r"[A-Za-z]{2,5}-\d{4}-[Aa]?\d{4,}")


@dataclass(frozen=True)
class RepliedTo:
    """One of the bot's messages. The caller must check who may see its inquiry."""

    role: posts.Role | None = None
    inquiry_id: int | None = None
    entry_id: int | None = None


async def replied_to(db: Connection, incoming: Incoming) -> RepliedTo:
    if not incoming.quoted:
        return RepliedTo()
    if post := await posts.find(db, incoming.chat, incoming.quoted.message_id):
        return RepliedTo(post.role, post.inquiry_id, post.entry_id)
    match incoming.quoted.action:  # it is not on record after a crash in mid-send, or a restore
        case Move(inquiry=number) | Begin(inquiry=number) if number:
            return RepliedTo("card", number)
        case Command(name="antworten" | "annehmen", inquiry=int(number)):
            return RepliedTo("to_owner", number)
    return RepliedTo()


async def with_context(db: Connection, said: Said, replied: RepliedTo) -> Said:
    """A reply to an older message quotes it: "Das passt" may mean either of two proposals."""
    earlier = said.quote or clipped(
        as_plain(await inquiries.overtaken_text(db, replied.entry_id)), 200
    )
    return replace(said, quote=earlier)


def keys(reference: str, name: str, address: str, place: str) -> dict[str, str]:
    """The columns by which an inquiry is found, and recognised as being about the same house."""
    return {
        "search": search_text(reference, name, address),
        "address_key": address_key(address, place),
    }


def place_columns(place: Place | None, address: str, town: str) -> dict[str, object]:
    """Empty ones if the address has been changed to that of another house."""
    if place and address_key(place.address, town) == address_key(address, town):
        return {"egid": place.egid, "place": place.model_dump_json()}
    return {"egid": None, "place": None}


async def refresh_keys(tx: Transaction) -> None:
    """Keys that were stored before a letter could be folded."""
    for number, reference, name, address, network in await inquiries.unindexed(tx.db):
        found = keys(reference, name, address, tx.catalogue.name(network))
        await inquiry_changes.set_keys(tx.db, number, **found)


def phone_key(number: str) -> str:
    """The same for +41 79 555 01 23, 0041 (0)79… and 079/555'01'23."""
    digits = re.sub(r"[^\d+]", "", number.replace("(0)", ""))
    return re.sub(r"^(\+|00)41", "0", digits).replace("+", "00")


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
