"""From an estimate to the amounts of an offer, in which nothing is open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffs.building import Building
from tariffs.catalogue import Catalogue
from tariffs.formula import factor_name
from tariffs.money import NO_FRANCS
from tariffs.pricing import block
from tariffs.problems import Problem, unknown_name
from tariffs.result import Block, Costs, Estimate, Figure, Later, Line, Text
from tariffs.tariff import Tariff

Agreed = Mapping[str, Decimal]
"""Net amounts for the tariff's lines, by their ids. An amount of 0 waives its line."""

_ADDED = "added_"
"""Begins the id of a line that a clerk has added."""
_FAR = 2
"""The factor by which an agreed price must miss the tariff's to look like a slip."""


class OwnLine(NamedTuple):
    """A line that a clerk adds to the tariff's. Its amount is net."""

    label: str
    amount: Decimal
    yearly: bool = False
    taxable: bool = True


class UsedIndex(NamedTuple):
    """An index that moves an amount of the offer, and the day whose value of it counts."""

    name: str
    label: Text
    day: date
    value: Decimal | None


class OpenItems(Problem):
    """An offer cannot be made, because these lines have no price yet."""

    def __init__(self, line_ids: list[str], questions: list[str]) -> None:
        super().__init__(
            "An offer has no open item. Price each, or waive it with 0: {lines}",
            lines=", ".join(line_ids),
        )
        self.line_ids = line_ids
        self.questions = questions
        """The tariff's own questions that are unanswered, and leave some of the lines open."""


def all_lines(estimate: Estimate) -> tuple[Line, ...]:
    return estimate.one_time.lines + estimate.yearly.lines


def is_added(line: Line) -> bool:
    return line.id.startswith(_ADDED)


def is_deduction(line: Line) -> bool:
    least, _ = line.ends
    return line.deduction or least < 0


def unanswered(costs: Costs) -> list[Figure]:
    """The tariff's own questions on whose answers the amounts still depend."""
    return [remark.figures[0] for remark in costs.remarks if remark.kind == "unanswered"]


def is_far_from(line: Line, agreed: Decimal) -> bool:
    """Whether the price is at most half or at least double the tariff's, or its range's.

    Waiving a line is no slip, and an open item has no price to go by.
    """
    if not agreed or line.amount is None:
        return False
    ends = [abs(end) for end in line.ends]
    return abs(agreed) * _FAR <= min(ends) or abs(agreed) >= max(ends) * _FAR


def deducts_more(line: Line, agreed: Decimal) -> bool:
    """Whether the price deducts more than the tariff does, which may guard a minimum."""
    least, _ = line.ends
    return agreed < least < 0


def _amounts_behind(line: Line) -> set[str]:
    """The names of the amounts and prices that the line is calculated from."""
    inputs = (figure for step in line.working for figure in step.inputs)
    return {figure.name for figure in inputs if figure.unit.startswith("CHF")}


def _is_share_of(line: Line, whole: Line) -> bool:
    is_smaller = abs(line.amount or NO_FRANCS) < abs(whole.amount or NO_FRANCS)
    have_one_basis = not _amounts_behind(line).isdisjoint(_amounts_behind(whole))
    return have_one_basis and (is_deduction(line) or is_smaller)


def lines_with_others(estimate: Estimate) -> list[Line]:
    """All lines, with what the owner pays to others and may get from them."""
    others = [costs for costs in (estimate.third_party, estimate.subsidies) if costs]
    return [*all_lines(estimate), *(line for costs in others for line in costs.lines)]


