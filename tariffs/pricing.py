"""From a tariff and a building to an estimate."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal, localcontext

from tariffs.agreed import fixed_figures
from tariffs.building import Building
from tariffs.filing import Filing
from tariffs.itemising import Itemiser
from tariffs.literals import SMALLEST
from tariffs.money import ARITHMETIC, ZERO, francs
from tariffs.plan import IndexedLines, Plan, Section, plan_for
from tariffs.problems import Problem
from tariffs.ranging import RangeItemiser
from tariffs.result import (
    Block,
    Estimate,
    Figure,
    Indication,
    Line,
    Remark,
    new_block,
    new_estimate,
    new_indication,
)
from tariffs.sheet import Fixed, Sheet
from tariffs.situation import Situation
from tariffs.tariff import Tariff

_INDICATION_STEP = Decimal(100)


def price(
    tariff: Tariff,
    building: Building,
    on: date,
    vat_rate: Decimal,
    *,
    explained: bool = True,
    agreed: Mapping[str, Decimal] | None = None,
    at_filing: Tariff | None = None,
    over_choices: bool = True,
) -> Estimate:
    """Unless `explained`, the estimate has only the operator's amounts, which is much quicker.

    `agreed` has net amounts that take the place of lines' formulas. The lines that the filing date
    decides are priced by the tariff `at_filing`. Unless `over_choices`, what needs an unanswered
    choice is an open item, and ranges are tried only at their ends. That is for comparing two
    buildings end by end.
    """
    with localcontext(ARITHMETIC):
        fixed = fixed_figures(tariff, agreed) if agreed else {}
        plan = plan_for(tariff)
        filing = None
        if at_filing and at_filing is not tariff:
            filing = Filing(at_filing, tariff, agreed or {})
        if filing or plan.has_ranges:
            situation = Situation(tariff, building, fixed, filing, over_choices)
            return _CalculationWithRanges(situation, vat_rate, explained).estimate(on)
        itemiser = Itemiser.of(tariff, building, fixed)
        return _Calculation(plan, itemiser, building, vat_rate, explained, fixed).estimate(on)


class _Calculation:
    """The making of one estimate.

    While an index is unset, the lines that it moves are priced a second time, at a recent value.
    Both `Block.indexed` and the indications come from that second pricing.
    """

    def __init__(
        self,
        plan: Plan,
        itemiser: Itemiser,
        building: Building,
        vat_rate: Decimal,
        explained: bool,
        fixed: Fixed,
    ) -> None:
        self._tariff = itemiser.sheet.tariff
        self._building = building
        self._vat_rate = vat_rate
        self._explained = explained
        self._fixed = fixed
        self._plan = plan
        self._itemiser = itemiser
        self._indexed: Itemiser | None = None
        self._indexed_groups = plan.indexed_lines
        self._flat_lines: Mapping[str, Line] = {}
        if not fixed:
            self._flat_lines = plan.flat_lines if explained else plan.bare_flat_lines

    def estimate(self, on: date) -> Estimate:
        plan = self._plan
        one_time = self._block(plan.one_time)
        yearly = self._block(plan.yearly)
        kwh = self._itemiser.sheet["kwh"]
        if kwh is None or kwh < SMALLEST:
            raise Problem("Must be above {limit}.", limit=0).at("kwh").in_file(self._tariff.file)
        third_party = None
        subsidies = None
        remarks: tuple[Remark, ...] = ()
        indications: tuple[Indication, ...] = ()
        options: tuple[Figure, ...] = ()
        if self._explained:
            third_party = self._block_without_vat(self._tariff.spec.third_party)
            subsidies = self._block_without_vat(self._tariff.spec.subsidies)
            remarks = self._itemiser.remarks()
            indications = self._indications(one_time, yearly)
        if self._building.options:
            options = tuple(map(self._itemiser.answer, self._building.options))
        return new_estimate(
            *plan.origin,
            on,
            self._vat_rate,
            one_time,
            yearly,
            remarks,
            indications,
            self._building,
            kwh,
            options,
            third_party=third_party,
            subsidies=subsidies,
            language=plan.language,
        )

    def _block(self, section: Section) -> Block:
        plan = self._plan
        lines = self._itemiser.lines(section.names, self._explained, self._flat_lines)
        if not section.is_moved:
            return Block.of(lines, self._vat_rate, plan.vat_step, plan.total_step)
        return _block_with_indexed(plan, lines, self._indexed_lines(section, lines), self._vat_rate)

    def _block_without_vat(self, names: Collection[str]) -> Block | None:
        if not names:
            return None
        lines = self._itemiser.lines(names)
        return Block.of(lines, ZERO) if lines else None

    def _indexed_lines(self, section: Section, lines: tuple[Line, ...]) -> tuple[Line, ...]:
        """The section's lines at the recent index values, without their working."""
        plan = self._plan
        if self._fixed or not plan.moves_nothing_else:
            fixed = {**plan.recent_factors, **self._fixed}
            itemiser = Itemiser.of(self._tariff, self._building, fixed)
            return itemiser.lines(section.names, explained=False)
        if self._indexed is None:
            self._indexed = Itemiser(self._itemiser.sheet.changed(plan.recent_factors, plan.moved))
        if self._explained:
            unmoved = plan.bare_flat_lines
        else:
            unmoved = {line.id: line for line in lines if line.id in plan.unmoved_lines}
        return self._indexed.lines(section.names, explained=False, ready=unmoved)

    def _indications(self, one_time: Block, yearly: Block) -> tuple[Indication, ...]:
        found = []
        for indexed in self._indexed_groups:
            if indication := self._indication(indexed, yearly if indexed.is_yearly else one_time):
                found.append(indication)
        return tuple(found)

    def _indication(self, indexed: IndexedLines, costs: Block) -> Indication | None:
        """What these lines come to, as printed and when indexed. Open items are left out."""
        names = indexed.names.copy()
        label = None
        printed = ZERO
        for line in costs.lines:
            if line.id not in names:
                continue
            if line.amount is None:
                names.remove(line.id)
            elif line.amount:
                printed += line.amount
                if label is None:
                    label = line.label
        if label is None:
            return None
        amount = self._indexed_total(indexed, names)
        index = indexed.index
        return new_indication(label, printed, amount, index.indicative_date, index.source)

    def _indexed_total(self, indexed: IndexedLines, names: list[str]) -> Decimal | None:
        """The rounded sum of the lines with this index alone at its recent value, if it has one."""
        factor = indexed.factor
        factors = self._plan.recent_factors
        if factor not in factors:
            return None
        itemiser = self._indexed
        if itemiser is None or len(factors) > 1:
            fixed = {factor: factors[factor], **self._fixed}
            itemiser = Itemiser.of(self._tariff, self._building, fixed)
        total = ZERO
        for name in names:
            amount = itemiser.sheet.net(name)
            if amount is None:
                return None
            total += amount
        return francs(total, _INDICATION_STEP)


