"""Costs as a screen for a phone: the totals and what goes with them; all else folds away."""

from datetime import date

from bot.documents import description, headline, place_text, wording
from bot.documents.comparison import comparison
from bot.messaging.markup import bold, lines, paragraphs
from bot.messaging.messages import Screen, Section
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.result import Block, Costs, Estimate
from tariffs.schema import TariffFile


def _block(tr: Translator, title: str, block: Block, note: str = "") -> Section:
    """Lists a block's lines, with the sums that lead from them to its total."""
    sums = []
    if wording.has_amounts(block):
        if block.vat:
            net, vat = wording.sums(tr, block)
            sums.append(tr("Net {net} + VAT {vat}", net=net, vat=vat))
        if block.rounding:
            sums.append(tr("rounding {amount}", amount=tr.money(block.rounding)))
    rows = [(wording.label(tr, line), wording.amount(tr, line)) for line in block.lines]
    return Section(title=title, rows=rows, text=lines(", ".join(sums), note))


def others(tr: Translator, estimate: Estimate) -> list[Section]:
    """Lists what the switch costs beyond the operator's bill, and what subsidies may come back."""
    sections = []
    for title, block in (
        (tr("What you pay to others"), estimate.third_party),
        (tr("Possible subsidies"), estimate.subsidies),
    ):
        if not (block and block.lines):
            continue
        rows = [
            (wording.cited(tr.tariff_text(line.label), line.source), wording.amount(tr, line))
            for line in block.lines
        ]
        remarks = [line.remark for line in block.lines if line.remark]
        notes = [wording.with_figures(tr, remark.text, remark.figures) for remark in remarks]
        apart = tr("The operator's figures, not counted in the totals.")
        sections.append(Section(title=title, rows=rows, items=notes, text=apart))
    return sections


def _small_print(tr: Translator, costs: Costs, profile: Profile | None) -> list[Section]:
    return [
        Section(title=tr("Still open"), items=wording.open_items(tr, costs)),
        Section(title=tr("Good to know"), items=wording.notes(tr, costs)),
        Section(title=tr("Assumptions"), items=wording.assumptions(tr, costs, profile)),
    ]


def estimate_screen(tr: Translator, estimate: Estimate, profile: Profile) -> Screen:
    options = (": ".join(description.option(tr, answer)) for answer in estimate.options)
    return Screen(
        heading=tr("Your estimate for {network}", network=estimate.network_name),
        text=lines(
            description.building(tr, profile),
            description.figures(tr, profile),
            *options,
            tr(place_text.OUTSIDE) if profile.outside_area else "",
        ),
        sections=[
            headline.totals(tr, estimate, profile),
            Section(
                title=tr("Compared with today"), text=lines(*comparison(tr, estimate, profile))
            ),
        ],
        priced=(estimate, profile),
        details=[
            _block(tr, tr("One-time costs"), estimate.one_time),
            _block(tr, tr("Yearly costs"), estimate.yearly, wording.monthly(tr, estimate)),
            *others(tr, estimate),
            *_small_print(tr, estimate, profile),
        ],
    )


def _one_time_row(tr: Translator, one_time: Block) -> tuple[str, str]:
    if not one_time.complete:
        return tr("One-time"), tr("open")
    if one_time.gross < 0:
        return tr("Refund"), wording.between(tr, -one_time.gross, -one_time.highest)
    return tr("One-time"), wording.total(tr, one_time)


def _yearly_change(tr: Translator, yearly: Block) -> str:
    if not yearly.complete:
        return tr("open")
    sign = "+" if yearly.gross > 0 else ""
    return sign + wording.total(tr, yearly)


def capacity_screen(tr: Translator, costs: Costs, old_kw: str, new_kw: str) -> Screen:
    """Shows what it costs a customer to change the load in their contract."""
    totals = [
        _one_time_row(tr, costs.one_time),
        (tr("Change per year"), _yearly_change(tr, costs.yearly)),
    ]
    sections = [Section(rows=totals, totals=True, caveats=[headline.vat(tr, costs)])]
    if wording.has_amounts(costs.one_time):
        sections.append(_block(tr, tr("One-time costs"), costs.one_time))
    sections += [
        _block(tr, tr("Change in yearly costs"), costs.yearly),
        *_small_print(tr, costs, None),
        Section(text=wording.disclaimer(tr, costs)),
    ]
    network = costs.network_name
    heading = tr("{network}: from {old} to {new}", network=network, old=old_kw, new=new_kw)
    return Screen(heading=heading, sections=sections)


def termination_text(tr: Translator, spec: TariffFile, end: date | None, notice: date) -> str:
    """Says when the contract can end at the earliest, if notice is given on that day."""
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
