"""From the cells of a list's row to the profile of a building."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import Any

from bot.buildings.register import Register
from bot.chat.figures import read_figure
from bot.documents import description
from bot.documents.sheets import Cell
from bot.records.place import Place, standard_of
from bot.records.profile import FloorArea, FuelUse, Profile
from locales.folding import folded
from locales.tokens import scan
from locales.translator import LANGUAGES, later, translator
from locales.vocabulary import phrases
from tariffs import heat_load
from tariffs.building import QUESTIONS, UNASKED, within
from tariffs.problems import Phrase, Problem, excerpt
from tariffs.tariff import Tariff

# A column is known by the export's heading in any language, or by the words of column.NAME.
_HEADINGS = {
    "kind": later("Building type"),
    "age": later("New or existing"),
    "hot_water": later("Hot water"),
    "kw": later("Load (kW)"),
    "line": later("Line (m)"),
    "kwh": later("Yearly heat (kWh)"),
    "address": later("Address"),
    "egid": later("EGID"),
    "basis": later("Heating today"),
    "use": later("Yearly use"),
    "area": later("Floor area"),
    "standard": later("Insulation"),
    "year": later("Year built"),
}
_LABELS = {
    "kind": description.KINDS,
    "age": {"new": description.AGES[True], "existing": description.AGES[False]},
    "hot_water": {"yes": description.SUPPLIES[True], "no": description.SUPPLIES[False]},
    "standard": description.STANDARDS,
    "basis": description.FUELS,
}
_FUEL_OF_UNIT = {"l": "oil", "kg": "pellets", "Ster": "logs"}
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_MOST = Decimal(40_000_000)


@lru_cache(maxsize=1024)
def _choice(name: str, text: str) -> str | None:
    for value, label in _LABELS[name].items():
        if folded(text) in {folded(value), *(folded(translator(x)(label)) for x in LANGUAGES)}:
            return value
    starts = f"choice.{name}.", f"answer.{name}.", *["say."] * (name == "hot_water")
    starts += ("choice.wood.",) * (name == "basis")
    tokens = scan(text[:100])
    found = {tag.rpartition(".")[2] for t in tokens for tag in t.tags if tag.startswith(starts)}
    found &= {*_LABELS[name], "logs"}
    is_denied = any(token.has("context.not") for token in tokens) and len(tokens) > 1
    return found.pop() if len(found) == 1 and not is_denied else None


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    unit: str = ""
    fuel: str | None = None


def _meaning(index: int, heading: str, tariff: Tariff) -> tuple[str, Column] | None:
    """Of «Leistung (kW)», «Leistung in kW», «kW» or «Heizöl [l]»."""
    if len(heading) > 100:
        return None
    unit = next((t.unit for t in scan(f"1 {' '.join(_BRACKETS.findall(heading))}") if t.unit), None)
    words = _BRACKETS.sub(" ", heading).split()
    written = " ".join(_BRACKETS.findall(heading)) if unit else ""
    if len(words) > 1 and not unit and scan(f"1 {words[-1]}")[0].unit:
        written, words = words[-1], words[: -2 if words[-2] in ("in", "en") else -1]
    stem, written = folded(" ".join(words)), re.split(r" ?/| pro | par ", written)[0]
    for name, title in _HEADINGS.items():
        titles = (folded(_BRACKETS.sub("", translator(code)(title))) for code in LANGUAGES)
        if stem in phrases(f"column.{name}") or stem in titles:
            return name, Column(index, heading, written)
    for name, option in tariff.spec.options.items():
        if stem in {
            folded(name),
            *(folded(translator(x).tariff_text(option.label)) for x in LANGUAGES),
        }:
            return f"+{name}", Column(index, heading)
    fuel = _choice("basis", stem) if stem and "chf" not in folded(heading) else None
    if fuel and (written or len(words) == 1):
        return f"use {fuel}", Column(index, heading, written, fuel)
    return None


def columns_of(heading: Sequence[Cell], tariff: Tariff) -> dict[str, Column]:
    """None unless they can lead to a load. Of two that mean the same, the first counts."""
    meanings = (
        _meaning(n, cell, tariff) for n, cell in enumerate(heading) if isinstance(cell, str)
    )
    found = dict(reversed([meaning for meaning in meanings if meaning]))
    leads = any(name.split()[0] in ("kw", "use", "area", "address", "egid") for name in found)
    return found if leads else {}


@lru_cache(maxsize=4096)
def _figure(cell: str | Decimal, unit: str, units: tuple[str, ...]) -> tuple[Decimal, str | None]:
    """`unit` is the heading's."""
    text = f"{cell:f}" if isinstance(cell, Decimal) else cell
    if isinstance(cell, Decimal) or re.fullmatch(r"\d{1,9}([.,]\d\d?)?", text, re.ASCII):
        factor, named = _figure("1 " + unit, "", units) if unit else (1, None)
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
        self._cells: dict[str, str | Decimal] = {}

    def _number(self, name: str, *units: str) -> tuple[Decimal, str | None] | None:
        if name not in self._cells:
            return None
        try:
            return _figure(self._cells[name], self._columns[name].unit, units)
        except Problem as problem:
            raise problem.at(self._columns[name].heading) from None

    def _chosen(self, name: str) -> str | None:
        if name not in self._cells or name in self._tariff.spec.leave_out:
            return None
        if not (found := _choice(name, str(self._cells[name]))):
            unknown = Problem("I do not understand «{text}».", text=excerpt(self._cells[name]))
            raise unknown.at(self._columns[name].heading)
        return found

    def _place(self) -> Place | None:
        if not self._register:
            return None
        if (egid := str(self._cells.get("egid", ""))).isdecimal() and len(egid) < 13:
            return self._register.by_egid(int(egid))
        found = (
            self._register.houses(str(self._cells["address"])) if "address" in self._cells else []
        )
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
        place, fields, year = entry.place, entry.fields, str(self._cells.get("year", ""))
        built = int(year) if re.fullmatch(r"\d{4}", year, re.ASCII) else place and place.year
        standard = self._chosen("standard") or standard_of(built or None, new=fields["new"])
        if given := self._number("area", "m²"):
            area = within(Phrase("The floor area"), given[0], _MOST, "m²", zero=False)
            flats = fields["kind"] == "multi-family"
            load = heat_load.from_area(area, standard, hot_water=fields["hot_water"], flats=flats)
        elif place and (
            rough := place.load(fields["kind"], new=fields["new"], hot_water=fields["hot_water"])
        ):
            load, area, standard = (
                rough,
                Decimal(place.area or 0),
                standard_of(place.year, new=fields["new"]),
            )
            fields["from_register"].append("kw")
        else:
            return None
        floor = FloorArea(
            area=area, standard=standard, lowest_kw=load.lowest, highest_kw=load.highest
        )
        fields |= {"load_source": "area", "floor": floor}
        return load

    def _load(self, entry: Entry) -> Decimal:
        if stated := self._number("kw", "kW"):
            return stated[0]
        use = next((name for name in self._uses if name in self._cells), None)
        load = self._from_use(entry, use) if use else self._from_area(entry)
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
        self._cells = {
            n: v if isinstance(v, Decimal) else str(v)
            for n, v in given
            if v not in (None, "", "-", "–")
        }
        place = entry.place = entry.place or self._place()
        entry.heating = place.heating if place else None
        if "basis" in self._cells:
            entry.heating = _choice("basis", str(self._cells["basis"])) or "other"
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
        entry.fields["kw"] = self._load(entry)
