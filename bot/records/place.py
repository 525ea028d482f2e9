"""A building at one of its addresses, as the federal register and the operator's map have it."""

from datetime import date
from decimal import Decimal

from pydantic import BaseModel

from tariffs import heat_load
from tariffs.building import Kind
from tariffs.money import ONE, rounded

ALLOWANCE_PERCENT = 20  # for the way that a trench takes; an assumption, not a measurement
_FARTHEST_METRES = 200  # beyond that it takes a new main, not a house line
_ERROR = Decimal(1) / 3  # about the median error of a demand from the register alone


class Place(BaseModel, frozen=True):
    """It names a house, and is kept no longer than the address."""

    egid: int
    address: str
    exported: date | None
    east: int | None
    north: int | None
    kind: Kind
    new: bool
    heated: bool
    heating: str | None
    area: int | None
    year: int | None
    in_area: bool | None
    distance: float | None
    """Metres in a straight line from the building's point to the nearest main."""

    @property
    def line(self) -> Decimal | None:
        if self.distance is None or self.distance > _FARTHEST_METRES or self.in_area is False:
            return None
        return max(rounded(Decimal(str(self.distance)) * (100 + ALLOWANCE_PERCENT) / 100, ONE), ONE)

    def load(self, kind: str, *, new: bool, hot_water: bool) -> heat_load.AreaLoad | None:
        """In whole kW. None where no rule of thumb holds."""
        if kind == "commercial" or not self.area:
            return None
        standard, flats = standard_of(self.year, new=new), kind == "multi-family"
        load = heat_load.from_area(Decimal(self.area), standard, hot_water=hot_water, flats=flats)
        if load.kw > heat_load.RELIABLE_UP_TO_KW:
            return None
        kw, low, high = (max(rounded(load.kw * f, ONE), ONE) for f in (1, 1 - _ERROR, 1 + _ERROR))
        return heat_load.AreaLoad(kw, low, max(high, kw + 1), load.watts_per_m2)

    @property
    def link(self) -> str:
        where = f"center={self.east},{self.north}&z=12&crosshair=marker"
        return f"https://map.geo.admin.ch/#/map?{where}" if self.east else ""


def standard_of(year: int | None, *, new: bool) -> str:
    """A guess at the insulation: nothing is known of renovations."""
    if new or (year or 0) > 2005:
        return "new"
    return "good" if (year or 0) > 1980 else "poor"
