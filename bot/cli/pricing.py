"""estimate, capacity-change and termination. They need neither token nor database."""

from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from bot.chat.markup import as_plain, paragraphs
from bot.cli import console
from bot.cli.console import AsJson, Day, Language, quantity
from bot.documents import estimate_text
from bot.documents.estimate_json import costs_json
from bot.documents.working import working_text
from bot.records.profile import Profile
from tariffs import customers
from tariffs.building import KINDS, Building
from tariffs.literals import read_number
from tariffs.problems import Phrase, Problem, unknown_name

NetworkOption = Annotated[str, typer.Option("--network", help="As in `tariffs list`")]
Connected = Annotated[str, typer.Option(help="The day on which the connection went into service")]


def _optional(flag: str, text: str | None, unit: str) -> Decimal | None:
    return None if text is None else quantity(flag, text, unit)


def estimate(
    network: NetworkOption,
    building: Annotated[str, typer.Option(help=", ".join(KINDS))],
    kw: Annotated[str, typer.Option(help="The load per SIA 384")],
    new: Annotated[bool | None, typer.Option("--new/--existing")] = None,
    hot_water: Annotated[bool | None, typer.Option("--hot-water/--no-hot-water")] = None,
    line: Annotated[str | None, typer.Option(help="Metres of house line; open if left out")] = None,
    kwh: Annotated[str | None, typer.Option(help="Heat a year")] = None,
    water: Annotated[str | None, typer.Option(help="m³ a year, for large customers")] = None,
    dimensioned_kw: Annotated[str | None, typer.Option(help="The load with a reserve")] = None,
    option: Annotated[
        list[str] | None, typer.Option(help="A tariff's special case, such as reservation=40")
    ] = None,
    date: Day = None,
    lang: Language = None,
    as_json: AsJson = False,
    working: Annotated[bool, typer.Option("--working", help="Add the calculation")] = False,
    pdf: Annotated[Path | None, typer.Option(help="Also write the estimate to this file")] = None,
) -> None:
    """Estimate the one-time and yearly costs of a connection."""
    session = console.begin(lang)
    tr, catalogue = session.tr, session.catalogue()
    if new is None or hot_water is None:
        flags = "--new / --existing" if new is None else "--hot-water / --no-hot-water"
        raise Problem("This entry is missing.").at(flags)
    if not (kind := next((kind for kind in KINDS if kind == building.lower()), None)):
        raise unknown_name(building, KINDS).at("--building")
    options = console.assignments("--option", option)
    house = Building(
        kind=kind,
        new=new,
        hot_water=hot_water,
        kw=quantity("--kw", kw, "kW"),
        line=_optional("--line", line, "m"),
        kwh=_optional("--kwh", kwh, "kWh"),
        water=_optional("--water", water, "m³"),
        dimensioned_kw=_optional("--dimensioned-kw", dimensioned_kw, "kW"),
        options={name: read_number(value.rstrip("% ")) for name, value in options.items()},
    )
    result = catalogue.estimate(network, house, console.day("--date", date))
    profile = Profile.of(house)
    if house.dimensioned_kw and not catalogue.tariff(network, result.date).uses("dimensioned_kw"):
        console.fail(
            Phrase("The regulation says nothing about a reserve. The estimate is without one.")
        )
    if pdf:
        from bot.documents.pdf import estimate_pdf

        pdf.write_bytes(estimate_pdf(tr, result, profile, session.settings))
    if as_json:
        console.say_json(costs_json(tr, result, profile))
    else:
        text = str(estimate_text.estimate_screen(tr, result, profile))
        console.say(paragraphs(text, working_text(tr, result) if working else ""))


def capacity_change(
    network: NetworkOption,
    from_kw: Annotated[str, typer.Option(help="The load today")],
    to_kw: Annotated[str, typer.Option(help="The new load")],
    connected: Connected,
    date: Day = None,
    lang: Language = None,
    as_json: AsJson = False,
) -> None:
    """What a change of capacity costs or refunds."""
    session = console.begin(lang)
    tr = session.tr
    old, new = quantity("--from-kw", from_kw, "kW"), quantity("--to-kw", to_kw, "kW")
    since, on = console.day("--connected", connected), console.day("--date", date)
    costs = customers.capacity_change(session.catalogue(), network, old, new, since, on)
    if as_json:
        console.say_json(costs_json(tr, costs))
    else:
        loads = tr.quantity(old, "kW"), tr.quantity(new, "kW")
        console.say(str(estimate_text.capacity_screen(tr, costs, *loads)))


def termination(
    network: NetworkOption,
    connected: Connected,
    date: Day = None,
    lang: Language = None,
    as_json: AsJson = False,
) -> None:
    """The earliest end of the contract, if notice is given on --date."""
    session = console.begin(lang)
    since, on = console.day("--connected", connected), console.day("--date", date)
    spec = session.catalogue().tariff(network, on).spec
    customers.require_connected(since, on)
    end = customers.earliest_end(spec.termination, since, on)
    text = estimate_text.termination_text(session.tr, spec, end, on)
    if as_json:
        console.say_json(
            {
                "network": spec.network,
                "earliest_end": end and end.isoformat(),
                "source": spec.termination and spec.termination.source,
                "text": " ".join(as_plain(text).split()),
            }
        )
    else:
        console.say(text)
