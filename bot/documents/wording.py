"""The parts of an estimate as sentences, shared by chat text, card, JSON and PDF."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from bot.documents import description, place_text
from bot.records.profile import Profile
from locales.translator import LANGUAGES, Translator, is_money, translatable
from tariffs.heat_load import USUAL_FULL_LOAD_HOURS, heat_fits_load
from tariffs.money import rounded, without_trailing_zeros
from tariffs.problems import Phrase
from tariffs.result import Block, Costs, Estimate, Figure, Indication, Line, Remark, Text
from tariffs.tariff import GAP

BASES = {"on offer": translatable("on offer"), "at cost": translatable("at cost")}
"""What stands in place of the amount of a line that the tariff gives no price."""

_HUNDRED_FRANCS = Decimal(100)


def quantity(tr: Translator, value: Decimal, up_to: Decimal | None, unit: str) -> str:
    """A value with its unit, or a range such as "10 to 12 kW". A rebate begins with its least."""
    if up_to is None:
        return tr.quantity(value, unit)
    low, high = sorted((value, up_to), key=abs)
    first = tr.money(low) if unit == "CHF" else tr.number(low, money=is_money(unit))
    return tr("{low} to {high}", low=first, high=tr.quantity(high, unit))


def figure(tr: Translator, item: Figure) -> str:
    """The value of a figure: its quantity, the choice that it stands for, or "still open"."""
    if item.choice or item.value is None:
        return tr.tariff_text(item.choice) or tr("still open")
    return quantity(tr, item.value, item.up_to, item.unit)


def with_figures(tr: Translator, text: Text, figures: Iterable[Figure]) -> str:
    """A tariff's text, translated and with these figures in its gaps."""
    values = {item.name: figure(tr, item) for item in figures}
    return GAP.sub(lambda gap: values.get(gap[1], gap[0]), tr.tariff_text(text))


def cited(text: str, source: str) -> str:
    """The text with its source in brackets, if it has one."""
    return f"{text} ({source})" if source else text


def remark(tr: Translator, item: Remark) -> str:
    return cited(with_figures(tr, item.text, item.figures), item.source)


def remarks(tr: Translator, costs: Costs, *kinds: str) -> list[str]:
    """The remarks of these kinds, each with its source."""
    return [remark(tr, item) for item in costs.remarks if item.kind in kinds]


def between(tr: Translator, low: Decimal, high: Decimal, *, whole: bool = False) -> str:
    """An amount that lies between two ends, or just the amount if they are the same."""
    if low == high:
        return tr.money(low, whole=whole)
    return tr(
        "between {low} and {high}",
        low=tr.money(min(low, high), whole=whole),
        high=tr.money(max(low, high), whole=whole),
    )


def _about(tr: Translator, low: Decimal, high: Decimal, *, whole: bool) -> str:
    text = tr.money(low, whole=whole)
    if low != high:
        text = tr("{low} to {high}", low=text, high=tr.money(high, whole=whole))
    return tr("about {amount}", amount=text)


def total(tr: Translator, block: Block, step: Decimal | None = None) -> str:
    """A block's total with VAT. With a `step`, it is rounded to that and called approximate.

    The total of a block with an open item is worded so that it never passes for the full price,
    least of all when it is zero.
    """
    if not has_amounts(block):
        offered = any(line.basis == "on offer" for line in block.lines)
        return tr(BASES["on offer" if offered else "at cost"])
    low = block.gross
    high = block.highest
    if step:
        low = rounded(low, step)
        high = rounded(high, step)
    has_guide_price = any(line.guide and line.amount for line in block.lines)
    if step or has_guide_price:
        amount = _about(tr, low, high, whole=bool(step))
    else:
        amount = between(tr, low, high)
    if block.complete:
        return amount
    if any(line.deduction for line in block.lines):
        return tr("provisionally {amount}", amount=amount)
    if low != high:
        return tr("{amount}, and what is open", amount=amount)
    return tr("from {amount}", amount=amount)


