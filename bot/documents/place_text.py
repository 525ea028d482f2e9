"""What the register and the map say about a building, and where that comes from."""

from datetime import date
from decimal import Decimal

from bot.documents.description import FUELS
from bot.messaging.markup import lines
from bot.records.place import Place
from bot.records.profile import Profile
from locales.translator import Translator, translatable

_SOURCE = "https://www.housing-stat.ch/de/madd/public.html"
HEATINGS = FUELS | {
    "logs": translatable("Logs"),
    "wood": translatable("Wood"),
    "heat_pump": translatable("Heat pump"),
    "district": translatable("District heating"),
    "other": translatable("Another heating"),
}
AREA_CHECKS = {
    True: translatable("in the supply area"),
    False: translatable("outside the supply area"),
    None: translatable("supply area not checked"),
}
OUTSIDE = translatable("The building lies outside today's supply area.")
_FIGURES = {
    "kind": translatable("Building type"),
    "new": translatable("New or existing"),
    "kw": translatable("Load"),
    "line": translatable("Line"),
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
