"""estimate, capacity-change and termination. They need neither token nor database."""

from pathlib import Path
from typing import Annotated

import typer

from bot.cli import console, flags
from bot.cli.console import AsJson, Day, Language, quantity
from bot.documents import estimate_text
from bot.documents.estimate_json import costs_json
from bot.documents.working import working_text
from bot.messaging.markup import as_plain, paragraphs
from bot.records.profile import Profile
from tariffs import customers
from tariffs.building import MAX_OPTION, within
from tariffs.problems import Phrase

Connected = Annotated[str, typer.Option(help="The day on which the connection went into service")]


def estimate(
    network: flags.Network,
    kw: flags.Load,
    building: flags.Kind = None,
    new: flags.New = None,
    hot_water: flags.HotWater = None,
    line: flags.Line = None,
    kwh: flags.Heat = None,
    water: flags.Water = None,
    dimensioned_kw: flags.Reserve = None,
    option: flags.Options = None,
    heating_cost: Annotated[str | None, typer.Option(help="CHF a year today, to compare")] = None,
    date: Day = None,
    lang: Language = None,
    as_json: AsJson = False,
    working: Annotated[bool, typer.Option("--working", help="Add the calculation")] = False,
    pdf: Annotated[Path | None, typer.Option(help="Also write the estimate to this file")] = None,
) -> None:
    """Estimate the one-time and yearly costs of a connection."""
    session = console.begin(lang)
    tr, catalogue = session.tr, session.catalogue()
    figures = {"kw": kw, "line": line, "kwh": kwh, "water": water, "dimensioned_kw": dimensioned_kw}
    given = flags.given(building, new, hot_water, option, **figures)
    tariff = catalogue.tariff(network, on := console.day("--date", date))
    house = flags.building(tariff, given)
    result, profile = (
        catalogue.estimate(network, house, on),
        Profile.of(house, tariff.spec.leave_out),
    )
    if heating_cost:
        cost = quantity("--heating-cost", heating_cost, "CHF")
        cost = within("--heating-cost", cost, MAX_OPTION, "CHF", zero=False)
        profile = profile.model_copy(update={"heating_cost": cost})
    if house.dimensioned_kw and not tariff.uses("dimensioned_kw"):
        console.fail(
            Phrase("The regulation says nothing about a reserve. The estimate is without one.")
        )
    if pdf:
        from bot.documents.pdf import estimate_pdf

        content = estimate_pdf(tr, result, profile, session.settings)
        console.write_file(pdf, content, session.settings)
    if as_json:
        console.say_json(costs_json(tr, result, profile))
    else:
        text = str(estimate_text.estimate_screen(tr, result, profile))
        console.say(paragraphs(text, working_text(tr, result) if working else ""))


def capacity_change(
    network: flags.Network,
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
    network: flags.Network,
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
