"""Finding cases by what a clerk types: a reference, words, a phone number or an e-mail."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from locales.folding import folded
from storage import inquiries
from storage.database import Connection
from storage.inquiries import Inquiry

REFERENCE = re.compile(r"[A-Za-z]{2,5}-\d{4}-[Aa]?\d{4,}")
_NUMBER = re.compile(r"[\d\s+()/.'’-]{7,}")
_LONGEST_QUERY = 200
_MOST_WORDS = 8


@dataclass(frozen=True)
class Found:
    newest: list[Inquiry]
    total: int


def search_text(*parts: str) -> str:
    """The text in which a case is looked for, with "Dorfstr." spelt out as "dorfstrasse"."""
    return re.sub(r"str\b", "strasse", folded(" ".join(parts)))


def search_words(query: str) -> list[str]:
    return folded(query[:_LONGEST_QUERY]).split()[:_MOST_WORDS]


def _as_dialled(number: str) -> str:
    """The same digits for +41 79 555 01 23, 0041 (0)79… and 079/555'01'23."""
    digits = re.sub(r"[^\d+]", "", number.replace("(0)", ""))
    return re.sub(r"^(\+|00)41", "0", digits).replace("+", "00")


async def search(db: Connection, networks: Sequence[str], query: str, limit: int) -> Found:
    """Look in references, names and addresses, and then in e-mails and phone numbers."""
    is_number = bool(_NUMBER.fullmatch(query))
    is_contact = "@" in query or (is_number and query.lstrip("(").startswith(("+", "0")))
    if not is_contact:
        newest, total = await inquiries.search(db, networks, search_words(query), limit)
        if newest:
            return Found(newest, total)
    part = _as_dialled(query) if is_number else query.lower()[:_LONGEST_QUERY]
    newest, total = await inquiries.search_contact(db, networks, part, limit)
    return Found(newest, total)
