"""The columns by which a case is found, and recognised as being about the same house as another."""

import re

from bot.app import Transaction
from bot.cases.searching import search_text
from bot.records.place import Place
from locales.folding import folded
from storage import inquiries, inquiry_changes

_POSTCODE = re.compile(r" (ch )?\d{4} (?=[a-z_])")
_STREET_AND_NUMBER = re.compile(r"\D+\d+( ?[a-z]\b)?")


def address_key(address: str, town: str) -> str:
    """Street and number, however they are spelt: "Dorfstr. 5, 5304 Endingen" gives dorfstrasse5."""
    text = f" {search_text(address)} ".replace(f" {folded(town)} ", " _ ")
    text = _POSTCODE.sub(" ", text).replace("_", "")
    street = _STREET_AND_NUMBER.match(text)
    return (street[0] if street else text).replace(" ", "")


def columns(
    reference: str, name: str, address: str, town: str, place: Place | None
) -> dict[str, object]:
    """The register's building is dropped if the address is now that of another house."""
    key = address_key(address, town)
    if place and address_key(place.address, town) != key:
        place = None
    return {
        "search": search_text(reference, name, address),
        "address_key": key,
        "egid": place.egid if place else None,
        "place": place.model_dump_json() if place else None,
    }


async def refresh_keys(tx: Transaction) -> None:
    """Renew the keys that an earlier release stored with a letter that it could not fold."""
    for case_id, reference, name, address, network in await inquiries.unindexed(tx.db):
        search = search_text(reference, name, address)
        key = address_key(address, tx.catalogue.name(network))
        await inquiry_changes.set_keys(tx.db, case_id, search, key)
