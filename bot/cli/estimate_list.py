"""The command `estimate-list`, which prices a list of buildings."""

from contextlib import nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from bot.buildings.lists import PriceList
from bot.buildings.register import register_of
from bot.cli import console, flags
from bot.cli.console import Day, Language
from tariffs.problems import Problem


def estimate_list(
    network: flags.Network,
    output: Annotated[Path, typer.Option(help="The .xlsx or .csv to write")],
    file: Annotated[
        Path | None, typer.Argument(help="Default: the register's heated buildings")
    ] = None,
    date: Day = None,
    lang: Language = None,
) -> None:
    """Price a list of buildings, an .xlsx or .csv."""
    session = console.begin(lang)
    catalogue = session.catalogue()
    network = catalogue.network_id(network)
    day = console.day("--date", date)
    _check_files(file, output)
    console.refuse_overwriting_database(output, session.settings)
    register = register_of(session.settings.db, network)
    if not (file or register):
        raise Problem("No buildings have been imported. Name a file, or run `buildings import`.")
    prices = PriceList(session.tr, catalogue, network, day, register)
    # The output is replaced only once it is whole, so a failure leaves an earlier one as it was.
    with TemporaryDirectory(prefix=".fernwaerme-", dir=output.parent) as scratch:
        unfinished = Path(scratch, "list")
        with file.open("rb") if file else nullcontext() as source, unfinished.open("wb") as target:
            prices.write(source, target, output.suffix.lower(), Path(scratch))
        unfinished.replace(output)
    print(*prices.notes(), sep="\n")


def _check_files(file: Path | None, output: Path) -> None:
    if output.suffix.lower() not in (".xlsx", ".csv"):
        raise Problem("The name must end in .xlsx or .csv.").at("--output")
    if file and not file.is_file():
        raise Problem("There is no such file.").at(str(file))
    if file and output.exists() and output.samefile(file):
        raise Problem("That is the list itself. Choose another file.").at("--output")
