"""Costs as a screen for a phone: the totals and what goes with them; all else folds away."""

from datetime import date
from decimal import Decimal

from bot.documents import description, headline, place_text, planned, wording
from bot.documents.comparison import comparison
from bot.documents.planned import ONE_TIME_STEP, YEARLY_STEP, Planned
from bot.messaging.markup import bold, lines, paragraphs
from bot.messaging.messages import Screen, Section
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.result import Block, Costs, Estimate
from tariffs.schema import TariffFile


def _block(tr: Translator, title: str, block: Block, step: Decimal, note: str = "") -> Section:
    """Lists a block's lines, and the sums that lead from them to its exact total."""
    sums = []
    total = ""
    if wording.has_amounts(block):
        total = ": ".join(headline.exact_total(tr, block, step))
        if block.vat:
            net, vat = wording.sums(tr, block)
            sums.append(tr("Net {net} + VAT {vat}", net=net, vat=vat))
        if block.rounding:
            sums.append(tr("rounding {amount}", amount=tr.money(block.rounding)))
    rows = [(wording.label(tr, line), wording.amount(tr, line)) for line in block.lines]
    return Section(title=title, rows=rows, text=lines(", ".join(sums), total, note))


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
            headline.totals(tr, estimate, profile, has_breakdown=True),
            Section(
                title=tr("Compared with today"), text=lines(*comparison(tr, estimate, profile))
            ),
        ],
        priced=(estimate, profile),
        details=[
            _block(tr, tr("One-time costs"), estimate.one_time, ONE_TIME_STEP),
            _block(
                tr, tr("Yearly costs"), estimate.yearly, YEARLY_STEP, wording.monthly(tr, estimate)
            ),
            *others(tr, estimate),
            *_small_print(tr, estimate, profile),
        ],
    )


def _one_time_row(tr: Translator, one_time: Planned) -> tuple[str, str]:
    block = one_time.block
    if not block.complete:
        return tr("One-time"), tr("open")
    if block.gross < 0:
        return tr("Refund"), wording.between(tr, -block.gross, -block.highest)
    return tr("One-time"), one_time.total(tr)


def _yearly_change(tr: Translator, yearly: Planned) -> str:
    if not yearly.block.complete:
        return tr("open")
    if yearly.block.gross <= 0:
        return yearly.total(tr)
    if yearly.step:
        return tr("{amount} more", amount=yearly.total(tr))
    return "+" + yearly.total(tr)


def _capacity_totals(tr: Translator, costs: Costs) -> Section:
    one_time = planned.of_block(costs.one_time, ONE_TIME_STEP)
    yearly = planned.of_block(costs.yearly, YEARLY_STEP)
    one_time_label, one_time_amount = _one_time_row(tr, one_time)
    yearly_label = tr("Change per year")
    return Section(
        rows=[(one_time_label, one_time_amount), (yearly_label, _yearly_change(tr, yearly))],
        totals=True,
        beneath={
            one_time_label: headline.beneath(tr, costs, one_time),
            yearly_label: headline.beneath(tr, costs, yearly),
        },
        caveats=[headline.vat(tr, costs)],
    )


def capacity_screen(tr: Translator, costs: Costs, old_kw: str, new_kw: str) -> Screen:
    """Shows what it costs a customer to change the load in their contract."""
    sections = [_capacity_totals(tr, costs)]
    if wording.has_amounts(costs.one_time):
        sections.append(_block(tr, tr("One-time costs"), costs.one_time, ONE_TIME_STEP))
    sections += [
        _block(tr, tr("Change in yearly costs"), costs.yearly, YEARLY_STEP),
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
