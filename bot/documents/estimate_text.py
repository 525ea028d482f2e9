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
    net, vat = wording.sums(tr, block)
    sums = [tr("Net {net} + VAT {vat}", net=net, vat=vat)] * bool(block.vat)
    if block.rounding:
        sums.append(tr("rounding {amount}", amount=tr.money(block.rounding)))
    rows = [(wording.label(tr, line), wording.amount(tr, line)) for line in block.lines]
    text = lines(", ".join(sums) * wording.has_amounts(block), note)
    return Section(title=title, rows=rows, text=text)


def others(tr: Translator, estimate: Estimate) -> list[Section]:
    """What the whole switch costs beyond the operator's bill, and what may come back."""
    sections = []
    for title, block in (
        (tr("What you pay to others"), estimate.third_party),
        (tr("Possible subsidies"), estimate.subsidies),
    ):
        listed = block.lines if block else ()
        rows = [
            (wording.cited(tr.tariff_text(line.label), line.source), wording.amount(tr, line))
            for line in listed
        ]
        notes = [wording.filled(tr, x.remark.text, x.remark.figures) for x in listed if x.remark]
        if rows:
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
            tr(place_text.OUTSIDE) * profile.outside_area,
        ),
        sections=[
            headline.totals(tr, estimate),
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


def capacity_screen(tr: Translator, costs: Costs, old_kw: str, new_kw: str) -> Screen:
    once, yearly = costs.one_time, costs.yearly
    first = tr("One-time"), wording.total(tr, once) if once.complete else tr("open")
    if once.complete and once.gross < 0:
        first = tr("Refund"), wording.between(tr, -once.gross, -once.highest)
    change = "+" * (yearly.gross > 0) + wording.total(tr, yearly) if yearly.complete else tr("open")
    name = costs.network_name
    return Screen(
        heading=tr("{network}: from {old} to {new}", network=name, old=old_kw, new=new_kw),
        sections=[
            Section(
                rows=[first, (tr("Change per year"), change)],
                totals=True,
                text=headline.vat(tr, costs),
            ),
            _block(tr, tr("One-time costs"), once) if wording.has_amounts(once) else Section(),
            _block(tr, tr("Change in yearly costs"), yearly),
            *_small_print(tr, costs, None),
            Section(text=wording.disclaimer(tr, costs)),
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
