"""From the cells of a list's row to the profile of a building."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from bot.buildings.columns import OPTION_PREFIX, USE_PREFIX, ListColumn, choice_in
from bot.buildings.register import Register
from bot.documents.sheets import Cell
from bot.messaging.figures import read_figure
from bot.records import load_estimate
from bot.records.field import AnyField, OneOf, Parsed, Quantity
from bot.records.load_estimate import AreaEstimate, FuelEstimate
from bot.records.place import Place
from bot.records.profile import (
    AGE,
    FIELDS,
    HEAT,
    HOT_WATER,
    KIND,
    LINE,
    LOAD,
    FuelUse,
    Profile,
    is_priced,
)
from locales.folding import folded
from locales.translator import LANGUAGES, translator
from tariffs import heat_load
from tariffs.building import QUESTIONS, UNASKED, within
from tariffs.problems import Phrase, Problem, at_key, excerpt
from tariffs.tariff import Tariff

_EMPTY_CELLS = (None, "", "-", "–")
_NO_USE = (None, 0, "0")
_PARTS_OF_AN_ADDRESS = ("address", "number", "postcode", "town")
_FUEL_UNITS = ("l", "kWh", "kg", "Ster", "m³")
_FUEL_OF_UNIT = {"l": "oil", "kg": "pellets", "Ster": "logs"}
_MOST_USE_OR_AREA = Decimal(40_000_000)
_LONGEST_EGID = 12
_PLAIN_NUMBER = re.compile(r"\d{1,9}([.,]\d\d?)?", re.ASCII)


class _Figure(NamedTuple):
    value: Decimal
    unit: str | None


@lru_cache(maxsize=4096)
def _read_figure(cell: str | Decimal, heading_unit: str, units: tuple[str, ...]) -> _Figure:
    """Read a cell as a number in one of `units`. The heading's unit counts if it names none."""
    if isinstance(cell, Decimal):
        value = Decimal(f"{cell:f}")
    elif _PLAIN_NUMBER.fullmatch(cell):
        value = Decimal(cell.replace(",", "."))
    else:
        value, unit = read_figure(cell, units)
        if unit or not heading_unit:
            return _Figure(value, unit)
    try:
        factor, unit = read_figure("1 " + heading_unit, units)
    except Problem:
        raise Problem("I cannot use the unit «{unit}» here.", unit=excerpt(heading_unit)) from None
    return _Figure(value * factor, unit)


@dataclass
class Entry:
    """What is known of a row beside its profile. It is kept even if the row cannot be priced."""

    place: Place | None = None
    heating: str | None = None
    assumed: list[Phrase] = field(default_factory=list)


