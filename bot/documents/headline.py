"""The two totals that lead an estimate, and what must be said with them lest they mislead.

Functions that take `today` need it for the estimate of a filed inquiry, whose prices may have
changed since.
"""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from bot.documents import planned, wording
from bot.documents.planned import ONE_TIME_STEP, YEARLY_STEP, Planned
from bot.messaging.markup import bold
from bot.messaging.messages import Section
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.offer import unanswered
from tariffs.result import Block, Costs, Estimate, Line

_MOST_CHANGES = 4


def _both_totals(tr: Translator, one_time: str, yearly: str) -> str:
    """Names the two totals. An empty one is left out."""
    named = []
    if one_time:
        named.append(tr("one-time {amount}", amount=one_time))
    if yearly:
        named.append(tr("per year {amount}", amount=yearly))
    return ", ".join(named)


def _indexed_total(tr: Translator, block: Block, step: Decimal) -> str:
    total = planned.of_block(block, step)
    return bold(total.total(tr)) if total.printed else ""


def with_inflation(tr: Translator, one_time: Block, yearly: Block) -> str:
    """Names the totals that a recent index changes. It is empty if there are none."""
    amounts = _both_totals(
        tr, _indexed_total(tr, one_time, ONE_TIME_STEP), _indexed_total(tr, yearly, YEARLY_STEP)
    )
    return tr("With inflation: {amounts}", amounts=amounts) if amounts else ""


def _later_total(
    tr: Translator, block: Block | None, step: Decimal, profile: Profile | None
) -> str:
    if block is None:
        return ""
    total = planned.of_block(block, step, profile)
    return wording.cited(bold(total.total(tr)), total.without_inflation(tr))


def _changes(
    tr: Translator,
    estimate: Estimate,
    profile: Profile | None,
    today: date | None,
    *,
    both_totals: bool,
) -> list[str]:
    found = []
    one_time = estimate.one_time
    yearly = estimate.yearly
    for change in estimate.later:
        when = tr("Today") if change.day == today else tr("From {date}", date=change.day)
        if not (change.one_time or change.yearly):
            found.append(f"{when}: {tr('The tariff has no price for this building.')}")
            continue
        one_time = change.one_time or one_time
        yearly = change.yearly or yearly
        text = _both_totals(
            tr,
            _later_total(tr, one_time if both_totals else change.one_time, ONE_TIME_STEP, profile),
            _later_total(tr, yearly if both_totals else change.yearly, YEARLY_STEP, profile),
        )
        found.append(f"{when}: {text}")
    return found


def _without_what_leads(estimate: Estimate, profile: Profile, today: date | None) -> Estimate:
    """The estimate without today's change of prices, if the headline says all of that already."""
    if not planned.is_all_of_today(estimate, profile, today):
        return estimate
    change, *others = estimate.later
    return replace(
        estimate,
        one_time=change.one_time or estimate.one_time,
        yearly=change.yearly or estimate.yearly,
        later=tuple(others),
    )


def changes(tr: Translator, estimate: Estimate, profile: Profile | None = None) -> list[str]:
    """Writes a line for each later change of prices, with the totals that it alters.

    Of many changes, it has only the first few and the last.
    """
    found = _changes(tr, estimate, profile, None, both_totals=False)
    if len(found) <= _MOST_CHANGES:
        return found
    return [*found[: _MOST_CHANGES - 1], found[-1]]


def _from_least_to_most(line: Line) -> Line:
    """The line with its own ends, in place of its parts of the lowest and the highest total."""
    if not line.upper:
        return line
    least, most = line.ends
    bare = replace(line, upper=None, reach=None, printed=None)
    return replace(bare, amount=least, upper=replace(bare, amount=most))


def _unpromised_rebates(tr: Translator, block: Block, vat_rate: Decimal) -> str:
    """Names the rebates that the operator may refuse, and the total without them."""
    rebates = [line for line in block.lines if line.optional and min(line.ends) < 0]
    if not rebates:
        return ""
    rest = tuple(line for line in block.lines if line not in rebates)
    if any(rebate.upper for rebate in rebates):
        # The total without a rebate that varies may have its ends elsewhere.
        rest = tuple(map(_from_least_to_most, rest))
    return tr(
        "Not promised: {items}. Without it, one-time {amount}",
        items="; ".join(tr.tariff_text(line.label) for line in rebates),
        amount=wording.total(tr, Block.of(rest, vat_rate), ONE_TIME_STEP),
    )


def _beyond_the_bill(tr: Translator, estimate: Estimate) -> list[str]:
    found = []
    if (block := estimate.third_party) and wording.has_amounts(block):
        found.append(tr("You also pay others: {amount}", amount=wording.total(tr, block)))
    if (block := estimate.subsidies) and wording.has_amounts(block):
        found.append(tr("Possible subsidies: {amount}", amount=wording.total(tr, block)))
    return found


def vat(tr: Translator, costs: Costs) -> str:
    if costs.vat_rate and wording.has_vat(costs.one_time, costs.yearly):
        return tr("including {rate} VAT", rate=wording.percent(tr, costs.vat_rate))
    return tr("no VAT is added")


