"""What must be said with the two totals, wherever they are shown, so that they do not mislead."""

from datetime import date
from decimal import Decimal

from bot.documents import wording
from bot.messaging.markup import bold, lines
from bot.messaging.messages import Section
from locales.translator import Translator
from tariffs.money import rounded
from tariffs.result import Block, Costs, Estimate

# An indicative index is second-hand and some months old, so its totals are rounded.
ONE_TIME_STEP, YEARLY_STEP = Decimal(100), Decimal(10)
_MOST_CHANGES = 4


def indexed(block: Block, step: Decimal) -> Block | None:
    """The block at a recent index, if that shows in its rounded total."""
    recent = block.indexed
    if recent and wording.has_amounts(recent) and rounded(recent.highest - block.highest, step):
        return recent
    return None


def _pair(tr: Translator, once: str, yearly: str) -> str:
    once = once and tr("one-time {amount}", amount=once)
    return ", ".join(filter(None, (once, yearly and tr("per year {amount}", amount=yearly))))


def with_inflation(tr: Translator, one_time: Block | None, yearly: Block | None) -> str:
    totals = (
        bold(wording.total(tr, recent, step)) if block and (recent := indexed(block, step)) else ""
        for block, step in ((one_time, ONE_TIME_STEP), (yearly, YEARLY_STEP))
    )
    pair = _pair(tr, *totals)
    return pair and tr("With inflation: {amounts}", amounts=pair)


def changes(tr: Translator, estimate: Estimate, today: date | None = None) -> list[str]:
    """For owners, the totals that change. With `today` it is for staff, who get both."""
    found, once, yearly = [], estimate.one_time, estimate.yearly
    for change in estimate.later:
        when = tr("Today") if change.day == today else tr("From {date}", date=change.day)
        once, yearly = change.one_time or once, change.yearly or yearly
        if change.one_time or change.yearly:
            shown = (once, yearly) if today else (change.one_time, change.yearly)
            pair = _pair(tr, *(bold(wording.total(tr, block)) if block else "" for block in shown))
            more = with_inflation(tr, change.one_time, change.yearly)
            found.append(f"{when}: {pair}" + (more and f". {more}"))
        else:
            found.append(f"{when}: {tr('The tariff has no price for this building.')}")
    return found if today else found[: _MOST_CHANGES - 1] + found[_MOST_CHANGES - 1 :][-1:]


def _unpromised(tr: Translator, estimate: Estimate) -> str:
    recent = indexed(estimate.one_time, ONE_TIME_STEP)
    every = (recent or estimate.one_time).lines
    rebates = [line for line in every if line.optional and line.amount and line.amount < 0]
    without = Block.of(tuple(line for line in every if line not in rebates), estimate.vat_rate)
    return bool(rebates) * tr(
        "Not promised: {items}. Without it, one-time {amount}",
        items="; ".join(tr.tariff_text(line.label) for line in rebates),
        amount=wording.total(tr, without, ONE_TIME_STEP),
    )


def _others(tr: Translator, estimate: Estimate) -> list[str]:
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


def caveats(tr: Translator, estimate: Estimate, today: date | None = None) -> list[str]:
    """All amounts in them are with VAT. With `today` they are for the card."""
    unpriced = [tr.tariff_text(item.label) for item in estimate.indications if item.amount is None]
    lists = {
        tr("Still open"): [wording.with_quantity(tr, x) for x in estimate.open_items if not today],
        tr("Inflation comes on top of"): unpriced,
        tr("Not included"): wording.remarks(tr, estimate, "excluded"),
    }
    found = [
        with_inflation(tr, estimate.one_time, estimate.yearly),
        *("↗ " * bool(today) + change for change in changes(tr, estimate, today)),
        _unpromised(tr, estimate),
        *(f"{title}: {'; '.join(items)}" for title, items in lists.items() if items),
        *_others(tr, estimate),
    ]
    return [line for line in found if line]


def totals(tr: Translator, estimate: Estimate) -> Section:
    text = lines(vat(tr, estimate), *caveats(tr, estimate), wording.disclaimer(tr, estimate))
    return Section(rows=wording.totals(tr, estimate), totals=True, text=text)