class _CalculationWithRanges(_Calculation):
    """The making of an estimate that has ranges, or lines from the filing day's tariff."""

    def __init__(self, situation: Situation, vat_rate: Decimal, explained: bool) -> None:
        plan = plan_for(situation.tariff)
        itemiser = RangeItemiser(situation, vat_rate)
        super().__init__(plan, itemiser, situation.building, vat_rate, explained, situation.fixed)
        self._situation = situation
        self._recent_factors = {situation.tariff: plan.recent_factors}
        if situation.filing:
            earlier = situation.filing.tariff
            self._recent_factors[earlier] = plan_for(earlier).recent_factors
            self._indexed_groups = _indexed_since_filing(situation, situation.filing)

    def _block(self, section: Section) -> Block:
        lines = self._itemiser.lines(section.names, self._explained)
        indexed: tuple[Line, ...] = ()
        factors = {factor for some in self._recent_factors.values() for factor in some}
        if factors and any(factors & self._situation.inputs(name) for name in section.names):
            indexed = self._lines_at(self._recent_factors, section)
        return _block_with_indexed(self._plan, lines, indexed, self._vat_rate)

    def _indexed_total(self, indexed: IndexedLines, names: list[str]) -> Decimal | None:
        factors = {
            tariff: {indexed.factor: recent[indexed.factor]}
            for tariff, recent in self._recent_factors.items()
            if indexed.factor in recent
        }
        if not factors:
            return None
        section = self._plan.yearly if indexed.is_yearly else self._plan.one_time
        lines = [line for line in self._lines_at(factors, section) if line.id in names]
        if any(line.amount is None for line in lines):
            return None
        return francs(sum((line.amount or ZERO for line in lines), ZERO), _INDICATION_STEP)

    def _lines_at(
        self, factors: Mapping[Tariff, Mapping[str, Decimal]], section: Section
    ) -> tuple[Line, ...]:
        itemiser = RangeItemiser(replace(self._situation, factors=factors), self._vat_rate)
        return itemiser.lines(section.names, explained=False)


