"""Costs as a screen for a phone: totals first, then the lines, then what is open."""

from datetime import date

from bot.chat.markup import bold, lines, paragraphs
from bot.chat.messages import Screen, Section
from bot.documents import description, wording
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.result import Block, Costs, Estimate
from tariffs.schema import TariffFile


def _with_vat(tr: Translator, costs: Costs, rows: list[tuple[str, str]], note: str = "") -> Section:
    vat = tr("including {rate} VAT", rate=wording.percent(tr, costs.vat_rate))
    return Section(rows=rows, totals=True, text=lines(vat, note))


def totals(tr: Translator, estimate: Estimate, note: str = "") -> Section:
    return _with_vat(tr, estimate, wording.totals(tr, estimate), note)


def _block(tr: Translator, title: str, block: Block, note: str = "") -> Section:
    sums = tr("Net {net} + VAT {vat}", net=tr.money(block.net), vat=tr.money(block.vat))
    if block.rounding:
        sums += ", " + tr("rounding {amount}", amount=tr.money(block.rounding))
    rows = [(wording.label(tr, line), wording.amount(tr, line)) for line in block.lines]
    return Section(title=title, rows=rows, text=lines(sums * wording.has_amounts(block), note))


def _small_print(tr: Translator, costs: Costs, profile: Profile | None) -> list[Section]:
    excluded = "; ".join(wording.remarks(tr, costs, "excluded"))
    excluded = excluded and tr("Not included: {items}", items=excluded)
    return [
        Section(title=tr("Still open"), items=wording.open_items(tr, costs)),
        Section(title=tr("Good to know"), items=wording.notes(tr, costs)),
        Section(title=tr("Assumptions"), items=wording.assumptions(tr, costs, profile)),
        Section(text=lines(excluded, wording.disclaimer(tr, costs))),
    ]


def estimate_screen(tr: Translator, estimate: Estimate, profile: Profile) -> Screen:
    options = (f"{tr.tariff_text(o.label)}: {wording.figure(tr, o)}" for o in estimate.options)
    comparison = lines(*wording.comparison(tr, estimate, profile))
    return Screen(
        heading=tr("Your estimate for {network}", network=estimate.network_name),
        text=lines(description.building(tr, profile), description.figures(tr, profile), *options),
        sections=[
            totals(tr, estimate),
            _block(tr, tr("One-time costs"), estimate.one_time),
            _block(tr, tr("Yearly costs"), estimate.yearly, wording.monthly(tr, estimate)),
            Section(title=tr("Compared with today"), text=comparison),
            *_small_print(tr, estimate, profile),
        ],
    )


def capacity_screen(tr: Translator, costs: Costs, old_kw: str, new_kw: str) -> Screen:
    once, yearly = costs.one_time, costs.yearly
    first = tr("One-time"), tr.money(once.gross) if once.complete else tr("open")
    if once.complete and once.gross < 0:
        first = tr("Refund"), tr.money(-once.gross)
    change = "+" * (yearly.gross > 0) + tr.money(yearly.gross) if yearly.complete else tr("open")
    name = costs.network_name
    return Screen(
        heading=tr("{network}: from {old} to {new}", network=name, old=old_kw, new=new_kw),
        sections=[
            _with_vat(tr, costs, [first, (tr("Change per year"), change)]),
            _block(tr, tr("One-time costs"), once) if wording.has_amounts(once) else Section(),
            _block(tr, tr("Change in yearly costs"), yearly),
            *_small_print(tr, costs, None),
        ],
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
