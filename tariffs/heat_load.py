"""A heat load for dwellings without a calculation per SIA 384, by rules of thumb.

The figures are second-hand copies of Swiss federal guidance (Bundesamt für Energie,
EnergieSchweiz). A result is an estimate and must never be called "nach SIA 384".
"""

from dataclasses import dataclass
from decimal import Decimal

from tariffs.money import ONE, rounded

RELIABLE_UP_TO_KW = Decimal(100)
USUAL_KW = {"single-family": (2, 40), "multi-family": (4, 1000), "commercial": (2, 5000)}
_TENTH = Decimal("0.1")


@dataclass(frozen=True)
class Fuel:
    kwh_per_unit: dict[str, Decimal]
    """Gross heat content; the first unit is the usual one."""
    efficiency: Decimal
    """Of the old boiler."""


FUELS = {
    "oil": Fuel({"l": Decimal("10.5")}, Decimal("0.80")),
    "gas": Fuel({"kWh": ONE, "m³": Decimal("10.4")}, Decimal("0.825")),
    "pellets": Fuel({"kg": Decimal("5.35")}, Decimal("0.70")),
    "softwood": Fuel({"Ster": Decimal(1800)}, Decimal("0.55")),
    "hardwood": Fuel({"Ster": Decimal(2500)}, Decimal("0.55")),
    "electricity": Fuel({"kWh": ONE}, ONE),
}

# Weiersmüller's rule: litres of oil a year per kW, by (made the hot water too, above 800 m).
_LITRES_PER_KW = {(True, False): 300, (False, False): 265, (True, True): 330, (False, True): 295}

WATTS_PER_M2 = {
    "poor": (50, 70),
    "good": (40, 50),
    "new": (25, 40),
    "minergie": (20, 30),
    "minergie-p": (8, 20),
}


@dataclass(frozen=True)
class FuelLoad:
    kw: Decimal
    kwh: Decimal
    """Useful heat a year. Price this, not kW × the regulations' full-load hours."""
    hours: Decimal


@dataclass(frozen=True)
class AreaLoad:
    kw: Decimal
    lowest: Decimal
    highest: Decimal
    watts_per_m2: Decimal


def _useful_heat(fuel: str, quantity: Decimal, unit: str) -> Decimal:
    return quantity * FUELS[fuel].kwh_per_unit[unit] * FUELS[fuel].efficiency


def _kw(value: Decimal) -> Decimal:
    return max(rounded(value, _TENTH), _TENTH)


def from_fuel(
    fuel: str, quantity: Decimal, unit: str, *, made_hot_water: bool, above_800_m: bool = False
) -> FuelLoad:
    heat = _useful_heat(fuel, quantity, unit)
    hours = _useful_heat("oil", Decimal(_LITRES_PER_KW[made_hot_water, above_800_m]), "l")
    return FuelLoad(_kw(heat / hours), heat, hours)


def from_area(area: Decimal, standard: str, *, hot_water: bool, flats: bool) -> AreaLoad:
    extra = (3 if flats else 2) if hot_water else 0
    low, high = (Decimal(watts + extra) for watts in WATTS_PER_M2[standard])
    middle = (low + high) / 2
    return AreaLoad(
        _kw(area * middle / 1000), _kw(area * low / 1000), _kw(area * high / 1000), middle
    )
