"""Compares district heating with today's heating, in words and as a chart."""

from dataclasses import dataclass
from datetime import date
from decimal import ROUND_CEILING, Decimal

from bot.documents import planned, wording
from bot.documents.description import FUELS
from bot.documents.planned import ONE_TIME_STEP, YEARLY_STEP, Planned
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.money import ZERO, rounded
from tariffs.result import Block, Estimate

YEARS = 20
_MOST_GRID_STEPS = 5
_ROUND_FIGURES = (1, 2, 5, 10)


def _yearly_costs_to_come(estimate: Estimate) -> list[tuple[date | None, Block]]:
    """Returns the yearly costs that will apply, each with its first day if that is still to come.

    Nobody is connected by tomorrow, so a change on file takes the place of today's price. Of
    several changes, the first and the last count.
    """
    coming: list[tuple[date | None, Block]] = [
        (change.day, change.yearly) for change in estimate.later if change.yearly
    ]
    if not coming:
        return [(None, estimate.yearly)]
    if len(coming) == 1:
        return coming
    return [coming[0], coming[-1]]


def _verdict(tr: Translator, yearly: Planned, cost_today: Decimal) -> str:
    """Says how much more or less it is. It is empty if the estimate leaves open which."""
    block = yearly.block
    step = yearly.step
    low = block.gross - cost_today
    high = block.highest - cost_today
    if step:
        low = rounded(low, step)
        high = rounded(high, step)
    if not block.complete or min(low, high) <= 0 <= max(low, high):
        return ""
    amount = wording.between(tr, abs(low), abs(high), whole=bool(step))
    if step or any(line.guide for line in block.lines):
        amount = tr("about {amount}", amount=amount)
    if low > 0:
        return tr("That is {amount} more.", amount=amount)
    return tr("That is {amount} less.", amount=amount)


def _allows_a_verdict(estimate: Estimate) -> bool:
    """Whether the prices are confirmed, and neither inflation nor a later price is unknown."""
    yearly_labels = [line.label for line in estimate.yearly.lines]
    inflation_is_unknown = any(
        item.amount is None and item.label in yearly_labels for item in estimate.indications
    )
    later_is_unknown = any(not (change.one_time or change.yearly) for change in estimate.later)
    return bool(estimate.confirmed) and not (inflation_is_unknown or later_is_unknown)


def _district_heating(
    tr: Translator, estimate: Estimate, profile: Profile, cost_today: Decimal
) -> list[str]:
    found = []
    for day, block in _yearly_costs_to_come(estimate):
        yearly = planned.of_block(block, YEARLY_STEP, profile)
        amount = yearly.total(tr)
        if day:
            found.append(
                tr("District heating from {date}: {amount} a year", date=day, amount=amount)
            )
        else:
            found.append(tr("District heating: {amount} a year", amount=amount))
        if _allows_a_verdict(estimate):
            found.append(_verdict(tr, yearly, cost_today))
    return [line for line in found if line]


def comparison(tr: Translator, estimate: Estimate, profile: Profile) -> list[str]:
    """Compares the yearly costs, line by line. There are no lines without today's bill."""
    cost_today = profile.cost_today
    if cost_today is None:
        return []
    if profile.fuel:
        fuel = tr(FUELS[profile.fuel.fuel])
        today = tr("Today ({fuel}): {amount} a year", fuel=fuel, amount=tr.money(cost_today))
    else:
        today = tr("Today: {amount} a year", amount=tr.money(cost_today))
    found = [today, *_district_heating(tr, estimate, profile, cost_today)]
    if not estimate.confirmed:
        found.append(tr("The prices are not confirmed, so I cannot say which pays off."))
    if profile.kwh is None:
        kwh = tr.quantity(estimate.kwh, "kWh", places=0)
        found.append(tr("This assumes {kwh} of heat a year. Your own use may differ.", kwh=kwh))
    found.append(
        tr(
            "Not counted: the connection, the conversion and subsidies; and for your present "
            "heating, servicing and one day replacing it."
        )
    )
    return found


