"""The commands `buildings import`, `buildings map` and `buildings find`.

The map's module is imported where it is used, since shapely would slow every command's start.
"""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from bot.buildings.importing import Report, SeveralMunicipalities, import_register
from bot.buildings.register import Match, register_of
from bot.cli import console, flags
from bot.cli.console import AsJson, Language, Session
from bot.documents import place_text
from locales.translator import Translator
from storage import registers
from tariffs.problems import Phrase, Problem, at_key

app = console.group("The building register and the map of a network.")


@contextmanager
def _importing(
    session: Session, network: str, file: Path, *, is_map: bool
) -> Iterator[sqlite3.Connection]:
    """Open the network's next register, and name the file in any problem that arises inside."""
    network = session.catalogue().network_id(network)
    with at_key(str(file)):
        exists = file.is_file() if is_map else file.exists()  # A download can be a folder.
        if not exists:
            raise Problem("There is no such file.")
        try:
            with registers.replacing(session.settings.db, network, keep_buildings=is_map) as db:
                yield db
        except registers.Busy:
            raise Problem("Another import into this network is under way.") from None


def _map_lies_elsewhere() -> Problem:
    return Problem("The map lies elsewhere: no imported building is within a kilometre of it.")


def _print_supply_area(tr: Translator, inside: int | None, buildings: int) -> None:
    if inside is not None:
        print(tr("In the supply area: {n} of {total} buildings.", n=inside, total=buildings))


def _print_report(tr: Translator, report: Report) -> None:
    taken = tr(
        "{towns}: {n} buildings, {heated} of them heated, with {addresses} addresses.",
        towns=", ".join(f"{town} ({number})" for number, town in report.municipalities.items()),
        n=report.buildings,
        heated=report.heated,
        addresses=report.addresses,
    )
    skipped = tr(
        "Skipped: {elsewhere} in other municipalities, {gone} demolished or never built, "
        "{unreadable} unreadable lines.",
        elsewhere=report.elsewhere,
        gone=report.gone,
        unreadable=report.unreadable,
    )
    print(taken)
    print(skipped)


@app.command("import")
def import_(
    file: Annotated[Path, typer.Argument(help="The federal register's zip file, or its folder")],
    network: flags.Network,
    municipality: Annotated[
        list[int] | None, typer.Option(help="Its BFS number; can be repeated")
    ] = None,
    lang: Language = None,
) -> None:
    """Replace the network's buildings. Its map stays."""
    from bot.buildings.maps import place_buildings

    session = console.begin(lang)
    tr = session.tr

    def progress(name: str, count: int) -> None:
        print(tr("{name}: {n} lines …", name=name, n=count), file=sys.stderr)

    with _importing(session, network, file, is_map=False) as db:
        try:
            report = import_register(db, file, municipality or (), progress)
        except SeveralMunicipalities as problem:
            raise Problem(
                "{cause} Name yours with --municipality and its number.", cause=problem
            ) from None
        placed = place_buildings(db)
    _print_report(tr, report)
    if placed:
        _print_supply_area(tr, placed.inside, placed.buildings)
    print(place_text.credit(tr, report.exported))
    if placed and placed.lies_elsewhere:
        console.fail(Phrase("Warning: {text}", text=_map_lies_elsewhere()))


@app.command("map")
def map_(
    file: Annotated[Path, typer.Argument(help="GeoJSON or KML, in WGS84 or LV95")],
    network: flags.Network,
    lang: Language = None,
) -> None:
    """Replace the network's map: polygons are the supply area, lines the mains."""
    from bot.buildings import maps

    session = console.begin(lang)
    tr = session.tr
    with _importing(session, network, file, is_map=True) as db, file.open("rb") as opened:
        drawing = maps.store_map(db, opened.read(maps.MAX_BYTES + 1))
        placed = maps.place_buildings(db)
        if placed and placed.lies_elsewhere:
            raise _map_lies_elsewhere()
    found = tr(
        "Areas: {areas}. Mains: {mains}. Skipped (points, labels, measurements): {skipped}.",
        areas=len(drawing.areas),
        mains=len(drawing.mains),
        skipped=drawing.skipped,
    )
    print(found)
    if placed:
        _print_supply_area(tr, placed.inside, placed.buildings)
    else:
        print(tr("It takes effect once you have imported the buildings."))


class _Found(NamedTuple):
    network: str
    match: Match

    def as_json(self) -> dict[str, object]:
        place = self.match.place.model_dump(include={"egid", "address", "in_area", "distance"})
        return place | {"network": self.network, "exact": self.match.is_exact}


@app.command()
def find(
    text: Annotated[str, typer.Argument(help="An address, as an owner would type it")],
    as_json: AsJson = False,
    lang: Language = None,
) -> None:
    """The buildings that fit an address, the best first."""
    session = console.begin(lang)
    tr = session.tr
    has_register = False
    found: list[_Found] = []
    for network in session.catalogue().networks:
        if register := register_of(session.settings.db, network):
            has_register = True
            found += [_Found(network, match) for match in register.find(text)]
    found.sort(key=lambda one: (not one.match.is_exact, -one.match.score))
    if as_json:
        console.say_json([one.as_json() for one in found])
    elif found:
        for network, match in found:
            print(f"{match.place.address} ({network}) · {place_text.position(tr, match.place)}")
        print(place_text.credit(tr, found[0].match.place.exported))
    elif has_register:
        print(tr("Nothing found."))
    else:
        print(tr("No buildings have been imported."))