@dataclass(frozen=True)
class OfferPricing:
    """Prices one inquiry on one day, with whatever amounts the clerk has agreed on."""

    catalogue: Catalogue
    network: str
    building: Building
    on: date
    filed: date

    @property
    def tariff(self) -> Tariff:
        return self.catalogue.tariff(self.network, self.on)

    def estimate(self, agreed: Agreed) -> Estimate:
        """The estimate with these amounts. It may still have open items and ranges."""
        return self.catalogue.for_inquiry(self.network, self.building, self.on, self.filed, agreed)

    def by_tariff(self, line_id: str, agreed: Agreed) -> Line | None:
        """The line as the tariff prices it, given the other agreed amounts.

        It is None if the line then does not appear, as a rebate on a fee at its minimum.
        """
        others = {name: amount for name, amount in agreed.items() if name != line_id}
        return next((line for line in self._lines(others) if line.id == line_id), None)

    def unpriced(self, agreed: Agreed) -> list[Line]:
        """Open items and ranges, but not those that only follow from another, as a rebate may."""
        lines = self._lines(agreed)
        loose = {line.id: line for line in lines if line.amount is None or line.upper}
        needs = self.tariff.needs
        return [line for line in loose.values() if needs[line.id].isdisjoint(loose)]

    def undecided(self, agreed: Agreed) -> list[Line]:
        """The lines that the regulation leaves to the operator, and that stand as in the tariff."""
        return [line for line in self._lines(agreed) if line.optional and line.id not in agreed]

    def unmoved_shares(self, agreed: Agreed) -> list[Line]:
        """The smaller lines that rest on an amount behind a repriced one, and yet stay as they are.

        A tariff may take a rebate, a surcharge or a subsidy from the printed fee, say, and not
        from the line itself.
        """
        by_tariff = lines_with_others(self._explained({}))
        repriced = [line for line in by_tariff if agreed.get(line.id, line.amount) != line.amount]
        return [
            line
            for line in lines_with_others(self._explained(agreed))
            if line in by_tariff and any(_is_share_of(line, whole) for whole in repriced)
        ]

    def deciding_day(self, line_id: str) -> date:
        """The day whose tariff prices this line."""
        return self.filed if line_id in self.tariff.spec.changes.filing_date_decides else self.on

    def used_indices(self, agreed: Agreed) -> list[UsedIndex]:
        """The indices that the amounts are calculated with. An agreed amount has none."""
        found = []
        for line in self._lines(agreed):
            day = self.deciding_day(line.id)
            tariff = self.catalogue.tariff(self.network, day)
            inputs = {figure.name for step in line.working for figure in step.inputs}
            for name in tariff.spec.indices:
                index = UsedIndex(name, tariff.labels[name][0], day, tariff.constants[name])
                if line.amount and factor_name(name) in inputs and index not in found:
                    found.append(index)
        return found

    def unset_indices(self, agreed: Agreed) -> list[UsedIndex]:
        return [index for index in self.used_indices(agreed) if index.value is None]

    def offered(self, agreed: Agreed, added: Sequence[OwnLine]) -> Estimate:
        """The amounts of the offer. Raises a Problem unless all is priced, and priced sensibly."""
        by_tariff = {name: self._checked_line(name, agreed) for name in agreed}
        estimate = self.estimate(agreed)
        if loose := self.unpriced(agreed):
            raise OpenItems([line.id for line in loose], [one.name for one in unanswered(estimate)])

        def settled(line: Line) -> Line:
            if line.id not in agreed:
                return replace(line, optional=False, quantity=None)
            # The tariff's note on a line is about the tariff's price.
            quantity = by_tariff[line.id].quantity or line.quantity
            return replace(line, optional=False, guide=False, quantity=quantity, remark=None)

        def offered_block(costs: Block, day: date, *, yearly: bool) -> Block:
            own = [
                Line(f"{_ADDED}{number}", item.label, item.amount, "", item.taxable)
                for number, item in enumerate(added, 1)
                if item.yearly == yearly
            ]
            lines = (*map(settled, costs.lines), *own)
            tariff = self.catalogue.tariff(self.network, day)
            return block(tariff, lines, self.catalogue.vat_rate(day))

        one_time = offered_block(estimate.one_time, self.on, yearly=False)
        if one_time.net < 0:
            raise Problem("With these amounts the one-time total is negative.")
        yearly = offered_block(estimate.yearly, self.on, yearly=True)
        if yearly.net < 0:
            raise Problem("With these amounts the yearly total is negative.")
        # The one-time amounts hold while the offer does. The yearly ones follow the tariff.
        later = tuple(
            Later(change.day, yearly=offered_block(change.yearly, change.day, yearly=True))
            for change in estimate.later
            if change.yearly
        )
        moot = self._moot_notes(estimate, agreed)
        remarks = [one for one in estimate.remarks if one.kind != "unanswered"]
        return replace(
            estimate,
            one_time=one_time,
            yearly=yearly,
            remarks=tuple(remark for remark in remarks if remark.text not in moot),
            indications=(),
            later=later,
        )

    def _moot_notes(self, estimate: Estimate, agreed: Agreed) -> list[Text]:
        """The texts of the tariff's notes that are true of an estimate, but not of this offer.

        They explain a line that the clerk has decided on, or an index that no amount uses.
        """
        spec = self.tariff.spec
        decided = agreed.keys() | {line.id for line in all_lines(estimate) if line.optional}
        unused = spec.indices.keys() - {index.name for index in self.used_indices(agreed)}
        moot = []
        for note in self.tariff.notes:
            subjects = set(note.when.names if note.when else ())
            explains = note.spec.kind in ("note", "detail", "assumption")
            if not note.spec.in_offers or (explains and subjects & (decided | unused)):
                moot.append(note.spec.text)
        return moot

    def _lines(self, agreed: Agreed) -> tuple[Line, ...]:
        return all_lines(self._explained(agreed))

    def _explained(self, agreed: Agreed) -> Estimate:
        return self.catalogue.amounts(
            self.network, self.building, self.on, self.filed, agreed, explained=True
        )

    def _checked_line(self, name: str, agreed: Agreed) -> Line:
        """The tariff's line that an amount is agreed for. The amount must have that line's sign."""
        without_any = {line.id: line for line in self._lines({})}
        line = self.by_tariff(name, agreed) or without_any.get(name)
        if line is None:
            raise unknown_name(name, without_any)
        if agreed[name] > 0 and is_deduction(line):
            raise Problem("This is a deduction. Write it with a minus, or 0.").at(name)
        if agreed[name] < 0 and not is_deduction(line):
            raise Problem("This is no deduction. Add a discount as an item of your own.").at(name)
        return line
