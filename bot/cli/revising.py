"""tariffs revise, withdraw, confirm and propose."""

from decimal import Decimal
from typing import Annotated

import typer

from bot.cli import console
from bot.cli.console import Day, Language, Network
from bot.documents import wording
from bot.documents.revision_text import confirmed_text, revision_text
from bot.messaging.markup import bold, lines, paragraphs
from locales.folding import cleaned
from tariffs import revisions
from tariffs.literals import read_number, today
from tariffs.problems import Problem, at_key, unknown_name
from tariffs.revisions import read_value

From = Annotated[str, typer.Option("--from", help="The day on which it takes effect")]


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
    numbers = {}
    for name, text in console.assignments("--set", values).items():
        if name not in old.settable:
            raise unknown_name(name, old.settable).at("--set")
        with at_key(name):
            numbers[name] = read_value(text, old.settable[name].unit)
    folder = session.settings.tariffs
    try:
        revision = revisions.prepare(
            catalogue, folder, network, day, numbers, cleaned(reason), force=force
        )
    except revisions.Unusual as slip:
        raise Problem("{cause} If it is right, add --force.", cause=slip) from None
    preview = revision_text(tr, catalogue, revision.catalogue, network, day, today())
    path = revision.save(folder)
    session.remember(revision.catalogue.files)
    saved = lines(
        tr("Saved: {path}", path=str(path)),
        tr("Subscribers are told only once you approve: fernwaerme notices list"),
    )
    console.say(paragraphs(preview, saved))


def confirm(network: Network, lang: Language = None) -> None:
    """Record that today's prices are what you charge. Until then they read «nicht bestätigt»."""
    session = console.begin(lang)
    confirmation = revisions.confirmation(session.catalogue(), network, today())
    confirmation.save(session.settings.tariffs)
    session.remember(confirmation.catalogue.files)
    console.say(confirmed_text(session.tr, confirmation.catalogue, network, today()))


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