def _indexed_since_filing(situation: Situation, filing: Filing) -> list[IndexedLines]:
    """The lines that each unset index moves. For a held line, it counts what was set then."""
    plan = plan_for(situation.tariff)
    found: dict[tuple[str, bool], IndexedLines] = {}
    for earlier in plan_for(filing.tariff).indexed_lines:
        held = [name for name in earlier.names if name in filing.held]
        stand_ins = {name for line in held for name in filing.stand_ins[line]}
        for section in (plan.one_time, plan.yearly):
            is_yearly = section is plan.yearly
            if names := [name for name in section.names if stand_ins & situation.inputs(name)]:
                found[earlier.factor, is_yearly] = replace(
                    earlier, names=names, is_yearly=is_yearly
                )
    for indexed in plan.indexed_lines:
        key = (indexed.factor, indexed.is_yearly)
        names = [name for name in indexed.names if name not in filing.held]
        if key in found:
            names += [name for name in found[key].names if name not in names]
        found[key] = replace(indexed, names=names)
    return list(found.values())


def block(tariff: Tariff, lines: tuple[Line, ...], vat_rate: Decimal) -> Block:
    """The lines with their totals, rounded as the tariff says."""
    steps = tariff.spec.rounding
    return Block.of(lines, vat_rate, steps.vat, steps.total)


def _block_with_indexed(
    plan: Plan, lines: tuple[Line, ...], indexed: tuple[Line, ...], vat_rate: Decimal
) -> Block:
    """A block that also has the `indexed` lines, unless their totals read the same."""
    recent = Block.of(indexed, vat_rate, plan.vat_step, plan.total_step) if indexed else None
    costs = Block.of(lines, vat_rate, plan.vat_step, plan.total_step, recent)
    if recent is None or costs.gross != recent.gross:  # This is usual, and the quickest to tell.
        return costs
    printed = new_block(lines, costs.net, costs.vat, costs.gross, costs.upper)
    return printed if printed.outcome == recent.outcome else costs


def figure(tariff: Tariff, building: Building, name: str, *, over_choices: bool = True) -> Figure:
    """A rule or a line as its formula gives it, with any VAT that the formula includes."""
    with localcontext(ARITHMETIC):
        return RangeItemiser(Situation(tariff, building, over_choices=over_choices)).figure(name)


def offers_option(tariff: Tariff, building: Building, option: str) -> bool:
    """Whether one of the tariff's own questions applies to this building."""
    with localcontext(ARITHMETIC):
        return Sheet.of(tariff, building).offers(option)


def calculated_sheet(tariff: Tariff, building: Building) -> Sheet:
    """A sheet that holds all that the lines and their texts need, and nothing else."""
    with localcontext(ARITHMETIC):
        sheet = Sheet.of(tariff, building)
        Itemiser(sheet).lines(tariff.charges)
    return sheet


def depends_on(tariff: Tariff, building: Building, name: str) -> bool:
    """Whether the price of this very building takes the figure into account."""
    sheet = calculated_sheet(tariff, building)
    for calculated, taken in sheet.taken.items():
        if name in taken.formula.names:
            return True
        branches = tariff.rules[calculated].branches
        if any(branch.when and name in branch.when.names for branch in branches):
            return True
    return any(rule.by == name and other in sheet for other, rule in tariff.rules.items())
