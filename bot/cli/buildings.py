"""buildings import, map and find."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from bot.buildings.importing import import_register
from bot.buildings.register import register_of
from bot.cli import console, flags
from bot.cli.console import AsJson, Language, Session
from bot.documents import place_text
from storage import registers
from tariffs.problems import Phrase, Problem, at_key

app = console.group("The building register and the map of a network.")


@contextmanager
def _importing(
    session: Session, network: str, file: Path, *, is_map: bool
) -> Iterator[sqlite3.Connection]:
    network = session.catalogue().network_id(network)
    with at_key(str(file)):
        if not (file.is_file() if is_map else file.exists()):
            raise Problem("There is no such file.")
        try:
            with registers.replacing(session.settings.db, network, keep_buildings=is_map) as db:
                yield db
        except registers.Busy:
            raise Problem("Another import into this network is under way.") from None


def _elsewhere() -> Problem:
    return Problem("The map lies elsewhere: no imported building is within a kilometre of it.")


def _inside(inside: int | None, buildings: int) -> list[Phrase]:
    return [Phrase("In the supply area: {n} of {total} buildings.", n=inside, total=buildings)] * (
        inside is not None
    )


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
        report = import_register(db, file, municipality or (), progress)
        placed = place_buildings(db)
    print(
        tr(
            "{towns}: {n} buildings, {heated} of them heated, with {addresses} addresses.",
            towns=", ".join(f"{town} ({bfs})" for bfs, town in report.municipalities.items()),
            n=report.buildings,
            heated=report.heated,
            addresses=report.addresses,
        ),
        tr(
            "Skipped: {elsewhere} in other municipalities, {gone} demolished or never built, "
            "{unreadable} unreadable lines.",
            **{cause: report.skipped[cause] for cause in ("elsewhere", "gone", "unreadable")},
        ),
        *map(tr.write, _inside(placed.inside, placed.buildings) if placed else ()),
        place_text.credit(tr, report.exported),
        sep="\n",
    )
    if placed and placed.lies_elsewhere:
        console.fail(Phrase("Warning: {text}", text=_elsewhere()))


@app.command("map")
def map_(
    file: Annotated[Path, typer.Argument(help="GeoJSON or KML, in WGS84 or LV95")],
    network: flags.Network,
    lang: Language = None,
) -> None:
    """Replace the network's map: polygons are the supply area, lines the mains."""
    from bot.buildings import maps

    session = console.begin(lang)
    with _importing(session, network, file, is_map=True) as db, file.open("rb") as opened:
        counts = maps.store_map(db, opened.read(maps.MAX_MEGABYTES * 10**6 + 1))
        if (placed := maps.place_buildings(db)) and placed.lies_elsewhere:
            raise _elsewhere()
    found = Phrase(
        "Areas: {areas}. Mains: {mains}. Skipped (points, labels, measurements): {skipped}.",
        areas=counts["Polygon"],
        mains=counts["LineString"],
        skipped=counts["skipped"],
    )
    unused = Phrase("It takes effect once you have imported the buildings.")
    more = _inside(placed.inside, placed.buildings) if placed else [unused]
    print(*map(session.tr.write, (found, *more)), sep="\n")


@app.command()
def find(
    text: Annotated[str, typer.Argument(help="An address, as an owner would type it")],
    as_json: AsJson = False,
    lang: Language = None,
) -> None:
    """The buildings that fit an address, the best first."""
    session = console.begin(lang)
    tr, imported = (
        session.tr,
        {n: register_of(session.settings.db, n) for n in session.catalogue().networks},
    )
    found = [(m, network) for network, r in imported.items() if r for m in r.find(text)]
    found.sort(key=lambda pair: (not pair[0].is_exact, -pair[0].score))
    if as_json:
        shown = {"egid", "address", "in_area", "distance"}
        console.say_json(
            [
                m.place.model_dump(include=shown) | {"network": n, "exact": m.is_exact}
                for m, n in found
            ]
        )
    elif found:
        for match, network in found:
            print(f"{match.place.address} ({network}) · {place_text.position(tr, match.place)}")
        print(place_text.credit(tr, found[0][0].place.exported))
    else:
        print(
            tr("Nothing found.")
            if any(imported.values())
            else tr("No buildings have been imported.")
        )
