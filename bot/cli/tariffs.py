"""tariffs list, show, diff, check, template and schema."""

from datetime import timedelta
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer
from pydantic import TypeAdapter

from bot.cli import console, removals, revising
from bot.cli.console import Day, Language, Network
from bot.documents.revision_text import typical_houses
from bot.documents.tariff_text import difference_lines, tariff_text
from bot.messaging.markup import bold, paragraphs, section
from tariffs import check as checks
from tariffs.catalogue import Catalogue
from tariffs.changes import compare
from tariffs.files import parse, read_bytes, read_folder
from tariffs.literals import today
from tariffs.problems import Phrase, Problem
from tariffs.schema import AnyFile, ConfirmationFile, TariffFile, VatFile

app = console.group("Look at, check and revise tariffs.")
for command in revising.revise, revising.withdraw, revising.confirm, revising.propose:
    app.command()(command)
for remedy in removals.accept_removal, removals.rename, removals.recover:
    app.command()(remedy)


@app.command("list")
def list_(lang: Language = None) -> None:
    """Every version and revision of each network; * marks the one in force."""
    session = console.begin(lang)
    tr, catalogue = session.tr, session.catalogue()
    for network in catalogue.networks:
        console.say(bold(f"{network} ({catalogue.name(network)})"))
        versions = catalogue.versions(network)
        current = next((t for t in reversed(versions) if t.valid_from <= today()), None)
        for tariff in versions:
            what = tr.tariff_text(tariff.revision.reason) if tariff.revision else tariff.spec.title
            if not (tariff.is_version or tariff.revision):
                what = tr("Ends: {names}", names=", ".join(tariff.endings[tariff.valid_from]))
            mark = "*" if tariff is current else " "
            print(f"  {mark} {tr.day(tariff.valid_from)}  {tariff.file}  {what}")
    print(tr("Your tariff folder: {path}", path=str(session.settings.tariffs)))


@app.command()
def show(network: Network, date: Day = None, lang: Language = None) -> None:
    """A network's prices, with the names that `revise` can set."""
    session = console.begin(lang)
    on = console.day("--date", date)
    console.say(tariff_text(session.tr, session.catalogue(), network, on, for_operator=True))


@app.command()
def diff(
    network: Network,
    first: Annotated[
        str | None, typer.Option("--from", help="Default: the eve of the last change")
    ] = None,
    second: Annotated[str | None, typer.Option("--to", help="Default: the last change")] = None,
    lang: Language = None,
) -> None:
    """What differs between a network's tariffs on two dates."""
    session = console.begin(lang)
    tr, catalogue = session.tr, session.catalogue()
    versions = catalogue.versions(network)
    new = console.day("--to", second) if second else versions[-1].valid_from
    if first and not second:
        new = max(new, today())
    eve = catalogue.tariff(network, new).valid_from - timedelta(days=1)
    old = console.day("--from", first) if first else max(eve, versions[0].valid_from)
    differences = difference_lines(tr, compare(catalogue, network, old, new))
    console.say(
        paragraphs(
            bold(f"{versions[-1].spec.name}: {tr.day(old)} → {tr.day(new)}"),
            section(tr("What changes"), differences) or tr("There is no difference."),
            typical_houses(tr, network, (catalogue, old), (catalogue, new)),
        )
    )


@app.command()
def check(
    file: Annotated[Path | None, typer.Argument(help="Default: all tariffs")] = None,
    lang: Language = None,
) -> None:
    """Validate, run each file's examples, and name slips, gaps and falling fees."""
    session = console.begin(lang)
    tr, folder = session.tr, session.settings.tariffs
    own, parsed = {}, None
    if file:
        content = read_bytes(file)
        parsed = parse(file.name, content)
        # A whole tariff stands alone; a revision needs those that it builds on.
        # One in the folder must also fit in with the others.
        if not isinstance(parsed, TariffFile) or file.resolve().parent == folder.resolve():
            own = read_folder(folder)
        own[file.name] = content
    else:
        own = session.tariff_files()
        for stray in folder.glob("*.toml.txt"):
            print(tr("Warning: {file} is ignored. Its name must end in .toml.", file=stray.name))
    catalogue, errors = None, 0
    while catalogue is None:
        try:
            catalogue = Catalogue(own, strict=False)
        except Problem as problem:
            if problem.file not in own or (file and problem.file == file.name):
                raise
            del own[problem.file]  # it must not keep the others from being checked
            errors += not file
            console.fail(Phrase("Warning: {text}", text=problem) if file else problem)
    if file and isinstance(parsed, VatFile | ConfirmationFile):
        print(tr("OK: {file} (examples that hold: {n})", file=file.name, n=0))
    for tariff in (t for network in catalogue.networks for t in catalogue.versions(network)):
        if (file and tariff.file != file.name) or not (tariff.is_version or tariff.revision):
            continue
        findings = checks.check(catalogue, tariff)
        for finding in findings:
            place = f"{tariff.file}: {finding.key}"
            if finding.error:
                errors += 1
                console.fail(Problem("{place}: {cause}", place=place, cause=finding.message))
            else:
                print(tr("Warning: {place}: {cause}", place=place, cause=finding.message))
        if not any(finding.error for finding in findings):
            examples = 0 if tariff.revision else len(tariff.spec.examples)
            print(tr("OK: {file} (examples that hold: {n})", file=tariff.file, n=examples))
    if errors:
        raise typer.Exit(1)


@app.command()
def template() -> None:
    """Print a commented tariff file to begin a new network from."""
    print(files("tariffs").joinpath("template.toml").read_text("utf-8"), end="")


@app.command()
def schema() -> None:
    """Print the JSON Schema of tariff, revision and VAT files, for editors."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    console.say_json(dialect | TypeAdapter(AnyFile).json_schema())
