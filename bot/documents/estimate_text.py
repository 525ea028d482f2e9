"""Costs as a message for a phone screen: totals first, then the lines, then what is open."""

from datetime import date

from bot.chat.markup import bold, lines, paragraphs, section
from bot.documents import description, wording
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.result import Block, Costs, Estimate
from tariffs.schema import TariffFile


def totals(tr: Translator, estimate: Estimate) -> str:
    return lines(
        bold(tr("One-time: {amount}", amount=wording.total(tr, estimate.one_time))),
        bold(tr("Per year: {amount}", amount=wording.total(tr, estimate.yearly))),
        tr("including {rate} VAT", rate=wording.percent(tr, estimate.vat_rate)),
    )


def _block(tr: Translator, title: str, block: Block) -> str:
    sums = tr("Net {net} + VAT {vat}", net=tr.money(block.net), vat=tr.money(block.vat))
    if block.rounding:
        sums += ", " + tr("rounding {amount}", amount=tr.money(block.rounding))
    return lines(
        bold(title),
        *(f"{wording.label(tr, line)}: {wording.amount(tr, line)}" for line in block.lines),
        sums if wording.has_amounts(block) else "",
    )


def _small_print(tr: Translator, costs: Costs, profile: Profile | None) -> str:
    excluded = "; ".join(wording.remarks(tr, costs, "excluded"))
    return paragraphs(
        section(tr("Still open"), wording.open_items(tr, costs)),
        section(tr("Good to know"), wording.notes(tr, costs)),
        section(tr("Assumptions"), wording.assumptions(tr, costs, profile)),
        lines(
            excluded and tr("Not included: {items}", items=excluded), wording.disclaimer(tr, costs)
        ),
    )


def estimate_text(tr: Translator, estimate: Estimate, profile: Profile) -> str:
    comparison = wording.comparison(tr, estimate, profile)
    return paragraphs(
        lines(
            bold(tr("Your estimate for {network}", network=estimate.network_name)),
            description.building(tr, profile),
            description.figures(tr, profile),
            *(f"{tr.tariff_text(o.label)}: {wording.figure(tr, o)}" for o in estimate.options),
        ),
        totals(tr, estimate),
        _block(tr, tr("One-time costs"), estimate.one_time),
        lines(_block(tr, tr("Yearly costs"), estimate.yearly), wording.monthly(tr, estimate)),
        lines(bold(tr("Compared with today")), *comparison) if comparison else "",
        _small_print(tr, estimate, profile),
    )


def capacity_text(tr: Translator, costs: Costs, old_kw: str, new_kw: str) -> str:
    once, yearly = costs.one_time, costs.yearly
    if not once.complete:
        head = tr("One-time: {amount}", amount=tr("open"))
    elif once.gross < 0:
        head = tr("Refund: {amount}", amount=tr.money(-once.gross))
    else:
        head = tr("One-time: {amount}", amount=tr.money(once.gross))
    change = ("+" if yearly.gross > 0 else "") + tr.money(yearly.gross)
    return paragraphs(
        bold(
            tr("{network}: from {old} to {new}", network=costs.network_name, old=old_kw, new=new_kw)
        ),
        lines(
            bold(head),
            bold(tr("Change per year: {amount}", amount=change if yearly.complete else tr("open"))),
            tr("including {rate} VAT", rate=wording.percent(tr, costs.vat_rate)),
        ),
        _block(tr, tr("One-time costs"), once) if wording.has_amounts(once) else "",
        _block(tr, tr("Change in yearly costs"), yearly) if yearly.lines else "",
        _small_print(tr, costs, None),
    )


def termination_text(tr: Translator, spec: TariffFile, end: date | None, notice: date) -> str:
    rule = spec.termination
    if rule is None or end is None:
        return tr(
            "The regulation of {network} says nothing about termination. Your contract or the "
            "operator can tell you.",
            network=spec.name,
        )
    return paragraphs(
        bold(tr("Earliest end of the contract: {date}", date=end)),
        tr("This holds if you give notice on {date}.", date=notice),
        wording.cited(tr.tariff_text(rule.text), rule.source).strip(),
    )
