"""Revising a price, confirming the prices, and withdrawing a revision.

Each command has a preview, which makes all of its checks and changes nothing. The command is that
preview, saved. `answered_in` is the chat in which the actor is answered, if there is one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Generic, TypeVar

from bot.messaging.addresses import Address
from bot.prices import price_rights
from bot.prices.price_book import PriceBook, signature
from bot.prices.price_events import PriceRevised, PricesConfirmed, RevisionWithdrawn, TariffEvent
from bot.records.actor import Clerk
from tariffs import revisions
from tariffs.catalogue import Catalogue
from tariffs.literals import Price
from tariffs.revision_warnings import RevisionWarning, warnings_for
from tariffs.revisions import Revision, Withdrawal

Edit = TypeVar("Edit", Revision, Withdrawal)


@dataclass(frozen=True)
class NewPrices:
    """The revision that an actor asks for."""

    network: str
    valid_from: date
    values: Mapping[str, Price]
    reason: str
    force: bool = False
    """The actor insists on values that look like slips. It counts only with the right to."""


@dataclass(frozen=True)
class PriceChange(Generic[Edit]):
    """What a price command does, or would do."""

    event: TariffEvent
    edit: Edit
    before: Catalogue
    warnings: Sequence[RevisionWarning] = ()

    @property
    def after(self) -> Catalogue:
        return self.edit.catalogue


def preview_revision(book: PriceBook, actor: Clerk, new: NewPrices) -> PriceChange[Revision]:
    """Check a revision. It raises Unusual if the actor could save it by force, and only so."""
    network = _network_to_change(book, actor, new.network)
    tariff = book.catalogue.tariff(network, new.valid_from)
    price_rights.check_day(actor, tariff, new.values, new.valid_from, book.today)
    with price_rights.unusual_values_refused(actor):
        revision = revisions.prepare(
            book.catalogue,
            book.folder,
            network,
            new.valid_from,
            new.values,
            new.reason,
            force=new.force and price_rights.may_force(actor),
            by=signature(actor),
        )
    event = PriceRevised(actor, network, book.catalogue.name(network), new.valid_from)
    warnings = warnings_for(book.catalogue, network, new.valid_from, new.values, book.today)
    return PriceChange(event, revision, book.catalogue, warnings)


async def revise(
    book: PriceBook, actor: Clerk, new: NewPrices, *, answered_in: Address | None = None
) -> PriceChange[Revision]:
    """Change prices from a day on. All else is inherited from the tariff then in force."""
    change = preview_revision(book, actor, new)
    await book.save(change.edit, change.event, answered_in)
    return change


def preview_confirmation(
    book: PriceBook, actor: Clerk, network: str, indices: NewPrices | None = None
) -> PriceChange[Revision]:
    network = _network_to_change(book, actor, network)
    revision = preview_revision(book, actor, indices) if indices else None
    catalogue = revision.after if revision else book.catalogue
    confirmation = revisions.confirmation(catalogue, network, book.today, signature(actor))
    index_from = indices.valid_from if indices else None
    event = PricesConfirmed(actor, network, book.catalogue.name(network), index_from)
    if revision is None:
        return PriceChange(event, confirmation, book.catalogue)
    both = replace(confirmation, builds_on=revision.edit)
    return PriceChange(event, both, book.catalogue, revision.warnings)


async def confirm(
    book: PriceBook,
    actor: Clerk,
    network: str,
    indices: NewPrices | None = None,
    *,
    answered_in: Address | None = None,
) -> PriceChange[Revision]:
    """Record that today's prices are what the operator charges.

    `indices` sets those that were missing. It is saved with the confirmation, or neither is.
    """
    change = preview_confirmation(book, actor, network, indices)
    await book.save(change.edit, change.event, answered_in)
    return change


def preview_withdrawal(
    book: PriceBook, actor: Clerk, network: str, valid_from: date
) -> PriceChange[Withdrawal]:
    network = _network_to_change(book, actor, network)
    withdrawal = revisions.withdrawal(book.catalogue, book.folder, network, valid_from, book.today)
    event = RevisionWithdrawn(actor, network, book.catalogue.name(network), valid_from)
    return PriceChange(event, withdrawal, book.catalogue)


async def withdraw(
    book: PriceBook,
    actor: Clerk,
    network: str,
    valid_from: date,
    *,
    answered_in: Address | None = None,
) -> PriceChange[Withdrawal]:
    """Take back the revisions of a day that has not yet come. Their files stay on record."""
    change = preview_withdrawal(book, actor, network, valid_from)
    await book.save(change.edit, change.event, answered_in)
    return change


def _network_to_change(book: PriceBook, actor: Clerk, network: str) -> str:
    """The network's id, if the actor may change its prices."""
    network = book.catalogue.network_id(network)
    price_rights.check_may_change_prices(actor, network)
    return network