def totals(tr: Translator, costs: Costs) -> list[tuple[str, str]]:
    """The one-time and the yearly total, each after its label."""
    return [(tr("One-time"), total(tr, costs.one_time)), (tr("Per year"), total(tr, costs.yearly))]


def has_amounts(block: Block) -> bool:
    """Whether the block has a sum to show. A known rebate on a fee that is still open is none."""
    return block.complete or block.gross > 0


def has_vat(*blocks: Block) -> bool:
    """Whether any of the blocks has VAT, or will have once its open items are priced."""
    for block in blocks:
        has_open_taxable_line = any(line.taxable and line.amount is None for line in block.lines)
        if block.vat or has_open_taxable_line:
            return True
    return False


def sums(tr: Translator, block: Block) -> tuple[str, str]:
    """The block's net sum and its VAT, each as an amount or a range."""
    upper = block.upper or block
    return between(tr, block.net, upper.net), between(tr, block.vat, upper.vat)


def amount(tr: Translator, line: Line) -> str:
    """A line's amount or range, or the word that stands in its place."""
    if line.amount is None:
        return tr(BASES[line.basis]) if line.basis else tr("open")
    low, high = line.ends
    text = quantity(tr, low, None if low == high else high, "CHF")
    return tr("{amount} (guide price)", amount=text) if line.guide else text


def label(tr: Translator, line: Line) -> str:
    text = tr.tariff_text(line.label)
    return text if line.taxable else tr("{label} (no VAT)", label=text)


def with_quantity(tr: Translator, line: Line) -> str:
    """A line's label, with its quantity in brackets if that is known."""
    text = tr.tariff_text(line.label)
    if line.quantity is None or line.quantity.value is None:
        return text
    return f"{text} ({figure(tr, line.quantity)})"


def open_item(tr: Translator, line: Line) -> str:
    """A line that has no amount, with the reason and the source."""
    return cited(f"{with_quantity(tr, line)}: {_why_open(tr, line)}", line.source)


def _why_open(tr: Translator, line: Line) -> str:
    if line.remark and (reason := with_figures(tr, line.remark.text, line.remark.figures)):
        return reason
    if line.basis:
        return amount(tr, line)
    return tr("A price or a figure for it is missing.")


def open_items(tr: Translator, costs: Costs) -> list[str]:
    return [open_item(tr, line) for line in costs.open_items]


def _indication(tr: Translator, costs: Costs, item: Indication) -> str:
    """The note on an amount that the tariff ties to an index."""
    text = tr(
        "{label}: The amount rises with inflation; the operator can tell you by how much.",
        label=tr.tariff_text(item.label),
    )
    has_indexed_total = costs.one_time.indexed or costs.yearly.indexed
    if has_indexed_total and item.as_of and item.amount != rounded(item.printed, _HUNDRED_FRANCS):
        text += " " + tr(
            "The total with inflation uses the index of {month}.",
            month=tr.month(item.as_of),
        )
    return cited(text, item.source)


def notes(tr: Translator, costs: Costs, *, details: bool = False) -> list[str]:
    """What is good to know about the costs. `details` adds the remarks too long for a chat."""
    found = []
    # Only German tariffs are translated by the catalogues.
    if costs.language not in ("de", tr.language):
        found.append(tr("The tariff is written in: {language}", language=LANGUAGES[costs.language]))
    found += [_indication(tr, costs, item) for item in costs.indications]
    for line in costs.one_time.lines + costs.yearly.lines:
        if line.remark and line.amount is not None:  # That of an open line is its reason.
            found.append(remark(tr, line.remark))
    kinds = ("note", "detail") if details else ("note",)
    return found + remarks(tr, costs, *kinds)