def _listed(title: str, items: list[str]) -> str:
    return f"{title}: {'; '.join(items)}" if items else ""


def _by_label(
    tr: Translator, estimate: Estimate, profile: Profile, today: date | None
) -> dict[str, Planned]:
    one_time, yearly = planned.of_estimate(estimate, profile, today)
    return {tr("One-time"): one_time, tr("Per year"): yearly}


def rows(
    tr: Translator, estimate: Estimate, profile: Profile, today: date | None = None
) -> list[tuple[str, str]]:
    """The one-time and the yearly total to plan with, each after its label."""
    leading = _by_label(tr, estimate, profile, today)
    return [(label, total.total(tr)) for label, total in leading.items()]


def beneath(tr: Translator, costs: Costs, total: Planned) -> str:
    """The line under a total that has inflation in it. It gives the amount without."""
    if total.printed is None:
        return ""
    printed = wording.total(tr, total.printed)
    if total.is_of_today:
        return tr(
            "As of today. Without inflation, the estimate of {date} came to: {amount}",
            date=costs.date,
            amount=printed,
        )
    return tr(
        "Plan with the amount above: it includes the inflation so far. Without inflation: {amount}",
        amount=printed,
    )


def _beneath_without_breakdown(tr: Translator, estimate: Estimate, total: Planned) -> str:
    """Where no breakdown follows, every total that is rounded has the exact one beneath it."""
    if total.step and not total.printed and wording.has_amounts(total.block):
        return tr("Not rounded: {amount}", amount=wording.total(tr, total.block))
    return beneath(tr, estimate, total)


def _beneath_for_staff(tr: Translator, estimate: Estimate, total: Planned) -> str:
    if total.printed and not total.is_of_today:
        return tr("Without inflation: {amount}", amount=wording.total(tr, total.printed))
    return _beneath_without_breakdown(tr, estimate, total)


def exact_total(tr: Translator, block: Block, step: Decimal) -> tuple[str, str]:
    """The last row of a breakdown. It says so if the headline has inflation and it has none."""
    label = tr("Total with VAT") if block.vat else tr("Total")
    if planned.of_block(block, step).printed:
        label = tr("{total}, without inflation", total=label)
    return label, wording.total(tr, block)


def caveats(
    tr: Translator, estimate: Estimate, profile: Profile, today: date | None = None
) -> list[str]:
    """Writes what qualifies the totals, one statement to a line. All amounts include VAT."""
    open_items = [wording.with_quantity(tr, line) for line in estimate.open_items]
    return [
        *changes(tr, _without_what_leads(estimate, profile, today), profile),
        *_other_caveats(tr, estimate, profile, today, open_items),
    ]


def _other_caveats(
    tr: Translator, estimate: Estimate, profile: Profile, today: date | None, open_items: list[str]
) -> list[str]:
    one_time, _ = planned.of_estimate(estimate, profile, today)
    unindexed = [tr.tariff_text(item.label) for item in estimate.indications if item.amount is None]
    questions = [tr.tariff_text(question.label) for question in unanswered(estimate)]
    found = [
        _listed(tr("Depends on"), questions),
        _unpromised_rebates(tr, one_time.block, estimate.vat_rate),
        _listed(tr("Still open"), open_items),
        _listed(tr("Inflation comes on top of"), unindexed),
        _listed(tr("Not included"), wording.remarks(tr, estimate, "excluded")),
        *_beyond_the_bill(tr, estimate),
    ]
    return [line for line in found if line]


def totals(
    tr: Translator,
    estimate: Estimate,
    profile: Profile,
    today: date | None = None,
    *,
    has_breakdown: bool = False,
) -> Section:
    """The headline as an owner reads it."""
    line_beneath = beneath if has_breakdown else _beneath_without_breakdown
    leading = _by_label(tr, estimate, profile, today)
    return Section(
        rows=rows(tr, estimate, profile, today),
        totals=True,
        beneath={label: line_beneath(tr, estimate, total) for label, total in leading.items()},
        caveats=[
            vat(tr, estimate),
            *caveats(tr, estimate, profile, today),
            wording.disclaimer(tr, estimate),
        ],
    )


def for_staff(
    tr: Translator, estimate: Estimate, profile: Profile, today: date, origin: str
) -> Section:
    """The headline on a card, which lists the open items elsewhere.

    `origin` says when the estimate was made. Every later change is given, with both its totals.
    """
    leading = _by_label(tr, estimate, profile, today)
    is_as_stored = not any(total.is_of_today for total in leading.values())
    still_to_say = _without_what_leads(estimate, profile, today)
    later = _changes(tr, still_to_say, None, today, both_totals=True)
    return Section(
        rows=rows(tr, estimate, profile, today),
        totals=True,
        beneath={
            label: _beneath_for_staff(tr, estimate, total) for label, total in leading.items()
        },
        caveats=[
            f"{vat(tr, estimate)}, {origin}" if is_as_stored else vat(tr, estimate),
            *(f"↗ {change}" for change in later),
            *_other_caveats(tr, estimate, profile, today, open_items=[]),
            wording.price_level(tr, estimate.price_level, estimate.revised, estimate.confirmed),
        ],
    )
