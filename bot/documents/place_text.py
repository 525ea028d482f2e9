"""What the register and the map say about a building, and where that comes from."""

from datetime import date
from decimal import Decimal

from bot.documents.description import FUELS
from bot.messaging.markup import lines
from bot.records.place import Place
from bot.records.profile import Profile
from locales.translator import Translator, later

_SOURCE = "https://www.housing-stat.ch/de/madd/public.html"
HEATINGS = FUELS | {
    "logs": later("Logs"),
    "wood": later("Wood"),
    "heat_pump": later("Heat pump"),
    "district": later("District heating"),
    "other": later("Another heating"),
}
AREA_CHECKS = {
    True: later("in the supply area"),
    False: later("outside the supply area"),
    None: later("supply area not checked"),
}
OUTSIDE = later("The building lies outside today's supply area.")
_FIGURES = {
    "kind": later("Building type"),
    "new": later("New or existing"),
    "kw": later("Load"),
    "line": later("Line"),
}


def credit(tr: Translator, exported: date | None) -> str:
    return tr(
        "Source: Federal Statistical Office, Federal Register of Buildings and Dwellings, as of "
        "{date}, {link}",
        date=exported or "?",
        link=_SOURCE,
    )


def taken(tr: Translator, profile: Profile) -> str:
    """The figures that nobody has stated or corrected."""
    fields = [name for name in profile.from_register if name not in profile.corrected]
    listed = ", ".join(tr(_FIGURES[name]) for name in fields)
    return listed and tr("From the building register and the map: {figures}.", figures=listed)


def position(tr: Translator, place: Place) -> str:
    facts = [f"EGID {place.egid}", tr(AREA_CHECKS[place.in_area])]
    if place.distance is not None:
        metres = tr.quantity(Decimal(str(place.distance)), "m", places=0)
        facts.append(tr("{metres} to the nearest main, in a straight line", metres=metres))
    return " · ".join(facts)


def for_staff(tr: Translator, place: Place, profile: Profile) -> str:
    return lines(position(tr, place), taken(tr, profile), place.link, credit(tr, place.exported))