@dataclass(frozen=True)
class Chart:
    """The costs added up year by year. Each height is a share of the chart's own height."""

    title: str
    years: int
    once: float
    yearly: float
    today: float | None
    """The height of one year of today's heating, if its cost is known."""
    ticks: list[tuple[float, str]]
    """The height and the label of each grid line."""
    legend: list[str]
    axis: str
    caption: str


def _caption(
    tr: Translator, estimate: Estimate, parts: list[Planned], total: Decimal, day: date | None
) -> list[str]:
    amount = tr.money(total)
    if any(part.step for part in parts):
        about = tr.money(rounded(total, ONE_TIME_STEP), whole=True)
        amount = tr("about {amount}", amount=about)
    opening = tr("{total} after {years} years, without interest.", total=amount, years=YEARS)
    sentences = [opening[0].upper() + opening[1:]]
    if day:
        sentences.append(tr("At the yearly costs from {date}.", date=day))
    if any(part.printed for part in parts):
        sentences.append(tr("With inflation up to now, where the tariff has an index."))
    if estimate.one_time.upper or estimate.yearly.upper:
        sentences.append(tr("Ranges count with their upper end."))
    missing = [tr.tariff_text(line.label) for line in estimate.open_items]
    missing += wording.remarks(tr, estimate, "excluded")
    if missing:
        sentences.append(tr("Not in this figure: {items}.", items="; ".join(missing)))
    if estimate.third_party or estimate.subsidies:
        sentences.append(tr("Without what you pay to others, and without subsidies."))
    return sentences


def _charted_amount(total: Planned) -> Decimal:
    """Returns the upper end of the total, and never less than nothing."""
    return max(total.block.highest, ZERO)


def _grid_step(highest: Decimal) -> Decimal:
    """Returns the smallest round amount of which a few steps reach the highest bar."""
    digits = (highest / (_MOST_GRID_STEPS - 1)).adjusted()
    magnitude = Decimal(10) ** max(digits, 0)
    steps = (magnitude * figure for figure in _ROUND_FIGURES)
    return next(step for step in steps if step * _MOST_GRID_STEPS >= highest)


def chart(tr: Translator, estimate: Estimate, profile: Profile, today: date | None = None) -> Chart:
    """Give `today` for the estimate of a filed inquiry."""
    day, yearly_block = _yearly_costs_to_come(estimate)[-1]
    one_time, _ = planned.of_estimate(estimate, profile, today)
    per_year = planned.of_block(yearly_block, YEARLY_STEP, profile)
    once = _charted_amount(one_time)
    yearly = _charted_amount(per_year)
    total = once + YEARS * yearly
    cost_today = profile.cost_today or ZERO
    highest = max(total, YEARS * cost_today)
    step = _grid_step(highest)
    top = max(rounded(highest, step, ROUND_CEILING), step)
    grid = [number * step for number in range(int(top / step) + 1)]

    legend = [tr("One-time costs"), tr("Yearly costs")]
    caption = _caption(tr, estimate, [one_time, per_year], total, day)
    if cost_today:
        legend.append(tr("Present heating"))
        present = tr.money(YEARS * cost_today)
        caption.append(
            tr("Your present heating: {total}, without servicing or replacing it.", total=present)
        )
    caption.append(
        wording.price_level(tr, estimate.price_level, estimate.revised, estimate.confirmed)
    )
    return Chart(
        title=tr("Costs added up over {years} years", years=YEARS),
        years=YEARS,
        once=float(once / top),
        yearly=float(yearly / top),
        today=float(cost_today / top) if cost_today else None,
        ticks=[(float(amount / top), tr.number(amount)) for amount in grid],
        legend=legend,
        axis=tr("Year"),
        caption=" ".join(caption),
    )
