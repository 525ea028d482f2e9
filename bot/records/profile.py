"""A building as its owner has described it, and the table that declares its fields.

To add a field, give `Profile` a last attribute with the default None, and add its row to the end
of `FIELDS`. Forms, corrections, flags, list columns, summary, card, PDF, JSON and export follow
from the row. Inquiries store a profile as JSON, so no attribute is ever renamed or removed.
"""

import dataclasses
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Annotated, Any, Literal, Self

import pydantic

from bot.records.field import Alternative, AnyField, Asked, Column, Field, OneOf, Parsed, Quantity
from bot.records.postal_address import PostalAddress
from bot.records.years import ComingYear
from locales.translator import translatable
from tariffs.building import KINDS, MAX_OPTION, Building, Kind, checked, within
from tariffs.problems import Phrase

OptionAnswer = Annotated[Decimal | str, pydantic.Field(union_mode="left_to_right")]


class FuelUse(pydantic.BaseModel, frozen=True, extra="forbid"):
    """What today's heating burns in a year."""

    fuel: str
    quantity: Decimal
    unit: str
    made_hot_water: bool
    cost: Decimal | None = None


class FloorArea(pydantic.BaseModel, frozen=True, extra="forbid"):
    """The heated area that a load was estimated from, with the range of such buildings."""

    area: Decimal
    standard: str
    lowest_kw: Decimal
    highest_kw: Decimal


class Profile(pydantic.BaseModel, frozen=True, extra="forbid"):
    """The values of the declared fields, and where they come from.

    Opening a stored profile checks no limits, because it may be older than they are.
    """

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
    options: dict[str, OptionAnswer] = {}
    """The answers to the tariff's own questions."""
    heating_cost: Decimal | None = None
    """What today's heating costs in a year, unless `fuel` holds that."""
    unasked: list[str] = []
    """The ids of the questions that the tariff leaves out. Their answers are stand-ins."""
    corrected: list[str] = []
    """The keys of the fields that staff have set."""
    from_register: list[str] = []
    """The keys of the fields whose values the register or the map has proposed."""
    register_date: date | None = None
    outside_area: bool = False
    connection_year: int | None = None
    postal_address: str | None = None
    """Where letters go, if not to the building."""

    @classmethod
    def of(cls, building: Building, unasked: Sequence[str] = ()) -> "Profile":
        values = {key: getattr(building, key) for key in _PRICED_KEYS}
        return cls(**values, unasked=list(unasked))

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Refuse an unknown key, which pydantic would take and then never store."""
        _refuse_other_keys(update or (), Profile.model_fields)
        return super().model_copy(update=update, deep=deep)

    def value(self, field: AnyField) -> Any:
        """Return the field's value, or None if it is not known or only a stand-in."""
        return getattr(self, field.key) if self.was_asked(field) else None

    def was_asked(self, field: AnyField) -> bool:
        return field.question_id not in self.unasked

    @property
    def cost_today(self) -> Decimal | None:
        return self.fuel.cost if self.fuel else self.heating_cost

    @property
    def load_is_estimated(self) -> bool:
        return self.load_source in ("fuel", "area", "guess")

    def building(self) -> Building | None:
        """Return what a tariff prices, or None while the load is not known."""
        if self.kw is None:
            return None
        return Building(**{key: getattr(self, key) for key in _PRICED_KEYS})

    def check_limits(self, today: date) -> None:
        """Raise a Problem if a value is beyond its field's limits, even if there is no load."""
        _check_limits(dict(self), today)

    def with_corrections(self, changes: Mapping[str, Any], today: date) -> "Profile":
        """Return the profile as staff have corrected it. `changes` has the new values by key.

        Only the values that differ are checked. A stored one that would no longer be taken today
        does not stand in the way of correcting another.
        """
        _refuse_other_keys(changes, _CORRECTABLE_KEYS)
        update = {key: value for key, value in changes.items() if value != getattr(self, key)}
        if not update:
            return self
        _check_limits(update, today)
        update["corrected"] = sorted({*self.corrected, *update})
        if LOAD.key in update:
            update["load_source"] = "stated"
            update["floor"] = None
        return Profile(**(dict(self) | update))


def _checked_cost(cost: Decimal) -> Decimal:
    return within(Phrase("The amount"), cost, MAX_OPTION, "CHF", zero=False)


