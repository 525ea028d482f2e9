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


def all_lines(estimate: Estimate) -> tuple[Line, ...]:
    return estimate.one_time.lines + estimate.yearly.lines


def unpriced(tariff: Tariff, estimate: Estimate) -> list[Line]:
    """Open items and ranges, but not those that only follow from another, as a rebate may."""
    loose = {line.id: line for line in all_lines(estimate) if line.amount is None or line.upper}
    return [line for name, line in loose.items() if tariff.needs[name].isdisjoint(loose)]


def unset_indices(
    catalogue: Catalogue, estimate: Estimate, filed: date, agreed: Mapping[str, Decimal]
) -> list[tuple[Text, date]]:
    """Each index that would move a line, with the day from which it needs a value."""
    found, today = [], catalogue.tariff(estimate.network, estimate.date)
    for line in (x for x in all_lines(estimate) if x.amount and x.id not in agreed):
        day = filed if line.id in today.spec.changes.filing_date_decides else estimate.date
        tariff = catalogue.tariff(estimate.network, day)
        for name in tariff.spec.indices:
            entry = tariff.labels[name][0], day
            unset = tariff.constants[name] is None and factor_name(name) in tariff.needs.get(
                line.id, ()
            )
            if unset and entry not in found:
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
    """`agreed` has net amounts for lines, 0 to waive one. `added` are one-time lines."""
    tariff = catalogue.tariff(network, on)
    plain = {x.id: x for x in all_lines(catalogue.amounts(network, building, on, filed))}
    for name, amount in agreed.items():
        if name not in plain:
            raise unknown_name(name, plain)
        is_deduction = plain[name].deduction or (plain[name].amount or 0) < 0
        if amount > 0 and is_deduction:
            raise Problem("This is a deduction. Write it with a minus, or 0.").at(name)
        if amount < 0 and not is_deduction:
            raise Problem("This is no deduction. Add a discount as an item of your own.").at(name)
    estimate = catalogue.for_inquiry(network, building, on, filed, agreed)
    if loose := unpriced(tariff, estimate):
        flags = " ".join(f"--price {line.id}=CHF" for line in loose)
        raise Problem(
            "An offer has no open item. Price each, or waive it with 0: {flags}", flags=flags
        )

    def settled(line: Line) -> Line:
        quantity = plain[line.id].quantity if line.id in agreed else None
        guide = line.guide and line.id not in agreed
        return replace(line, optional=False, guide=guide, quantity=quantity)

    own = tuple(Line(f"added_{n}", label, net, "") for n, (label, net) in enumerate(added, 1))
    once = block(tariff, (*map(settled, estimate.one_time.lines), *own), estimate.vat_rate)
    if once.net < 0:
        raise Problem("With these amounts the one-time total is negative.")
    decided = agreed.keys() | {name for name, line in plain.items() if line.optional}
    moot = [n.spec.text for n in tariff.notes if n.when and decided.intersection(n.when.names)]
    return replace(
        estimate,
        one_time=once,
        yearly=block(tariff, tuple(map(settled, estimate.yearly.lines)), estimate.vat_rate),
        remarks=tuple(remark for remark in estimate.remarks if remark.text not in moot),
        indications=(),
        later=tuple(replace(change, one_time=None) for change in estimate.later if change.yearly),
        third_party=None,
        subsidies=None,
    )
