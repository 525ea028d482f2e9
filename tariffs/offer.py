"""From an estimate to the amounts of an offer, in which nothing is open."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from tariffs.building import Building
from tariffs.catalogue import Catalogue
from tariffs.formula import factor_name
from tariffs.pricing import block
from tariffs.problems import Problem, unknown_name
from tariffs.result import Estimate, Line, Text
from tariffs.tariff import Tariff

_ADDED = "added_"
"""Begins the id of a line that a clerk has added."""


class OpenItems(Problem):
    """An offer cannot be made, because these lines have no price yet."""

    def __init__(self, line_ids: list[str]) -> None:
        super().__init__(
            "An offer has no open item. Price each, or waive it with 0: {lines}",
            lines=", ".join(line_ids),
        )
        self.line_ids = line_ids


def all_lines(estimate: Estimate) -> tuple[Line, ...]:
    return estimate.one_time.lines + estimate.yearly.lines


def added_lines(estimate: Estimate) -> list[Line]:
    return [line for line in estimate.one_time.lines if line.id.startswith(_ADDED)]


def is_deduction(line: Line) -> bool:
    return line.deduction or (line.amount or 0) < 0


def unpriced(tariff: Tariff, estimate: Estimate) -> list[Line]:
    """Open items and ranges, but not those that only follow from another, as a rebate may."""
    loose = {line.id: line for line in all_lines(estimate) if line.amount is None or line.upper}
    return [line for line in loose.values() if tariff.needs[line.id].isdisjoint(loose)]


def unset_indices(
    catalogue: Catalogue, estimate: Estimate, filed: date, agreed: Mapping[str, Decimal]
) -> list[tuple[Text, date]]:
    """The label of each index that would move a line but has no value, with the day in question."""
    current = catalogue.tariff(estimate.network, estimate.date)
    found = []
    for line in all_lines(estimate):
        if not line.amount or line.id in agreed:
            continue
        day = filed if line.id in current.spec.changes.filing_date_decides else estimate.date
        tariff = catalogue.tariff(estimate.network, day)
        for index in tariff.spec.indices:
            moves_the_line = factor_name(index) in tariff.needs.get(line.id, ())
            entry = (tariff.labels[index][0], day)
            if moves_the_line and tariff.constants[index] is None and entry not in found:
                found.append(entry)
    return found


def offered(
    catalogue: Catalogue,
    network: str,
    building: Building,
    on: date,
    filed: date,
    agreed: Mapping[str, Decimal],
    added: Sequence[tuple[str, Decimal]],
) -> Estimate:
    """The amounts of an offer.

    `agreed` has net amounts for the tariff's lines, with 0 to waive one. `added` has the labels and
    net amounts of further one-time lines.
    """
    tariff = catalogue.tariff(network, on)
    by_tariff = {
        line.id: line for line in all_lines(catalogue.amounts(network, building, on, filed))
    }
    _check_agreed(agreed, by_tariff)
    estimate = catalogue.for_inquiry(network, building, on, filed, agreed)
    if loose := unpriced(tariff, estimate):
        raise OpenItems([line.id for line in loose])

    def settled(line: Line) -> Line:
        if line.id in agreed:
            return replace(line, optional=False, guide=False, quantity=by_tariff[line.id].quantity)
        return replace(line, optional=False, quantity=None)

    own = [Line(f"{_ADDED}{n}", label, net, "") for n, (label, net) in enumerate(added, 1)]
    one_time = block(tariff, (*map(settled, estimate.one_time.lines), *own), estimate.vat_rate)
    if one_time.net < 0:
        raise Problem("With these amounts the one-time total is negative.")
    # A note on a line that the clerk has decided on no longer says anything.
    decided = agreed.keys() | {line.id for line in by_tariff.values() if line.optional}
    moot = [
        note.spec.text
        for note in tariff.notes
        if note.when and decided.intersection(note.when.names)
    ]
    return replace(
        estimate,
        one_time=one_time,
        yearly=block(tariff, tuple(map(settled, estimate.yearly.lines)), estimate.vat_rate),
        remarks=tuple(remark for remark in estimate.remarks if remark.text not in moot),
        indications=(),
        later=tuple(replace(change, one_time=None) for change in estimate.later if change.yearly),
        third_party=None,
        subsidies=None,
    )


def _check_agreed(agreed: Mapping[str, Decimal], by_tariff: Mapping[str, Line]) -> None:
    """Each agreed amount must be for a line of the tariff, and have that line's sign."""
    for name, amount in agreed.items():
        if name not in by_tariff:
            raise unknown_name(name, by_tariff)
        deducts = is_deduction(by_tariff[name])
        if amount > 0 and deducts:
            raise Problem("This is a deduction. Write it with a minus, or 0.").at(name)
        if amount < 0 and not deducts:
            raise Problem("This is no deduction. Add a discount as an item of your own.").at(name)
