"""Who may change which prices, and within which limits.

A clerk with the right changes prices from today on, by usual steps and under their own name.
They may date back only an index, since that is published after the day from which it holds.
Whoever runs the server can edit the files anyway, so they may date back and force any value.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date

from bot.records.actor import Clerk
from tariffs import revisions
from tariffs.literals import Price
from tariffs.problems import Problem
from tariffs.tariff import Tariff


class NotAllowed(Problem):
    """The actor lacks the right to do this."""


def check_works_for(actor: Clerk, network: str) -> None:
    if not actor.works_for(network):
        raise _not_allowed_in(network)


def check_may_change_prices(actor: Clerk, network: str) -> None:
    if not actor.may_change_prices(network):
        raise _not_allowed_in(network)
    check_is_identified(actor)


def _not_allowed_in(network: str) -> NotAllowed:
    return NotAllowed("You may not do that for «{network}».", network=network)


def check_is_identified(actor: Clerk) -> None:
    """Refuse an anonymous clerk, since the log must say who has changed a price."""
    if not (actor.account or actor.runs_the_server):
        raise NotAllowed("That cannot be done anonymously. Please write under your own name.")


def check_runs_the_server(actor: Clerk) -> None:
    if not actor.runs_the_server:
        raise NotAllowed("Only whoever runs the server may do that.")


def check_day(
    actor: Clerk, tariff: Tariff, names: Collection[str], valid_from: date, today: date
) -> None:
    """Check the day from which the named prices of this version of the tariff are to change."""
    if valid_from >= today or actor.runs_the_server:
        return
    if not all(name in tariff.spec.indices for name in names):
        raise NotAllowed("That date lies in the past.")
    if valid_from < tariff.spec.valid_from:
        raise NotAllowed(
            "This tariff applies only from {date}. Please give that day or a later one.",
            date=tariff.spec.valid_from,
        )


def may_force(actor: Clerk) -> bool:
    """Whether the actor may insist on a value that looks like a slip."""
    return actor.runs_the_server


def check_value(actor: Clerk, tariff: Tariff, name: str, value: Price) -> None:
    """Refuse a leap as soon as it is typed, before the rest of the revision is known."""
    with unusual_values_refused(actor):
        revisions.refuse_leap(tariff, name, value)


@contextmanager
def unusual_values_refused(actor: Clerk) -> Iterator[None]:
    """Let Unusual reach only an actor who may force the value. All others are refused for good."""
    try:
        yield
    except revisions.Unusual as slip:
        if may_force(actor):
            raise
        raise NotAllowed(
            "{cause} If it is right, it has to be entered on the server.", cause=slip
        ) from None
