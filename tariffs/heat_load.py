"""Rules of thumb for a heat load: estimating it for a dwelling, and the yearly heat that fits it.

The figures are second-hand copies of Swiss federal guidance (Bundesamt für Energie,
EnergieSchweiz). A result is an estimate and must never be called "nach SIA 384".
"""

from dataclasses import dataclass
from decimal import Decimal

from tariffs.money import ONE, rounded

RELIABLE_UP_TO_KW = Decimal(100)
USUAL_KW = {"single-family": (2, 40), "multi-family": (4, 1000), "commercial": (2, 5000)}
"""The least and the most load that is usual for each kind of building."""
USUAL_FULL_LOAD_HOURS = 2000

# The bounds are wide, so that a holiday home and a laundry pass. No year has more hours.
_FEWEST_FULL_LOAD_HOURS = 300
_MOST_FULL_LOAD_HOURS = 8760
# What corrects a slip in a yearly heat, the likeliest first: MWh taken for kWh, and then zeros.
_SLIP_FACTORS = tuple(map(Decimal, ("1000", "10", "100", "0.001", "0.01", "0.1")))

_TENTH = Decimal("0.1")
_WATTS_PER_KW = 1000


@dataclass(frozen=True)
class Fuel:
    kwh_per_unit: dict[str, Decimal]
    """The gross heat content. The first unit is the usual one."""
    efficiency: Decimal
    """The share of that heat which the old boiler made use of."""


FUELS = {
    "oil": Fuel({"l": Decimal("10.5")}, Decimal("0.80")),
    "gas": Fuel({"kWh": ONE, "m³": Decimal("10.4")}, Decimal("0.825")),
    "pellets": Fuel({"kg": Decimal("5.35")}, Decimal("0.70")),
    "softwood": Fuel({"Ster": Decimal(1800)}, Decimal("0.55")),
    "hardwood": Fuel({"Ster": Decimal(2500)}, Decimal("0.55")),
    "electricity": Fuel({"kWh": ONE}, ONE),
}

# Weiersmüller's rule: the litres of oil a year that stand for one kW, by whether the boiler also
# made the hot water.
_LITRES_PER_KW = {True: 300, False: 265}
_LITRES_PER_KW_ABOVE_800_M = {True: 330, False: 295}

# What hot water adds to the watts per m².
_HOT_WATER_IN_A_HOUSE = 2
_HOT_WATER_IN_FLATS = 3

# The least and the most watts per m² of heated floor, by the standard of insulation.
WATTS_PER_M2 = {
    "poor": (50, 70),
    "good": (40, 50),
    "new": (25, 40),
    "minergie": (20, 30),
    "minergie-p": (8, 20),
}


@dataclass(frozen=True)
class FuelLoad:
    """A load that is estimated from the fuel used in a year."""

    kw: Decimal
    kwh: Decimal
    """The useful heat a year. Price this, not kW × the regulations' full-load hours."""
    hours: Decimal
    """The full-load hours that the estimate assumes."""


@dataclass(frozen=True)
class AreaLoad:
    """A load that is estimated from the heated floor area, with the range that it lies in."""

    kw: Decimal
    lowest: Decimal
    highest: Decimal
    watts_per_m2: Decimal


def _useful_heat(fuel: str, quantity: Decimal, unit: str) -> Decimal:
    return quantity * FUELS[fuel].kwh_per_unit[unit] * FUELS[fuel].efficiency


def _kw(value: Decimal) -> Decimal:
    """The load in tenths of a kW, and never zero."""
    return max(rounded(value, _TENTH), _TENTH)


def from_fuel(
    fuel: str, quantity: Decimal, unit: str, *, made_hot_water: bool, above_800_m: bool = False
) -> FuelLoad:
    heat = _useful_heat(fuel, quantity, unit)
    litres_per_kw = _LITRES_PER_KW_ABOVE_800_M if above_800_m else _LITRES_PER_KW
    hours = _useful_heat("oil", Decimal(litres_per_kw[made_hot_water]), "l")
    return FuelLoad(_kw(heat / hours), heat, hours)


def from_area(area: Decimal, standard: str, *, hot_water: bool, flats: bool) -> AreaLoad:
    low, high = map(Decimal, WATTS_PER_M2[standard])
    if hot_water:
        extra = _HOT_WATER_IN_FLATS if flats else _HOT_WATER_IN_A_HOUSE
        low += extra
        high += extra
    middle = (low + high) / 2
    return AreaLoad(
        kw=_kw(area * middle / _WATTS_PER_KW),
        lowest=_kw(area * low / _WATTS_PER_KW),
        highest=_kw(area * high / _WATTS_PER_KW),
        watts_per_m2=middle,
    )


def heat_fits_load(kwh: Decimal, kw: Decimal) -> bool:
    """Whether a building with this load can use that much heat in a year."""
    return _FEWEST_FULL_LOAD_HOURS * kw <= kwh <= _MOST_FULL_LOAD_HOURS * kw


def likely_heat(kwh: Decimal, kw: Decimal) -> Decimal | None:
    """What was probably meant by a yearly heat that does not fit the load, if anything."""
    if heat_fits_load(kwh, kw):
        return None
    candidates = (kwh * factor for factor in _SLIP_FACTORS)
    return next((heat for heat in candidates if heat_fits_load(heat, kw)), None)
