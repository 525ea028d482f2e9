"""A building as its owner has described it. Inquiries store it as JSON."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from tariffs.building import Building, Kind


class FuelUse(BaseModel, frozen=True):
    fuel: str
    quantity: Decimal
    unit: str
    made_hot_water: bool
    cost: Decimal | None = None


class FloorArea(BaseModel, frozen=True):
    area: Decimal
    standard: str
    lowest_kw: Decimal
    highest_kw: Decimal


class Profile(BaseModel, frozen=True):
    kind: Kind
    new: bool
    hot_water: bool
    kw: Decimal | None
    load_source: Literal["stated", "fuel", "area", "guess", "none"] = "stated"
    fuel: FuelUse | None = None
    floor: FloorArea | None = None
    line: Decimal | None = None
    kwh: Decimal | None = None
    water: Decimal | None = None
    dimensioned_kw: Decimal | None = None
    options: dict[str, Annotated[Decimal | str, Field(union_mode="left_to_right")]] = {}
    heating_cost: Decimal | None = None
    """A year of today's heating, if no `fuel` holds it."""
    unasked: list[str] = []
    """The questions that the tariff leaves out. Their answers are stand-ins."""
    corrected: list[str] = []
    """The fields that staff have set."""
    from_register: list[str] = []
    """Those that the owner has taken as they were proposed."""
    register_date: date | None = None
    outside_area: bool = False

    @classmethod
    def of(cls, building: Building, unasked: Sequence[str] = ()) -> "Profile":
        profile = cls.model_validate(building, from_attributes=True)
        return profile.model_copy(update={"unasked": list(unasked)})

    @property
    def cost_today(self) -> Decimal | None:
        return self.fuel.cost if self.fuel else self.heating_cost

    @property
    def load_is_estimated(self) -> bool:
        return self.load_source in ("fuel", "area", "guess")

    def building(self) -> Building | None:
        """None while the load is not known: nothing can be priced then."""
        if self.kw is None:
            return None
        return Building(
            kind=self.kind,
            new=self.new,
            hot_water=self.hot_water,
            kw=self.kw,
            line=self.line,
            kwh=self.kwh,
            water=self.water,
            dimensioned_kw=self.dimensioned_kw,
            options=self.options,
        )