KIND = Field(
    key="kind",
    type=OneOf(
        (
            Alternative("single-family", "single-family", translatable("Single-family house")),
            Alternative("multi-family", "multi-family", translatable("Block of flats")),
            Alternative("commercial", "commercial", translatable("Commercial")),
        )
    ),
    label=translatable("Building type"),
    question_id="kind",
    asked=Asked.NUMBERED,
    prompt=translatable("What kind of building is it?"),
    flag="--building",
    flag_help=", ".join(KINDS),
    column=Column(translatable("Building type"), width=18),
)
AGE = Field(
    key="new",
    type=OneOf(
        (
            Alternative(True, "new", translatable("New building")),
            Alternative(False, "existing", translatable("Existing building")),
        )
    ),
    label=translatable("New or existing"),
    question_id="age",
    asked=Asked.NUMBERED,
    prompt=translatable("Is the building being built, or does it stand already?"),
    flag="--new/--existing",
    column=Column(translatable("New or existing"), width=21),
)
HOT_WATER = Field(
    key="hot_water",
    type=OneOf(
        (
            Alternative(True, "yes", translatable("With hot water")),
            Alternative(False, "no", translatable("Heating only")),
        )
    ),
    label=translatable("Hot water"),
    question_id="hot_water",
    asked=Asked.NUMBERED,
    prompt=translatable("Shall district heating also heat the water for kitchen and bath?"),
    explanation=translatable(
        "If your heating also makes your hot water today, it usually stays that way. If you keep "
        "an electric or heat-pump boiler, you need district heating for the rooms only."
    ),
    flag="--hot-water/--no-hot-water",
    column=Column(translatable("Hot water"), width=17),
)
LOAD = Field(
    key="kw",
    type=Quantity(unit="kW", limits=partial(checked, "kw"), example=12),
    label=translatable("Load"),
    question_id="load",
    asked=Asked.NUMBERED,
    prompt=translatable("What is the heat load per SIA 384, in kW?"),
    hint=translatable("Type the number, for example: 12"),
    explanation=translatable(
        "The load is the heating power that the building needs on a very cold day. A planner or "
        "installer calculates it per the standard SIA 384; it is often in the building's papers "
        "or an offer for a heating system. The figure on an old boiler tends to be too high."
    ),
    side_question_ids=(
        "basis",
        "wood",
        "quantity",
        "made_hot_water",
        "area",
        "standard",
        "own_load",
    ),
    flag="--kw",
    flag_help="The load per SIA 384",
    column=Column(translatable("Load (kW)"), width=14),
)
LINE = Field(
    key="line",
    type=Quantity(unit="m", limits=partial(checked, "line"), example=18),
    label=translatable("Line"),
    question_id="line",
    asked=Asked.NUMBERED,
    prompt=translatable(
        "How long will the house connection line be, from the street to the building, in metres?"
    ),
    hint=translatable("Type the number, for example: 18"),
    explanation=translatable(
        "What counts is the length of the trench from the main pipe, usually in the street, to "
        "where the line enters the building. Measure it once, not there and back. A long step is "
        "about one metre."
    ),
    side_question_ids=("measure",),
    flag="--line",
    flag_help="Metres of house line",
    column=Column(translatable("Line (m)"), width=13),
)
HEAT = Field(
    key="kwh",
    type=Quantity(unit="kWh", limits=partial(checked, "kwh"), example=80_000),
    label=translatable("Yearly heat"),
    question_id="kwh",
    asked=Asked.BEFORE_ESTIMATE,
    prompt=translatable("How much heat does the building need in a year, in kWh?"),
    explanation=translatable(
        "The figure is in the SIA calculation of the building's heat demand. If you skip it, I "
        "assume the full-load hours of a dwelling."
    ),
    flag="--kwh",
    flag_help="Heat a year",
    column=Column(translatable("Yearly heat (kWh)"), width=20),
)
WATER = Field(
    key="water",
    type=Quantity(unit="m³", limits=partial(checked, "water"), example=8000),
    label=translatable("Water volume"),
    question_id="water",
    asked=Asked.BEFORE_ESTIMATE,
    prompt=translatable("How much district-heating water will flow through in a year, in m³?"),
    explanation=translatable(
        "For large customers, the base costs depend on the volume of water: the more your "
        "installation cools it, the less is needed. Your planner knows the figure. If you skip "
        "it, I assume a usual one."
    ),
    drop_out_step=HEAT.label,
    flag="--water",
    flag_help="m³ a year, for large customers",
)
RESERVE = Field(
    key="dimensioned_kw",
    type=Quantity(unit="kW", limits=partial(checked, "dimensioned_kw"), example=20),
    label=translatable("Load with reserve"),
    question_id="reserve",
    asked=Asked.AT_ESTIMATE,
    prompt=translatable(
        "Shall the connection be built for a higher load, say for an extension? For how many kW "
        "in all?"
    ),
    flag="--dimensioned-kw",
    flag_help="The load with a reserve",
)
HEATING_COST = Field(
    key="heating_cost",
    type=Quantity(unit="CHF", limits=_checked_cost, example=2500),
    label=translatable("Fuel costs today"),
    question_id="fuel_cost",
    asked=Asked.AT_ESTIMATE,
    prompt=translatable(
        "What do you pay for heating today (oil, gas, wood or electricity), in francs a year?"
    ),
    flag="--heating-cost",
    flag_help="CHF a year today, to compare",
    correctable=False,
)
CONNECTION_YEAR = Field(
    key="connection_year",
    type=ComingYear(),
    label=translatable("Desired year of connection"),
    question_id="connection_year",
    asked=Asked.AT_SUMMARY,
    prompt=translatable("In which year should the building be connected?"),
    hint=translatable("Type the year with four digits. It is only a wish, and changes no price."),
    flag="--connection-year",
    flag_help="The desired year of connection; an empty text clears it",
    column=Column(translatable("Desired year of connection"), width=32),
)
POSTAL_ADDRESS = Field(
    key="postal_address",
    type=PostalAddress(),
    label=translatable("Postal address"),
    question_id="postal_address",
    asked=Asked.AT_SUMMARY,
    prompt=translatable("Where should letters go, if not to the building?"),
    hint=translatable("Street, number, postcode and place, in one message."),
    flag="--postal-address",
    flag_help="Where letters go, if not to the building; an empty text clears it",
)

