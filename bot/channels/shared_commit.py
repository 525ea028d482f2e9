"""Applies several updates in one transaction, each exactly once.

An update's id commits together with all that the update causes, so a repetition is recognised.
The chats' inbox and the web site's forms both go through here.
"""

import logging
from collections.abc import Sequence
from typing import Protocol, TypeVar

from bot.app import App, Transaction
from locales.translator import translatable
from storage import meta
from storage.database import is_outage

log = logging.getLogger(__name__)

APOLOGY = translatable(
    "Sorry, something went wrong here. What you told me before is kept. Please try again."
)

Result_co = TypeVar("Result_co", covariant=True)
Result = TypeVar("Result")


class Update(Protocol[Result_co]):
    """Something that has come in, such as a chat's message or a form's post."""

    @property
    def key(self) -> tuple[int, str] | None:
        """An id and a checksum, which are the same if it is delivered again."""

    async def apply(self, tx: Transaction) -> Result_co: ...

    async def apologise(self, tx: Transaction) -> Result_co:
        """Is called in place of `apply`, after that has failed and was rolled back."""


class _Fault(Exception):
    """The update at that index has raised an error."""

    def __init__(self, index: int) -> None:
        self.index = index


async def commit_together(app: App, updates: Sequence[Update[Result]]) -> list[Result | None]:
    """Returns each update's result, or None for a repetition. If it raises, nothing is stored.

    An update that fails must not hold up the rest, so all are run again, with an apology for it.
    """
    faulty: set[int] = set()
    while True:
        try:
            async with app.transaction() as tx:
                return await _apply_all(tx, updates, faulty)
        except _Fault as fault:
            faulty.add(fault.index)


async def _apply_all(
    tx: Transaction, updates: Sequence[Update[Result]], faulty: set[int]
) -> list[Result | None]:
    keys = [update.key for update in updates if update.key]
    unseen = await meta.claim_updates(tx.db, keys, tx.timestamp)
    results: list[Result | None] = []
    for index, update in enumerate(updates):
        if update.key:
            if update.key not in unseen:
                results.append(None)
                continue
            unseen.remove(update.key)
        if index in faulty:
            results.append(await update.apologise(tx))
            continue
        try:
            results.append(await update.apply(tx))
        except Exception as error:
            if is_outage(error):
                raise
            log.exception("Update %s failed", update.key[0] if update.key else None)
            raise _Fault(index) from None
    return results
