"""The parts of an estimate as sentences, shared by chat text, card, JSON and PDF."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from bot.documents import description, place_text
from bot.records.profile import Profile
from locales.translator import LANGUAGES, Translator, is_money, translatable
from tariffs.money import rounded
from tariffs.result import Block, Costs, Estimate, Figure, Indication, Line, Remark, Text
from tariffs.tariff import GAP

BASES = {"on offer": translatable("on offer"), "at cost": translatable("at cost")}


def quantity(tr: Translator, value: Decimal, up_to: Decimal | None, unit: str) -> str:
    if up_to is None:
        return tr.quantity(value, unit)
    low, high = sorted((value, up_to), key=abs)
    first = tr.money(low) if unit == "CHF" else tr.number(low, money=is_money(unit))
    return tr("{low} to {high}", low=first, high=tr.quantity(high, unit))


def figure(tr: Translator, item: Figure) -> str:
    if item.choice or item.value is None:
        return tr.tariff_text(item.choice) or tr("still open")
    return quantity(tr, item.value, item.up_to, item.unit)


def filled(tr: Translator, text: Text, figures: Iterable[Figure]) -> str:
    values = {item.name: figure(tr, item) for item in figures}
    return GAP.sub(lambda gap: values.get(gap[1], gap[0]), tr.tariff_text(text))


def cited(text: str, source: str) -> str:
    return f"{text} ({source})" if source else text


def remark(tr: Translator, item: Remark) -> str:
    return cited(filled(tr, item.text, item.figures), item.source)


def remarks(tr: Translator, costs: Costs, *kinds: str) -> list[str]:
    return [remark(tr, item) for item in costs.remarks if item.kind in kinds]


def between(tr: Translator, low: Decimal, high: Decimal, *, whole: bool = False) -> str:
    ends = [tr.money(end, whole=whole) for end in sorted({low, high})]
    return tr("between {low} and {high}", low=ends[0], high=ends[1]) if ends[1:] else ends[0]


def total(tr: Translator, block: Block, step: Decimal | None = None) -> str:
    """With VAT. A block with an open item never passes for a full price, least of all zero.

    With a `step`, it is rounded to that and called approximate.
    """
    if not has_amounts(block):
        offered = any(line.basis == "on offer" for line in block.lines)
        return tr(BASES["on offer" if offered else "at cost"])
    low, high = (rounded(end, step) if step else end for end in (block.gross, block.highest))
    amount = between(tr, low, high, whole=bool(step))
    if step or any(line.guide and line.amount for line in block.lines):
        ends = [tr.money(end, whole=bool(step)) for end in (low, high)]
        amount = ends[0] if low == high else tr("{low} to {high}", low=ends[0], high=ends[1])
        amount = tr("about {amount}", amount=amount)
    if block.complete:
        return amount
    if any(line.deduction for line in block.lines):
        return tr("provisionally {amount}", amount=amount)
    if low != high:
        return tr("{amount}, and what is open", amount=amount)
    return tr("from {amount}", amount=amount)


def totals(tr: Translator, costs: Costs) -> list[tuple[str, str]]:
    return [(tr("One-time"), total(tr, costs.one_time)), (tr("Per year"), total(tr, costs.yearly))]


def has_amounts(block: Block) -> bool:
    """A known rebate on an open fee is no sum to speak of."""
    return block.complete or block.gross > 0


def has_vat(*blocks: Block) -> bool:
    return any(b.vat or any(x.taxable and x.amount is None for x in b.lines) for b in blocks)


def sums(tr: Translator, block: Block) -> tuple[str, str]:
    """Net, and VAT."""
    upper = block.upper or block
    return between(tr, block.net, upper.net), between(tr, block.vat, upper.vat)


def amount(tr: Translator, line: Line) -> str:
    if line.amount is None:
        return tr(BASES[line.basis]) if line.basis else tr("open")
    text = quantity(tr, line.amount, line.upper.amount if line.upper else None, "CHF")
    return tr("{amount} (guide price)", amount=text) if line.guide else text


def label(tr: Translator, line: Line) -> str:
    text = tr.tariff_text(line.label)
    return text if line.taxable else tr("{label} (no VAT)", label=text)


def with_quantity(tr: Translator, line: Line) -> str:
    known = line.quantity and line.quantity.value is not None and figure(tr, line.quantity)
    return cited(tr.tariff_text(line.label), known or "")


def open_item(tr: Translator, line: Line) -> str:
    why = line.remark and filled(tr, line.remark.text, line.remark.figures)
    why = why or (amount(tr, line) if line.basis else tr("A price or a figure for it is missing."))
    return cited(f"{with_quantity(tr, line)}: {why}", line.source)


def open_items(tr: Translator, costs: Costs) -> list[str]:
    return [open_item(tr, line) for line in costs.open_items]


def _indication(tr: Translator, item: Indication) -> str:
    text = tr(
        "{label}: The amount rises with inflation; the operator can tell you by how much.",
        label=tr.tariff_text(item.label),
    )
    if item.amount is not None and item.amount != rounded(item.printed, Decimal(100)):
        text += " " + tr(
            "The total with inflation uses the index of {month}.",
            month=tr.month(item.as_of) if item.as_of else "–",
        )
    return cited(text, item.source)


def notes(tr: Translator, costs: Costs, *, details: bool = False) -> list[str]:
    lines = costs.one_time.lines + costs.yearly.lines
    foreign = costs.language not in ("de", tr.language)
    return [
        *[tr("The tariff is written in: {language}", language=LANGUAGES[costs.language])] * foreign,
        *(_indication(tr, item) for item in costs.indications),
        *(remark(tr, line.remark) for line in lines if line.remark and line.amount is not None),
        *remarks(tr, costs, "note", "detail" if details else "note"),
    ]


def assumptions(tr: Translator, costs: Costs, profile: Profile | None) -> list[str]:
    found = []
    if profile and profile.load_is_estimated:
        found.append(tr("The load is an estimate. Have it checked by a planner."))
    if profile and profile.outside_area:
        found.append(tr(place_text.OUTSIDE))
    if profile and (taken := place_text.taken(tr, profile)):
        found.append(f"{taken} {place_text.credit(tr, profile.register_date)}")
    if profile and profile.fuel and profile.kwh and "kwh" not in profile.corrected:
        kwh = tr.quantity(profile.kwh, "kWh", places=0)
        found.append(tr("Yearly heat {kwh}, from your fuel use.", kwh=kwh))
        if profile.hot_water and not profile.fuel.made_hot_water:
            found.append(tr("The heat for hot water is not in that figure and comes on top."))
        if profile.fuel.made_hot_water and not profile.hot_water:
            found.append(tr("That figure includes hot water, so heating alone will need less."))
    for item in (item for item in costs.remarks if item.kind == "default"):
        name, answer = description.option(tr, item.figures[0])
        text = tr("{label}: {answer}, unless you say otherwise.", label=name, answer=answer)
        found.append(cited(text, item.source))
    return found + remarks(tr, costs, "assumption")


def monthly(tr: Translator, estimate: Estimate) -> str:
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
    text = tr("Price level {level}.", level=tr.tariff_text(level))
    if revised:
        text = tr(
            "Price level {level}, revised as of {date}.", level=tr.tariff_text(level), date=revised
        )
    if confirmed:
        return f"{text} {tr('Confirmed by the operator on {date}.', date=confirmed)}"
    return f"{text} {tr('Not confirmed by the operator.')}"


def disclaimer(tr: Translator, costs: Costs) -> str:
    level = price_level(tr, costs.price_level, costs.revised, costs.confirmed)
    return f"{tr('Non-binding estimate.')} {level}"


def percent(tr: Translator, rate: Decimal) -> str:
    return tr.quantity(rate, "%")
