"""tariffs revise, withdraw and propose."""

import re
from datetime import date
from decimal import Decimal
from typing import Annotated

import typer

from bot.chat.markup import bold, lines, paragraphs, section
from bot.cli import console
from bot.cli.console import Day, Language, Network
from bot.documents import description, wording
from bot.documents.tariff_text import difference_lines, lead_time_warning
from bot.records.profile import Profile
from locales.folding import cleaned, folded
from locales.translator import Translator
from tariffs import revisions
from tariffs.building import TYPICAL_HOUSES
from tariffs.catalogue import Catalogue
from tariffs.changes import Differences, changed_rates
from tariffs.literals import read_number, today
from tariffs.problems import Problem, at_key, unknown_name
from tariffs.tariff import Tariff

From = Annotated[str, typer.Option("--from", help="The day on which it takes effect")]


def typical_houses(
    tr: Translator, network: str, old: tuple[Catalogue, date], new: tuple[Catalogue, date]
) -> str:
    parts = [bold(tr("Three typical houses, with VAT: old → new"))]
    for house in TYPICAL_HOUSES:
        estimates = [catalogue.estimate(network, house, day) for catalogue, day in (old, new)]
        profile = Profile.of(house)
        parts.append(f"{description.building(tr, profile)} · {description.figures(tr, profile)}")
        for (label, was), (_, total) in zip(
            *(wording.totals(tr, e) for e in estimates), strict=True
        ):
            parts.append(f"    {label}: {was} → {total}")
    return lines(*parts)


def _value(tariff: Tariff, name: str, text: str) -> Decimal:
    """The value's own unit may follow the number, as in "8,1 Rp./kWh"; no other may."""
    if name not in tariff.settable:
        raise unknown_name(name, tariff.settable).at("--set")
    unit = tariff.settable[name].unit
    number = re.split(r"[A-Za-z%]", text)[0]
    given = text.removeprefix(number)
    with at_key(name):
        if not number or not unit or given[:1] in "eE":
            return read_number(text)
        if folded(given) not in (folded(unit), folded(unit.partition("/")[0])):
            raise Problem("That is in {given}; here I need {wanted}.", given=given, wanted=unit)
        return read_number(number)


def revise(
    network: Network,
    valid_from: From,
    values: Annotated[list[str], typer.Option("--set", help="NAME=VALUE; see `tariffs show`")],
    reason: Annotated[str, typer.Option(help="Subscribers read it in their notice")],
    force: Annotated[bool, typer.Option("--force", help="Allow doubling or halving")] = False,
    lang: Language = None,
) -> None:
    """Change prices from a date on. All else is inherited."""
    session = console.begin(lang)
    tr, catalogue = session.tr, session.catalogue()
    day = console.day("--from", valid_from)
    old = catalogue.tariff(network, day)
    numbers = {n: _value(old, n, text) for n, text in console.assignments("--set", values).items()}
    withdrawn = [record.read_bytes() for record in session.settings.tariffs.glob("*.withdrawn*")]
    revision = revisions.prepare(
        catalogue, network, day, numbers, cleaned(reason), force=force, withdrawn=withdrawn
    )
    rates = tuple(changed_rates(old, revision.catalogue.tariff(network, day)))
    houses = typical_houses(tr, network, (catalogue, day), (revision.catalogue, day))
    path = revision.save(session.settings.tariffs)
    session.remember(revision.catalogue.files)
    warnings = [lead_time_warning(tr, old.spec.changes, day, today())]
    if day < today():
        warnings.insert(
            0,
            tr(
                "The date lies in the past. The new prices apply at once; stored inquiries keep "
                "theirs."
            ),
        )
    for later in catalogue.versions(network):
        if later.valid_from > day and (
            not later.revision or later.revision.set.keys() & numbers.keys()
        ):
            warnings.append(
                tr("From {date}, {file} takes over.", date=later.valid_from, file=later.file)
            )
    console.say(
        paragraphs(
            bold(f"{old.spec.name}: {tr('From {date}', date=day)}"),
            section(tr("What changes"), difference_lines(tr, Differences(rates, (), (), "")))
            or tr("No price changes by this."),
            houses,
            lines(*(tr("Warning: {text}", text=warning) for warning in warnings if warning)),
            lines(
                tr("Saved: {path}", path=str(path)),
                tr("Subscribers are told only once you approve: fernwaerme notices list"),
            ),
        )
    )


def withdraw(network: Network, valid_from: From, lang: Language = None) -> None:
    """Take back the revisions of a day that has not yet come."""
    session = console.begin(lang)
    day = console.day("--from", valid_from)
    folder, catalogue = session.settings.tariffs, session.catalogue()
    records = revisions.withdraw(catalogue, folder, network, day, today())
    withdrawn = {record.name.rpartition(".withdrawn")[0] for record in records}
    session.remember({n: c for n, c in catalogue.files.items() if n not in withdrawn})
    for path in records:
        print(session.tr("Withdrawn, and kept as: {path}", path=str(path)))
    print(
        session.tr("If its notice has gone out, a draft now calls it off: fernwaerme notices list")
    )


def propose(
    network: Network,
    index: Annotated[
        list[str] | None, typer.Option(help="NAME=OLD:NEW, from when the price was set to now")
    ] = None,
    date: Day = None,
    lang: Language = None,
) -> None:
    """Work out a price from the indices that the regulation names. It changes nothing."""
    session = console.begin(lang)
    tr = session.tr
    tariff = session.catalogue().tariff(network, console.day("--date", date))
    if not (proposals := tariff.spec.proposals):
        raise Problem(
            "The regulation of {network} ties no price to such indices.", network=tariff.spec.name
        )
    indices = {}
    for name, text in console.assignments("--index", index).items():
        if not any(name in proposal.weights for proposal in proposals.values()):
            raise unknown_name(name, {n for p in proposals.values() for n in p.weights})
        if text.count(":") != 1:
            raise Problem(
                "Give the old and the new value of each index: {flags}",
                flags=f"--index {name}=OLD:NEW",
            )
        old, new = map(read_number, text.split(":"))
        indices[name] = (old, new)
    for name, proposal in proposals.items():
        value, entry = revisions.propose(tariff, name, indices), tariff.settable[name]
        text = tr(
            "{label}: {new} instead of {old}",
            label=tr.tariff_text(entry.label or name),
            new=tr.quantity(value, entry.unit),
            old=tr.quantity(tariff.constants[name] or Decimal(0), entry.unit),
        )
        console.say(bold(wording.cited(text, proposal.source)))
        print(tr("This is only a proposal, and nothing has changed. Once it is decided:"))
        command = f"fernwaerme tariffs revise {tariff.spec.network} --from DATE"
        print(f'{command} --set {name}={value} --reason "…"')
