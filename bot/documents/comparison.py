"""District heating beside today's, in words and as a chart, at the price that will apply."""

from dataclasses import dataclass
from datetime import date
from decimal import ROUND_CEILING, Decimal

from bot.documents import headline, wording
from bot.documents.description import FUELS
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.money import ZERO, rounded
from tariffs.result import Block, Estimate

YEARS = 20


def _to_come(estimate: Estimate) -> list[tuple[date | None, Block]]:
    """Nobody is connected by tomorrow, so a change on file takes the place of today's price."""
    coming: list[tuple[date | None, Block]] = [
        (c.day, c.yearly) for c in estimate.later if c.yearly
    ]
    return coming[:1] + coming[1:][-1:] or [(None, estimate.yearly)]


def _verdict(tr: Translator, block: Block, cost: Decimal, step: Decimal | None) -> str:
    ends = [
        rounded(end - cost, step) if step else end - cost for end in (block.gross, block.highest)
    ]
    if not block.complete or min(ends) <= 0 <= max(ends):
        return ""
    amount = wording.between(tr, abs(ends[0]), abs(ends[1]), whole=bool(step))
    if step or any(line.guide for line in block.lines):
        amount = tr("about {amount}", amount=amount)
    if ends[0] > 0:
        return tr("That is {amount} more.", amount=amount)
    return tr("That is {amount} less.", amount=amount)


def comparison(tr: Translator, estimate: Estimate, profile: Profile) -> list[str]:
    """Nothing unless the owner has named today's bill."""
    if (cost := profile.cost_today) is None:
        return []
    found = [tr("Today: {amount} a year", amount=tr.money(cost))]
    if profile.fuel:
        fuel = tr(FUELS[profile.fuel.fuel])
        found = [tr("Today ({fuel}): {amount} a year", fuel=fuel, amount=tr.money(cost))]
    yearly_labels = [line.label for line in estimate.yearly.lines]
    unknown = any(i.amount is None and i.label in yearly_labels for i in estimate.indications)
    unknown |= any(not (change.one_time or change.yearly) for change in estimate.later)
    for day, block in _to_come(estimate):
        recent = headline.indexed(block, headline.YEARLY_STEP)
        step = headline.YEARLY_STEP if recent else None
        amount = wording.total(tr, recent or block, step)
        if day:
            found.append(
                tr("District heating from {date}: {amount} a year", date=day, amount=amount)
            )
        else:
            found.append(tr("District heating: {amount} a year", amount=amount))
        if estimate.confirmed and not unknown:
            found.append(_verdict(tr, recent or block, cost, step))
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
    return [line for line in found if line]


@dataclass(frozen=True)
class Chart:
    """Costs added up year by year. Heights are shares of the whole."""

    title: str
    years: int
    once: float
    yearly: float
    today: float | None
    """A year of today's heating."""
    ticks: list[tuple[float, str]]
    legend: list[str]
    axis: str
    caption: str


def _caption(tr: Translator, estimate: Estimate, total: Decimal, day: date | None) -> list[str]:
    blocks = estimate.one_time, estimate.yearly
    indexed = headline.indexed(blocks[0], headline.ONE_TIME_STEP) or headline.indexed(
        blocks[1], headline.YEARLY_STEP
    )
    amount = tr.money(total)
    if indexed:
        about = tr.money(rounded(total, headline.ONE_TIME_STEP), whole=True)
        amount = tr("about {amount}", amount=about)
    parts = [tr("{total} after {years} years, without interest.", total=amount, years=YEARS)]
    if day:
        parts.append(tr("At the yearly costs from {date}.", date=day))
    if indexed:
        parts.append(tr("With inflation up to now, where the tariff has an index."))
    if any(block.upper for block in blocks):
        parts.append(tr("Ranges count with their upper end."))
    missing = [tr.tariff_text(line.label) for line in estimate.open_items]
    if missing := missing + wording.remarks(tr, estimate, "excluded"):
        parts.append(tr("Not in this figure: {items}.", items="; ".join(missing)))
    if estimate.third_party or estimate.subsidies:
        parts.append(tr("Without what you pay to others, and without subsidies."))
    return [parts[0][0].upper() + parts[0][1:], *parts[1:]]


def chart(tr: Translator, estimate: Estimate, profile: Profile) -> Chart:
    day, block = _to_come(estimate)[-1]
    once, yearly = (
        max((headline.indexed(costs, step) or costs).highest, ZERO)
        for costs, step in (
            (estimate.one_time, headline.ONE_TIME_STEP),
            (block, headline.YEARLY_STEP),
        )
    )
    total, cost = once + YEARS * yearly, profile.cost_today
    highest = max(total, YEARS * (cost or ZERO))
    magnitude = Decimal(10) ** max((highest / 4).adjusted(), 0)
    step = next(magnitude * n for n in (1, 2, 5, 10) if magnitude * n * 5 >= highest)
    top = max(rounded(highest, step, ROUND_CEILING), step)
    caption = _caption(tr, estimate, total, day)
    if cost:
        today = tr.money(YEARS * cost)
        caption.append(
            tr("Your present heating: {total}, without servicing or replacing it.", total=today)
        )
    level = wording.price_level(tr, estimate.price_level, estimate.revised, estimate.confirmed)
    return Chart(
        title=tr("Costs added up over {years} years", years=YEARS),
        years=YEARS,
        once=float(once / top),
        yearly=float(yearly / top),
        today=float(cost / top) if cost else None,
        ticks=[(float(n * step / top), tr.number(n * step)) for n in range(int(top / step) + 1)],
        legend=[tr("One-time costs"), tr("Yearly costs"), *[tr("Present heating")] * bool(cost)],
        axis=tr("Year"),
        caption=" ".join((*caption, level)),
    )