class RowReader:
    """Reads the rows of one list, one after the other."""

    def __init__(
        self, columns: dict[str, ListColumn], tariff: Tariff, register: Register | None, today: date
    ) -> None:
        self._columns = columns
        self._tariff = tariff
        self._register = register
        self._today = today
        self._use_columns = [name for name in columns if name.startswith(USE_PREFIX)]
        self._fields = [one for one in FIELDS if one.key in columns and one is not LOAD]
        self._price_depends_on = {
            question_id for question_id, names in QUESTIONS.items() if any(map(tariff.uses, names))
        }
        # These two are about the row that is being read.
        self._cells: dict[str, Cell] = {}
        self._used: set[str] = set()

    def read(self, row: Sequence[Cell], entry: Entry) -> Profile:
        """Return the row's building, or raise a Problem. The entry is filled in on the way."""
        self._cells = {
            name: row[column.index]
            for name, column in self._columns.items()
            if column.index < len(row) and row[column.index] not in _EMPTY_CELLS
        }
        self._used = set()
        self._find_place_and_heating(entry)

        values = self._stated_values(entry)
        is_kind_known = KIND.key in values or entry.place is not None
        self._note_what_is_missing(values, entry)
        values["options"] = self._options()
        values["from_register"] = []
        if entry.place:
            self._complete_from_register(values, entry.place)
        values = UNASKED | values
        values |= self._load(values, entry)

        low, high = heat_load.USUAL_KW[values[KIND.key]]
        if is_kind_known and not low <= values[LOAD.key] <= high:
            entry.assumed.append(Phrase("⚠️ Unusual for such a building"))
        for name in *self._use_columns, "area":
            if name in self._cells and name not in self._used:
                entry.assumed.append(Phrase("Not used: {names}", names=self._columns[name].heading))
        return Profile(**values)

    def _text(self, name: str) -> str:
        """Return a cell as text, and remember that it has been used."""
        self._used.add(name)
        return str(self._cells.get(name, ""))

    def _not_understood(self, name: str) -> Problem:
        unknown = Problem("I do not understand «{text}».", text=excerpt(self._cells[name]))
        return unknown.at(self._columns[name].heading)

    def _figure(self, name: str, *units: str) -> _Figure | None:
        if not self._text(name):
            return None
        cell = self._cells[name]
        if not isinstance(cell, str | Decimal):
            raise self._not_understood(name)
        with at_key(self._columns[name].heading):
            return _read_figure(cell, self._unit_of(name), units)

    def _unit_of(self, name: str) -> str:
        """A column of units is about the fuel use, or about the load in a row without a use."""
        unit = self._columns[name].unit
        is_lone_load = (
            name == LOAD.key and not unit and self._cells.keys().isdisjoint(self._use_columns)
        )
        if name in self._use_columns or is_lone_load:
            return self._text("unit") or unit
        return unit

    def _choice(self, name: str, question_id: str) -> str | None:
        text = self._text(name)
        if not text or question_id in self._tariff.spec.leave_out:
            return None
        answer = choice_in(question_id, text)
        if not answer:
            raise self._not_understood(name)
        return answer

    def _find_place_and_heating(self, entry: Entry) -> None:
        if self._register and not entry.place:
            entry.place = self._place_in(self._register)
            if not entry.place and self._cells.keys() & {"address", "egid"}:
                entry.assumed.append(Phrase("The register has no such address, or more than one."))
        if "basis" in self._cells:
            entry.heating = choice_in("basis", str(self._cells["basis"])) or "other"
        elif entry.place:
            entry.heating = entry.place.heating

    def _place_in(self, register: Register) -> Place | None:
        egid = self._text("egid")
        if egid.isdecimal() and len(egid) <= _LONGEST_EGID:
            return register.by_egid(int(egid))
        if "address" not in self._cells:
            return None
        found = register.houses(" ".join(map(self._text, _PARTS_OF_AN_ADDRESS)))
        return found[0].place if len(found) == 1 and found[0].is_exact else None

    def _stated_values(self, entry: Entry) -> dict[str, Any]:
        """Return what the cells say about all fields but the load, by key.

        A refused cell that changes no price is named, but does not cost the row its price.
        """
        values = {}
        for one in self._fields:
            try:
                value = self._value_of(one)
            except Problem as problem:
                if is_priced(one):
                    raise
                entry.assumed.append(Phrase("Not used: {names}", names=problem))
                continue
            if value is not None:
                values[one.key] = value
        return values

    def _value_of(self, one: AnyField) -> Any:
        if one.key not in self._cells:
            return None
        if isinstance(one.type, Quantity):
            figure = self._figure(one.key, one.type.unit)
            return figure.value if figure else None
        if isinstance(one.type, OneOf):
            answer = self._choice(one.key, one.question_id)
            return one.type.from_answer(answer) if answer else None
        assert isinstance(one.type, Parsed)
        with at_key(self._columns[one.key].heading):
            return one.type.parse(self._text(one.key), self._today)

    def _note_what_is_missing(self, stated: dict[str, Any], entry: Entry) -> None:
        """A missing type is an error, and anything else is assumed. Both only where it matters."""
        is_load_estimated = LOAD.key not in self._cells
        matters = self._price_depends_on
        if not entry.place:
            lacks_kind = KIND.key not in stated and "kind" not in self._tariff.spec.leave_out
            if lacks_kind and ("kind" in matters or is_load_estimated):
                raise Problem("The building type is missing.")
            if AGE.key not in stated and "age" in matters:
                entry.assumed.append(Phrase("Existing building"))
        if HOT_WATER.key not in stated and ("hot_water" in matters or is_load_estimated):
            entry.assumed.append(Phrase("With hot water"))

    def _complete_from_register(self, values: dict[str, Any], place: Place) -> None:
        known = {KIND.key: place.kind, AGE.key: place.new, LINE.key: place.line}
        for key, value in known.items():
            if key not in values and value is not None:
                values[key] = value
                values["from_register"].append(key)

    def _options(self) -> dict[str, Decimal | str]:
        """Return the answers to the tariff's own questions. The tariff itself checks them."""
        found: dict[str, Decimal | str] = {}
        for name, option in self._tariff.spec.options.items():
            cell = self._cells.get(OPTION_PREFIX + name)
            if cell is None:
                continue
            by_label = {
                folded(translator(language).tariff_text(choice.label)): choice.answer
                for choice in option.choices
                for language in LANGUAGES
            }
            as_number = str(cell).replace(",", ".").rstrip("% ")
            found[name] = by_label.get(folded(str(cell)), as_number)
        return found

    def _load(self, values: dict[str, Any], entry: Entry) -> dict[str, object]:
        """Return the profile's values about the load: as stated, or from the row's best basis."""
        if stated := self._figure(LOAD.key, LOAD.type.unit):
            return {LOAD.key: stated.value}
        uses = [name for name in self._use_columns if self._cells.get(name) not in _NO_USE]
        if len(uses) > 1:
            raise Problem("The row has several fuels. Please give the load.")
        estimate = (
            self._from_use(uses[0], values, entry) if uses else self._from_area(values, entry)
        )
        if not (estimate and load_estimate.is_reliable(estimate, values[KIND.key])):
            raise Problem(
                "For commercial buildings, and above about {kw} kW, a planner must give the load.",
                kw=heat_load.RELIABLE_UP_TO_KW,
            )
        return estimate.profile_values(values.get(HEAT.key))

    def _from_use(self, name: str, values: dict[str, Any], entry: Entry) -> FuelEstimate:
        figure = self._figure(name, *_FUEL_UNITS)
        assert figure
        fuel = (
            self._columns[name].fuel
            or self._choice("basis", "basis")
            or _FUEL_OF_UNIT.get(figure.unit or "")
        )
        entry.heating = fuel or entry.heating
        if fuel not in heat_load.FUELS:
            raise Problem(
                "Please name the fuel: oil, gas, pellets, softwood, hardwood or electricity."
            )
        units = list(heat_load.FUELS[fuel].kwh_per_unit)
        only_unit = units[0] if len(units) == 1 else ""
        unit = figure.unit or only_unit
        if unit not in units:
            raise Problem("Please give the yearly use in {unit}.", unit=" / ".join(units))
        within(Phrase("The yearly use"), figure.value, _MOST_USE_OR_AREA, unit, zero=False)
        use = FuelUse(
            fuel=fuel, quantity=figure.value, unit=unit, made_hot_water=values[HOT_WATER.key]
        )
        return load_estimate.from_fuel(use, self._tariff)

    def _from_area(self, values: dict[str, Any], entry: Entry) -> AreaEstimate | None:
        """Estimate from the row's area, or else from the register's."""
        kind = values[KIND.key]
        new = values[AGE.key]
        hot_water = values[HOT_WATER.key]
        year_built = self._year_built(entry.place)
        if stated := self._figure("area", "m²"):
            area = within(
                Phrase("The floor area"), stated.value, _MOST_USE_OR_AREA, "m²", zero=False
            )
            standard = self._choice("standard", "standard")
            standard = standard or load_estimate.standard_of(year_built, new=new)
            return load_estimate.from_area(area, standard, kind, hot_water=hot_water)
        if not (entry.place and entry.place.area):
            raise Problem(
                "The row has no load, fuel use or area, and no address that the register knows."
            )
        values["from_register"].append(LOAD.key)
        place = entry.place.model_copy(update={"year": year_built})
        return load_estimate.from_register(place, kind, new=new, hot_water=hot_water)

    def _year_built(self, place: Place | None) -> int | None:
        if "year" not in self._cells:
            return place.year if place else None
        years = re.findall(r"\d{4}", self._text("year"))
        if len(years) != 1:
            raise self._not_understood("year")
        return int(years[0])
