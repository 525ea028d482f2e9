"""The parts of an estimate as sentences, shared by chat text, card, JSON and PDF."""

from collections.abc import Iterable
from decimal import Decimal

from bot.documents.description import FUELS
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.result import Block, Costs, Estimate, Figure, Indication, Line, Remark, Text
from tariffs.tariff import GAP


def figure(tr: Translator, item: Figure) -> str:
    return tr("still open") if item.value is None else tr.quantity(item.value, item.unit)


def filled(tr: Translator, text: Text, figures: Iterable[Figure]) -> str:
    values = {item.name: figure(tr, item) for item in figures}
    return GAP.sub(lambda gap: values.get(gap[1], gap[0]), tr.tariff_text(text))


def cited(text: str, source: str) -> str:
    return f"{text} ({source})" if source else text


def remark(tr: Translator, item: Remark) -> str:
    return cited(filled(tr, item.text, item.figures), item.source)


def remarks(tr: Translator, costs: Costs, *kinds: str) -> list[str]:
    return [remark(tr, item) for item in costs.remarks if item.kind in kinds]


def total(tr: Translator, block: Block) -> str:
    """With VAT. A block with an open item never passes for a full price, least of all zero."""
    if block.complete:
        return tr.money(block.gross)
    if block.gross > 0 and any(line.deduction for line in block.lines):
        return tr("provisionally {amount}", amount=tr.money(block.gross))
    if block.gross > 0:
        return tr("from {amount}", amount=tr.money(block.gross))
    return tr("at cost")


def totals(tr: Translator, costs: Costs) -> list[tuple[str, str]]:
    return [(tr("One-time"), total(tr, costs.one_time)), (tr("Per year"), total(tr, costs.yearly))]


def has_amounts(block: Block) -> bool:
    return any(line.amount is not None for line in block.lines)


def amount(tr: Translator, line: Line) -> str:
    return tr("open") if line.amount is None else tr.money(line.amount)


def label(tr: Translator, line: Line) -> str:
    text = tr.tariff_text(line.label)
    return text if line.taxable else tr("{label} (no VAT)", label=text)


def open_item(tr: Translator, line: Line) -> str:
    head = tr.tariff_text(line.label)
    if line.quantity and line.quantity.value is not None:
        head += f" ({figure(tr, line.quantity)})"
    why = line.remark and filled(tr, line.remark.text, line.remark.figures)
    return cited(f"{head}: {why or tr('A price or a figure for it is missing.')}", line.source)


def open_items(tr: Translator, costs: Costs) -> list[str]:
    return [open_item(tr, line) for line in costs.open_items]


def _indication(tr: Translator, item: Indication) -> str:
    text = tr(
        "{label}: The amount is indexed, and no current index is set.",
        label=tr.tariff_text(item.label),
    )
    if item.amount is not None:
        text += " " + tr(
            "With the index of {month}, it would be about {indexed} instead of {printed}, "
            "without VAT.",
            month=tr.month(item.as_of) if item.as_of else "–",
            indexed=tr.money(item.amount, whole=True),
            printed=tr.money(item.printed),
        )
    return cited(text, item.source)


def notes(tr: Translator, costs: Costs, *, details: bool = False) -> list[str]:
    lines = costs.one_time.lines + costs.yearly.lines
    return [
        *(_indication(tr, item) for item in costs.indications),
        *(remark(tr, line.remark) for line in lines if line.remark and line.amount is not None),
        *remarks(tr, costs, "note", "detail" if details else "note"),
    ]


def assumptions(tr: Translator, costs: Costs, profile: Profile | None) -> list[str]:
    found = []
    if profile and profile.load_is_estimated:
        found.append(tr("The load is an estimate. Have it checked by a planner."))
    if profile and profile.fuel and profile.kwh:
        kwh = tr.quantity(profile.kwh, "kWh", places=0)
        found.append(tr("Yearly heat {kwh}, from your fuel use.", kwh=kwh))
        if profile.hot_water and not profile.fuel.made_hot_water:
            found.append(tr("The heat for hot water is not in that figure and comes on top."))
        if profile.fuel.made_hot_water and not profile.hot_water:
            found.append(tr("That figure includes hot water, so heating alone will need less."))
    return found + remarks(tr, costs, "assumption")


def monthly(tr: Translator, estimate: Estimate) -> str:
    if not estimate.yearly.complete:
        return ""
    return tr(
        "That is {amount} a month, or {rappen}, with VAT.",
        amount=tr.money(estimate.monthly),
        rappen=tr.quantity(estimate.rappen_per_kwh, "Rp./kWh"),
    )


def price_level(tr: Translator, level: Text, revised: object) -> str:
    if revised:
        return tr(
            "Price level {level}, revised as of {date}.", level=tr.tariff_text(level), date=revised
        )
    return tr("Price level {level}.", level=tr.tariff_text(level))


def disclaimer(tr: Translator, costs: Costs) -> str:
    return f"{tr('Non-binding estimate.')} {price_level(tr, costs.price_level, costs.revised)}"


def percent(tr: Translator, rate: Decimal) -> str:
    return tr.quantity(rate, "%")


def comparison(tr: Translator, estimate: Estimate, profile: Profile) -> list[str]:
    """Today's fuel bill beside the yearly costs, if the owner has named it."""
    if not profile.fuel or profile.fuel.cost is None:
        return []
    found = [
        tr(
            "Today ({fuel}): {amount} a year",
            fuel=tr(FUELS[profile.fuel.fuel]),
            amount=tr.money(profile.fuel.cost),
        ),
        tr("District heating: {amount} a year", amount=total(tr, estimate.yearly)),
    ]
    difference = estimate.yearly.gross - profile.fuel.cost
    if estimate.yearly.complete and difference > 0:
        found.append(tr("That is {amount} more.", amount=tr.money(difference)))
    elif estimate.yearly.complete and difference < 0:
        found.append(tr("That is {amount} less.", amount=tr.money(-difference)))
    leaves_out = tr(
        "Left out: the one-time costs, servicing and one day replacing your present heating, "
        "subsidies, and future prices."
    )
    return [*found, leaves_out]
