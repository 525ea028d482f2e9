"""From the cells of a list's row to the profile of a building."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import Any

from bot.buildings.columns import Column, choice_in
from bot.buildings.register import Register
from bot.documents.sheets import Cell
from bot.messaging.figures import read_figure
from bot.records.place import Place, standard_of
from bot.records.profile import FloorArea, FuelUse, Profile
from locales.folding import folded
from locales.translator import LANGUAGES, translator
from tariffs import heat_load
from tariffs.building import QUESTIONS, UNASKED, within
from tariffs.problems import Phrase, Problem, at_key, excerpt
from tariffs.tariff import Tariff

_FUEL_OF_UNIT = {"l": "oil", "kg": "pellets", "Ster": "logs"}
_MOST = Decimal(40_000_000)


@lru_cache(maxsize=4096)
def _figure(cell: str | Decimal, unit: str, units: tuple[str, ...]) -> tuple[Decimal, str | None]:
    """`unit` is the heading's."""
    text = f"{cell:f}" if isinstance(cell, Decimal) else cell
    if isinstance(cell, Decimal) or re.fullmatch(r"\d{1,9}([.,]\d\d?)?", text, re.ASCII):
        try:
            factor, named = read_figure("1 " + unit, units)
        except Problem:
            raise Problem("I cannot use the unit «{unit}» here.", unit=excerpt(unit)) from None
        return Decimal(text.replace(",", ".")) * factor, named
    value, named = read_figure(text, units)
    return (value, named) if named or not unit else _figure(value, unit, units)


@dataclass
class Entry:
    """A row as far as it has been understood."""

    place: Place | None = None
    heating: str | None = None
    fields: dict[str, Any] = field(default_factory=dict)
    """Of its profile."""
    assumed: list[Phrase] = field(default_factory=list)

    @property
    def profile(self) -> Profile:
        return Profile(**self.fields)


