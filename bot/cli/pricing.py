"""The commands `estimate`, `capacity-change` and `termination`. They need no token or database."""

from pathlib import Path
from typing import Annotated

import typer

from bot.cli import console, flags
from bot.cli.console import AsJson, Day, Language, quantity
from bot.documents import estimate_text
from bot.documents.estimate_json import costs_json
from bot.documents.working import working_text
from bot.messaging.markup import as_plain, paragraphs
from bot.records.profile import FIELDS, LOAD
from tariffs import customers
from tariffs.literals import today
from tariffs.problems import Phrase
from tariffs.termination import earliest_end

Connected = Annotated[str, typer.Option(help="The day on which the connection went into service")]


@flags.with_building_flags(FIELDS, required=[LOAD])
def estimate(
    network: flags.Network,
    building: flags.BuildingFlags,
    date: Day = None,
    lang: Language = None,
    as_json: AsJson = False,
    working: Annotated[bool, typer.Option("--working", help="Add the calculation")] = False,
    pdf: Annotated[Path | None, typer.Option(help="Also write the estimate to this file")] = None,
) -> None:
    """Estimate the one-time and yearly costs of a connection."""
    session = console.begin(lang)
    tr = session.tr
    catalogue = session.catalogue()
    values = building.values(today())
    day = console.day("--date", date)
    tariff = catalogue.tariff(network, day)
    profile = flags.profile_from(tariff, values)
    house = profile.building()
    assert house  # the load is a required flag
    result = catalogue.estimate(network, house, day)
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
        return
    parts = [str(estimate_text.estimate_screen(tr, result, profile))]
    if working:
        parts.append(working_text(tr, result))
    console.say(paragraphs(*parts))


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
    old = quantity("--from-kw", from_kw, "kW")
    new = quantity("--to-kw", to_kw, "kW")
    since = console.day("--connected", connected)
    on = console.day("--date", date)
    costs = customers.capacity_change(session.catalogue(), network, old, new, since, on)
    if as_json:
        console.say_json(costs_json(tr, costs))
    else:
        old_load = tr.quantity(old, "kW")
        new_load = tr.quantity(new, "kW")
        console.say(str(estimate_text.capacity_screen(tr, costs, old_load, new_load)))


def termination(
    network: flags.Network,
    connected: Connected,
    date: Day = None,
    lang: Language = None,
    as_json: AsJson = False,
) -> None:
    """The earliest end of the contract, if notice is given on --date."""
    session = console.begin(lang)
    since = console.day("--connected", connected)
    on = console.day("--date", date)
    spec = session.catalogue().tariff(network, on).spec
    customers.require_connected(since, on)
    end = earliest_end(spec.termination, since, on)
    text = estimate_text.termination_text(session.tr, spec, end, on)
    if as_json:
        console.say_json(
            {
                "network": spec.network,
                "earliest_end": end.isoformat() if end else None,
                "source": spec.termination.source if spec.termination else None,
                "text": " ".join(as_plain(text).split()),
            }
        )
    else:
        console.say(text)
