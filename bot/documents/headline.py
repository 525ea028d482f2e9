"""What must be said with the two totals, wherever they are shown, so that they do not mislead."""

from datetime import date
from decimal import Decimal

from bot.documents import wording
from bot.messaging.markup import bold
from bot.messaging.messages import Section
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.money import rounded
from tariffs.result import Block, Costs, Estimate

# An indicative index is second-hand and some months old, so its totals are rounded.
ONE_TIME_STEP = Decimal(100)
YEARLY_STEP = Decimal(10)
_MOST_CHANGES = 4


def indexed(block: Block, step: Decimal) -> Block | None:
    """Returns the block at a recent index, if that changes its total when rounded to `step`."""
    recent = block.indexed
    if recent and wording.has_amounts(recent) and rounded(recent.highest - block.highest, step):
        return recent
    return None


def _both_totals(tr: Translator, one_time: str, yearly: str) -> str:
    """Names the two totals. An empty one is left out."""
    named = []
    if one_time:
        named.append(tr("one-time {amount}", amount=one_time))
    if yearly:
        named.append(tr("per year {amount}", amount=yearly))
    return ", ".join(named)


def _bold_total(tr: Translator, block: Block | None, step: Decimal | None = None) -> str:
    return bold(wording.total(tr, block, step)) if block else ""


def _indexed_total(tr: Translator, block: Block | None, step: Decimal) -> str:
    return _bold_total(tr, indexed(block, step), step) if block else ""


def with_inflation(tr: Translator, one_time: Block | None, yearly: Block | None) -> str:
    """Names the totals that a recent index changes. It is empty if there are none."""
    amounts = _both_totals(
        tr, _indexed_total(tr, one_time, ONE_TIME_STEP), _indexed_total(tr, yearly, YEARLY_STEP)
    )
    return tr("With inflation: {amounts}", amounts=amounts) if amounts else ""


def changes(tr: Translator, estimate: Estimate, today: date | None = None) -> list[str]:
    """Writes a line for each later change of prices.

    Owners get only the total that changes, and of many changes only the first few and the last.
    With `today`, the lines are for staff, who get both totals and every change.
    """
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
            _bold_total(tr, one_time if today else change.one_time),
            _bold_total(tr, yearly if today else change.yearly),
        )
        if inflation := with_inflation(tr, change.one_time, change.yearly):
            text += f". {inflation}"
        found.append(f"{when}: {text}")
    if today or len(found) <= _MOST_CHANGES:
        return found
    return [*found[: _MOST_CHANGES - 1], found[-1]]


def _unpromised_rebates(tr: Translator, estimate: Estimate) -> str:
    """Names the rebates that the operator may refuse, and the total without them."""
    block = indexed(estimate.one_time, ONE_TIME_STEP) or estimate.one_time
    rebates = [line for line in block.lines if line.optional and line.amount and line.amount < 0]
    if not rebates:
        return ""
    rest = tuple(line for line in block.lines if line not in rebates)
    return tr(
        "Not promised: {items}. Without it, one-time {amount}",
        items="; ".join(tr.tariff_text(line.label) for line in rebates),
        amount=wording.total(tr, Block.of(rest, estimate.vat_rate), ONE_TIME_STEP),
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


def rows(tr: Translator, estimate: Estimate, profile: Profile) -> list[tuple[str, str]]:
    """The one-time and the yearly total that lead an estimate, each after its label."""
    return wording.totals(tr, estimate)


def caveats(
    tr: Translator, estimate: Estimate, profile: Profile, today: date | None = None
) -> list[str]:
    """Writes what qualifies the totals, one statement to a line. All amounts include VAT.

    With `today` they are for the staff's card, which lists the open items elsewhere.
    """
    later = changes(tr, estimate, today)
    if today:
        later = [f"↗ {change}" for change in later]
        open_items = []
    else:
        open_items = [wording.with_quantity(tr, line) for line in estimate.open_items]
    unindexed = [tr.tariff_text(item.label) for item in estimate.indications if item.amount is None]
    found = [
        with_inflation(tr, estimate.one_time, estimate.yearly),
        *later,
        _unpromised_rebates(tr, estimate),
        _listed(tr("Still open"), open_items),
        _listed(tr("Inflation comes on top of"), unindexed),
        _listed(tr("Not included"), wording.remarks(tr, estimate, "excluded")),
        *_beyond_the_bill(tr, estimate),
    ]
    return [line for line in found if line]


def totals(tr: Translator, estimate: Estimate, profile: Profile) -> Section:
    return Section(
        rows=rows(tr, estimate, profile),
        totals=True,
        caveats=[
            vat(tr, estimate),
            *caveats(tr, estimate, profile),
            wording.disclaimer(tr, estimate),
        ],
    )