class RowReader:
    def __init__(
        self, columns: dict[str, Column], tariff: Tariff, register: Register | None
    ) -> None:
        self._columns, self._tariff, self._register = columns, tariff, register
        self._uses = [name for name in columns if name.startswith("use")]
        self._matters = {name: any(map(tariff.uses, names)) for name, names in QUESTIONS.items()}
        self._cells: dict[str, Cell] = {}
        self._used: set[str] = set()

    def _take(self, name: str) -> str:
        self._used.add(name)
        return str(self._cells.get(name, ""))

    def _not_understood(self, name: str) -> Problem:
        unknown = Problem("I do not understand «{text}».", text=excerpt(self._cells[name]))
        return unknown.at(self._columns[name].heading)

    def _number(self, name: str, *units: str) -> tuple[Decimal, str | None] | None:
        if not self._take(name):
            return None
        if not isinstance(cell := self._cells[name], str | Decimal):
            raise self._not_understood(name)
        unit = self._columns[name].unit
        if name in self._uses or (
            name == "kw" and not unit and self._cells.keys().isdisjoint(self._uses)
        ):
            unit = self._take("unit") or unit
        with at_key(self._columns[name].heading):
            return _figure(cell, unit, units)

    def _chosen(self, name: str) -> str | None:
        if not (text := self._take(name)) or name in self._tariff.spec.leave_out:
            return None
        if not (found := choice_in(name, text)):
            raise self._not_understood(name)
        return found

    def _place(self) -> Place | None:
        if not self._register:
            return None
        if (egid := str(self._cells.get("egid", ""))).isdecimal() and len(egid) < 13:
            return self._register.by_egid(int(egid))
        address = " ".join(map(self._take, ("address", "number", "postcode", "town")))
        found = self._register.houses(address) if "address" in self._cells else []
        return found[0].place if len(found) == 1 and found[0].is_exact else None

    def _from_use(self, entry: Entry, name: str) -> heat_load.FuelLoad:
        units = "l", "kWh", "kg", "Ster", "m³"
        quantity, unit = self._number(name, *units) or (Decimal(0), None)
        fuel = self._columns[name].fuel or self._chosen("basis") or _FUEL_OF_UNIT.get(unit or "")
        entry.heating = fuel or entry.heating
        if fuel not in heat_load.FUELS:
            raise Problem(
                "Please name the fuel: oil, gas, pellets, softwood, hardwood or electricity."
            )
        known = list(heat_load.FUELS[fuel].kwh_per_unit)
        if (unit or len(known) > 1) and unit not in known:
            raise Problem("Please give the yearly use in {unit}.", unit=" / ".join(known))
        unit, with_water = unit or known[0], entry.fields["hot_water"]
        within(Phrase("The yearly use"), quantity, _MOST, unit, zero=False)
        use = FuelUse(fuel=fuel, quantity=quantity, unit=unit, made_hot_water=with_water)
        high_up = self._tariff.spec.above_800_m
        load = heat_load.from_fuel(
            fuel, quantity, unit, made_hot_water=with_water, above_800_m=high_up
        )
        entry.fields |= {"load_source": "fuel", "fuel": use, "kwh": entry.fields["kwh"] or load.kwh}
        return load

    def _from_area(self, entry: Entry) -> heat_load.AreaLoad | None:
        place, fields, year = entry.place, entry.fields, re.findall(r"\d{4}", self._take("year"))
        if "year" in self._cells and len(year) != 1:
            raise self._not_understood("year")
        built, new, water = (
            int(year[0]) if year else place and place.year,
            fields["new"],
            fields["hot_water"],
        )
        standard = standard_of(built or None, new=new)
        if given := self._number("area", "m²"):
            area = within(Phrase("The floor area"), given[0], _MOST, "m²", zero=False)
            standard, flats = self._chosen("standard") or standard, fields["kind"] == "multi-family"
            load = heat_load.from_area(area, standard, hot_water=water, flats=flats)
        else:
            place = place and place.model_copy(update={"year": built})
            if not (place and (rough := place.load(fields["kind"], new=new, hot_water=water))):
                return None
            load, area = rough, Decimal(place.area or 0)
            fields["from_register"].append("kw")
        floor = FloorArea(
            area=area, standard=standard, lowest_kw=load.lowest, highest_kw=load.highest
        )
        fields |= {"load_source": "area", "floor": floor}
        return load

    def _load(self, entry: Entry) -> Decimal:
        if stated := self._number("kw", "kW"):
            return stated[0]
        uses = [name for name in self._uses if self._cells.get(name) not in (None, 0, "0")]
        if len(uses) > 1:
            raise Problem("The row has several fuels. Please give the load.")
        load = self._from_use(entry, uses[0]) if uses else self._from_area(entry)
        if not load and not (entry.place and entry.place.area):
            raise Problem(
                "The row has no load, fuel use or area, and no address that the register knows."
            )
        if (
            not load
            or load.kw > heat_load.RELIABLE_UP_TO_KW
            or entry.fields["kind"] == "commercial"
        ):
            raise Problem(
                "For commercial buildings, and above about {kw} kW, a planner must give the load.",
                kw=heat_load.RELIABLE_UP_TO_KW,
            )
        return load.kw

    def _options(self) -> dict[str, Decimal | str]:
        found: dict[str, Decimal | str] = {}
        for name, option in self._tariff.spec.options.items():
            if (cell := self._cells.get(f"+{name}")) is not None:
                labels = {
                    folded(translator(x).tariff_text(c.label)): c.answer
                    for c in option.choices
                    for x in LANGUAGES
                }
                found[name] = labels.get(
                    folded(str(cell)), str(cell).replace(",", ".").rstrip("% ")
                )
        return found

    def read(self, row: Sequence[Cell], entry: Entry) -> None:
        """Fills the entry in, as far as it gets before it raises a Problem."""
        given = ((name, row[c.index]) for name, c in self._columns.items() if c.index < len(row))
        self._cells = {name: cell for name, cell in given if cell not in (None, "", "-", "–")}
        self._used = set()
        place = entry.place = entry.place or self._place()
        if self._register and not place and self._cells.keys() & {"address", "egid"}:
            entry.assumed.append(Phrase("The register has no such address, or more than one."))
        entry.heating = place.heating if place else None
        if "basis" in self._cells:
            entry.heating = choice_in("basis", str(self._cells["basis"])) or "other"
        kind, age, water = map(self._chosen, ("kind", "age", "hot_water"))
        line, kwh = self._number("line", "m"), self._number("kwh", "kWh")
        is_estimated = "kw" not in self._cells
        if (
            not (kind or place)
            and "kind" not in self._tariff.spec.leave_out
            and (self._matters["kind"] or is_estimated)
        ):
            raise Problem("The building type is missing.")
        if not (age or place) and self._matters["age"]:
            entry.assumed.append(Phrase("Existing building"))
        if not water and (self._matters["hot_water"] or is_estimated):
            entry.assumed.append(Phrase("With hot water"))
        taken = {"kind": not kind, "new": not age, "line": not line and place and place.line}
        entry.fields = {
            "kind": kind or (place.kind if place else UNASKED["kind"]),
            "new": age == "new" if age else bool(place and place.new),
            "hot_water": water != "no",
            "line": line[0] if line else place and place.line,
            "kwh": kwh and kwh[0],
            "options": self._options(),
            "from_register": [name for name in taken if place and taken[name]],
        }
        entry.fields["kw"] = kw = self._load(entry)
        low, high = heat_load.USUAL_KW[entry.fields["kind"]]
        if (kind or place) and not low <= kw <= high:
            entry.assumed.append(Phrase("⚠️ Unusual for such a building"))
        for name in (n for n in (*self._uses, "area") if n in self._cells and n not in self._used):
            entry.assumed.append(Phrase("Not used: {names}", names=self._columns[name].heading))
