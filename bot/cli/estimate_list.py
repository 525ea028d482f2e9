"""estimate-list."""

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
    catalogue, suffix = session.catalogue(), output.suffix.lower()
    network, day = catalogue.network_id(network), console.day("--date", date)
    if suffix not in (".xlsx", ".csv"):
        raise Problem("The name must end in .xlsx or .csv.").at("--output")
    if file and not file.is_file():
        raise Problem("There is no such file.").at(str(file))
    if file and output.exists() and output.samefile(file):
        raise Problem("That is the list itself. Choose another file.").at("--output")
    console.refuse_overwriting_database(output, session.settings)
    prices = PriceList(
        session.tr, catalogue, network, day, register_of(session.settings.db, network)
    )
    with TemporaryDirectory(prefix=".fernwaerme-", dir=output.parent) as scratch:
        with (
            file.open("rb") if file else nullcontext() as source,
            (whole := Path(scratch, "list")).open("wb") as target,
        ):
            prices.write(source, target, suffix, Path(scratch))
        whole.replace(output)
    print(*prices.notes(), sep="\n")