def assumptions(tr: Translator, costs: Costs, profile: Profile | None) -> list[str]:
    """All that the costs rest on and the owner has not stated, or has hardly meant."""
    found = _assumptions_about_building(tr, profile) if profile else []
    found += [_unanswered(tr, item) for item in costs.remarks if item.kind == "unanswered"]
    found += [_default(tr, item) for item in costs.remarks if item.kind == "default"]
    return found + remarks(tr, costs, "assumption")


def unfitting_heat(kwh: Decimal | None, kw: Decimal | None) -> Phrase | None:
    """The warning that the yearly heat cannot fit the load. There is none if either is unknown."""
    if kwh is None or kw is None or heat_fits_load(kwh, kw):
        return None
    return Phrase(
        "A yearly heat of {kwh} kWh does not fit a load of {kw} kW, for which about {usual} kWh "
        "are usual. Please check both figures.",
        kwh=without_trailing_zeros(kwh),
        kw=without_trailing_zeros(kw),
        usual=without_trailing_zeros(kw * USUAL_FULL_LOAD_HOURS),
    )


def _assumptions_about_building(tr: Translator, profile: Profile) -> list[str]:
    found = []
    if warning := unfitting_heat(profile.kwh, profile.kw):
        found.append(tr.write(warning))
    if profile.load_is_estimated:
        found.append(tr("The load is an estimate. Have it checked by a planner."))
    if profile.outside_area:
        found.append(tr(place_text.OUTSIDE))
    if taken := place_text.taken(tr, profile):
        found.append(f"{taken} {place_text.credit(tr, profile.register_date)}")
    if profile.fuel and profile.kwh and "kwh" not in profile.corrected:
        kwh = tr.quantity(profile.kwh, "kWh", places=0)
        found.append(tr("Yearly heat {kwh}, from your fuel use.", kwh=kwh))
        if profile.hot_water and not profile.fuel.made_hot_water:
            found.append(tr("The heat for hot water is not in that figure and comes on top."))
        if profile.fuel.made_hot_water and not profile.hot_water:
            found.append(tr("That figure includes hot water, so heating alone will need less."))
    return found


def _unanswered(tr: Translator, item: Remark) -> str:
    """One of the tariff's questions that was not answered, and on which an amount depends."""
    name = tr.tariff_text(item.figures[0].label)
    return cited(tr("{label}: not stated. The amount depends on it.", label=name), item.source)


def _default(tr: Translator, item: Remark) -> str:
    """The answer that the tariff takes for one of its questions that was not answered."""
    name, answer = description.option(tr, item.figures[0])
    text = tr("{label}: {answer}, unless you say otherwise.", label=name, answer=answer)
    return cited(text, item.source)


def monthly(tr: Translator, estimate: Estimate) -> str:
    """The yearly total by the month and by the kWh, or nothing if it is open or a range."""
    if not estimate.yearly.complete or estimate.yearly.upper:
        return ""
    figures = {
        "amount": tr.money(estimate.monthly),
        "rappen": tr.quantity(estimate.rappen_per_kwh, "Rp./kWh"),
    }
    if has_vat(estimate.yearly):
        return tr("That is {amount} a month, or {rappen}, with VAT.", **figures)
    return tr("That is {amount} a month, or {rappen}.", **figures)


def price_level(tr: Translator, level: Text, revised: date | None, confirmed: date | None) -> str:
    """How old the prices are, and whether the operator has confirmed them."""
    name = tr.tariff_text(level)
    if revised:
        text = tr("Price level {level}, revised as of {date}.", level=name, date=revised)
    else:
        text = tr("Price level {level}.", level=name)
    if confirmed:
        return f"{text} {tr('Confirmed by the operator on {date}.', date=confirmed)}"
    return f"{text} {tr('Not confirmed by the operator.')}"


def disclaimer(tr: Translator, costs: Costs) -> str:
    level = price_level(tr, costs.price_level, costs.revised, costs.confirmed)
    return f"{tr('Non-binding estimate.')} {level}"


def percent(tr: Translator, rate: Decimal) -> str:
    return tr.quantity(rate, "%")