# A row has a name of its own above only if some code treats that field specially.
FIELDS: tuple[AnyField, ...] = (
    KIND,
    AGE,
    HOT_WATER,
    LOAD,
    LINE,
    HEAT,
    WATER,
    RESERVE,
    HEATING_COST,
    CONNECTION_YEAR,
    POSTAL_ADDRESS,
)
CORRECTABLE_FIELDS = tuple(field for field in FIELDS if field.correctable)
PERSONAL_KEYS = tuple(field.key for field in FIELDS if isinstance(field.type, Parsed))
"""The fields that go with a case's personal data. Choices and quantities stay, for the figures."""

_CORRECTABLE_KEYS = {"options", *(field.key for field in CORRECTABLE_FIELDS)}
_PRICED_KEYS = tuple(attribute.name for attribute in dataclasses.fields(Building))
_OTHER_ATTRIBUTES = {
    "options",
    "load_source",
    "fuel",
    "floor",
    "unasked",
    "corrected",
    "from_register",
    "register_date",
    "outside_area",
}


def is_priced(field: AnyField) -> bool:
    """Return whether a tariff gets to see the field. Any other one can change no price."""
    return field.key in _PRICED_KEYS


def _refuse_other_keys(keys: Iterable[str], allowed: Collection[str]) -> None:
    """A wrong key is a mistake in the code and not in somebody's input, so this is no Problem."""
    for key in keys:
        if key not in allowed:
            raise KeyError(f"{key} is not one of: {', '.join(sorted(allowed))}")


def _check_limits(values: Mapping[str, Any], today: date) -> None:
    for field in FIELDS:
        value = values.get(field.key)
        if value is not None:
            field.type.checked(value, today)


def check_declarations(fields: Sequence[AnyField]) -> None:
    """Fail unless each field has exactly one row and one attribute of Profile."""
    keys = [field.key for field in fields]
    unmatched = set(keys) ^ (Profile.model_fields.keys() - _OTHER_ATTRIBUTES)
    if unmatched:
        raise TypeError(f"These need both a row in FIELDS and an attribute: {sorted(unmatched)}")
    question_ids = [id_ for field in fields for id_ in field.question_ids]
    flags = [field.flag for field in fields]
    for names in keys, question_ids, flags:
        if len(set(names)) < len(names):
            raise TypeError(f"Two rows in FIELDS have the same name: {names}")


check_declarations(FIELDS)
