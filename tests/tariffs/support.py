"""Short ways to write a building, a made-up tariff and a revision."""

from datetime import date
from decimal import Decimal

import pytest

from tariffs import Building, Problem
from tariffs.catalogue import Catalogue
from tariffs.pricing import price

TODAY = date(2026, 12, 21)
SHIPPED = Catalogue()
NETWORKS = ("endingen", "rafz", "staffelbach", "wuerenlingen")
HEAD = """
network = "au"
name = "Au"
prefix = "AU"
title = "Tarif Au"
valid_from = 2020-01-01
"""


def house(kw=12, *, kind="single-family", new=False, hot_water=True, line=10, **more):
    options = {name: Decimal(str(value)) for name, value in more.pop("options", {}).items()}
    return Building(
        kind=kind, new=new, hot_water=hot_water, kw=kw, line=line, options=options, **more
    )


def estimate(network, kw=12, *, on=TODAY, catalogue=SHIPPED, **building):
    return catalogue.estimate(network, house(kw, **building), on)


def lines(costs):
    return {line.id: line for line in costs.one_time.lines + costs.yearly.lines}


def amounts(costs):
    return {name: line.amount for name, line in lines(costs).items()}


def said(costs, *kinds):
    """The remarks of these kinds as one text, with their figures put in."""
    return " ".join(filled(remark) for remark in costs.remarks if remark.kind in kinds)


def filled(remark):
    return remark.text.format(**{f.name: f"{f.value.normalize():f}" for f in remark.figures})


def revision(network, day="2026-01-01", reason="Teuerung", **values):
    entries = "".join(f"{name} = {value}\n" for name, value in values.items())
    head = f'network = "{network}"\nvalid_from = {day}\nreason = "{reason}"\n'
    return f"{head}[set]\n{entries}".encode()


def revised(network, day="2026-01-01", **values):
    return Catalogue({"revision.toml": revision(network, day, **values)})


def charge(key, body):
    return f'[{key}]\nlabel = "Betrag"\nsource = "Art. 1"\n{body}\n'


def tariff_text(more="", *, fee='formula = "1000"', energy='formula = "kwh / 10"', head=HEAD):
    """The network «au», with the lines `fee` and `energy` and whatever else is given."""
    return f"{head}\n{charge('one_time.fee', fee)}{charge('yearly.energy', energy)}{more}\n"


def made_up(more="", **parts):
    return Catalogue({"au.toml": tariff_text(more, **parts).encode()})


def priced(catalogue, kw=12, **building):
    """The bare amounts, even if their total is negative."""
    tariff = catalogue.tariff("au", TODAY)
    return amounts(price(tariff, house(kw, **building), TODAY, catalogue.vat_rate(TODAY)))


def refusal(function, *arguments, **keywords):
    """The one-line message of the Problem that the call must raise."""
    with pytest.raises(Problem) as caught:
        function(*arguments, **keywords)
    message = str(caught.value)
    assert "\n" not in message
    return message
