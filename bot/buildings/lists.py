"""Pricing a list of buildings: every row comes back, with its totals or with its error."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import IO

from bot.buildings.columns import columns_of
from bot.buildings.register import Register
from bot.buildings.rows import Entry, RowReader
from bot.buildings.tables import Row, Table, read_table
from bot.documents import description, place_text, wording
from bot.documents.sheets import Cell, Workbook, as_csv
from bot.records.place import Place
from locales.translator import Translator, translatable
from tariffs.catalogue import Catalogue
from tariffs.money import ZERO
from tariffs.problems import Problem, excerpt
from tariffs.result import Estimate

MAX_ROWS = 500_000
_SUM = re.compile(
    r"(zwischen|gesamt|sub|sous-)?(total|totale|summe|sum|somme|gesamt)\b", re.IGNORECASE
)
_RESULTS = {
    translatable("Load used (kW)"): 22,
    translatable("One-time with VAT (CHF)"): 27,
    translatable("Per year with VAT (CHF)"): 27,
    translatable("Still open"): 28,
    translatable("Error"): 40,
    translatable("One-time, up to (CHF)"): 22,
    translatable("Per year, up to (CHF)"): 22,
    translatable("One-time with inflation, about (CHF)"): 34,
    translatable("Per year with inflation, about (CHF)"): 34,
    translatable("Line used (m)"): 22,
    translatable("Heat used (kWh)"): 22,
    translatable("Supply area"): 30,
    translatable("Assumptions"): 60,
}
_SUMS = {
    translatable("Buildings"): 12,
    translatable("Priced"): 12,
    translatable("Load (kW)"): 14,
    translatable("Yearly heat (MWh)"): 20,
    translatable("One-time with VAT (CHF)"): 27,
    translatable("Per year with VAT (CHF)"): 27,
    translatable("With open items"): 22,
    translatable("Load from the register"): 24,
}
_OF_THE_REGISTER = (
    translatable("EGID"),
    translatable("Address"),
    translatable("Building type"),
    translatable("Heating today"),
    translatable("Floor area"),
)


@dataclass
class PriceList:
    tr: Translator
    catalogue: Catalogue
    network: str
    today: date
    register: Register | None
    _sums: dict[tuple[bool | None, str | None], list[Decimal]] = field(
        default_factory=lambda: defaultdict(lambda: [ZERO] * len(_SUMS))
    )
    """By area check and heating."""
    _example: Estimate | None = None
    _table: Table | None = None
    _read: Collection[int] = ()
    """The columns that are understood."""
    _last_place: Place | None = None

    def _estimate(self, entry: Entry) -> tuple[Estimate, str]:
        tr, profile = self.tr, entry.profile
        house = profile.building()
        assert house
        estimate = self.catalogue.amounts(self.network, house, self.today)
        if any(block.net < 0 and block.complete for block in (estimate.one_time, estimate.yearly)):
            raise Problem("The total is negative at {kw} kW.", kw=house.kw)
        if self._example is None:
            self._example = self.catalogue.estimate(self.network, house, self.today)
        notes = list(map(tr.write, entry.assumed))
        if profile.load_is_estimated:
            notes.insert(0, description.load_with_origin(tr, profile))
        return estimate, "; ".join(filter(None, [*notes, place_text.taken(tr, profile)]))

    def _results(self, reader: RowReader, row: Sequence[Cell], entry: Entry, width: int) -> Row:
        tr, estimate, notes, error = self.tr, None, "", ""
        words = [cell for cell in row if isinstance(cell, str) and cell[:1].isalpha()]
        if len(words) == 1 and _SUM.match(words[0]):
            return [*[None] * 4, tr("A row of sums is not priced."), *[None] * 8]
        try:
            if self._table and self._table.may_shift and len(row) > width:
                raise Problem("The row has more cells than the heading. Is a comma too many?")
            reader.read(row, entry)
            estimate, notes = self._estimate(entry)
        except Problem as problem:
            error, notes = tr.write(problem), "; ".join(map(tr.write, entry.assumed))
        self._last_place = entry.place or self._last_place
        in_area = entry.place.in_area if entry.place else None
        sums, area = (
            self._sums[in_area, entry.heating],
            tr(place_text.AREA_CHECKS[in_area]) * bool(self.register),
        )
        sums[0] += 1
        if estimate is None:
            return [*[None] * 4, error, *[None] * 6, area, notes]
        blocks, house, left = (
            (estimate.one_time, estimate.yearly),
            estimate.building,
            estimate.open_items,
        )
        once, yearly = (block.gross if wording.has_amounts(block) else None for block in blocks)
        is_rough = "kw" in entry.fields["from_register"]
        for n, value in enumerate(
            (1, house.kw, estimate.kwh / 1000, once, yearly, bool(left), is_rough), 1
        ):
            sums[n] += value or 0
        return [
            *(house.kw, once, yearly, ", ".join(tr.tariff_text(line.label) for line in left), None),
            *(block.upper.gross if block.upper else None for block in blocks),
            *(round(block.indexed.gross, -2) + 0 if block.indexed else None for block in blocks),
            *(house.line, round(estimate.kwh, 0), area, notes),
        ]

    def _rows(self, source: IO[bytes] | None) -> tuple[list[str], Iterator[Row]]:
        tr, tariff = self.tr, self.catalogue.tariff(self.network, self.today)
        if source:
            self._table = read_table(source, lambda row: len(columns_of(row, tariff)))
            heading, given = self._table.heading, ((r, r, Entry()) for r in self._table.rows)
        elif self.register:
            heading, given = (
                list(map(tr, _OF_THE_REGISTER)),
                ((self._described(p), [], Entry(p)) for p in self.register.heated()),
            )
        else:
            raise Problem(
                "No buildings have been imported. Name a file, or run `buildings import`."
            )
        columns, width = columns_of(heading, tariff), len(heading)
        reader = RowReader(columns, tariff, self.register)
        self._read = [column.index for column in columns.values()]

        def priced() -> Iterator[Row]:
            for count, (own, cells, entry) in enumerate(given):
                if count == MAX_ROWS:
                    raise Problem("It has more than {limit} buildings.", limit=MAX_ROWS)
                results = self._results(reader, cells, entry, width)
                yield [*own[:width], *[None] * (width - len(own)), *results, *own[width:]]

        return [tr.write(cell or "") for cell in heading], priced()

    def _described(self, place: Place) -> Row:
        tr, area = self.tr, Decimal(place.area) if place.area else None
        return [
            str(place.egid),
            place.address,
            tr(description.KINDS[place.kind]),
            self._heating(place.heating),
            area,
        ]

    def _heating(self, heating: str | None) -> str:
        return self.tr(place_text.HEATINGS[heating]) if heating else self.tr("not known")

    def _total(self, at: int = 0, value: object = ...) -> list[Decimal]:
        chosen = (sums for key, sums in self._sums.items() if value in (..., key[at]))
        return [sum(column, ZERO) for column in zip([ZERO] * len(_SUMS), *chosen, strict=True)]

    def _summary(self) -> Iterator[Sequence[Cell]]:
        def line(label: str, sums: list[Decimal]) -> Row:
            rough = f" ({tr('rough')})" if sums[-1] else ""
            return [label[0].upper() + label[1:] + rough, *sums[:3], round(sums[3], 1), *sums[4:]]

        tr = self.tr
        yield line(tr("In all"), self._total())
        yield []
        for in_area, label in place_text.AREA_CHECKS.items():
            if (sums := self._total(0, in_area))[0]:
                yield line(tr(label), sums)
        yield []
        for heating in *place_text.HEATINGS, None:
            if (sums := self._total(1, heating))[0]:
                yield line(tr("Heating today: {heating}", heating=self._heating(heating)), sums)
        yield []
        yield from ([note] for note in self.notes())

    def notes(self) -> list[str]:
        """What came of it, and what its reader must know. Call it after `write`."""
        tr, total, example = self.tr, self._total(), self._example
        found = [tr("Priced: {n} of {total} buildings.", n=total[1], total=total[0])]
        if total[1] < total[0]:
            found.append(tr("The column «{error}» says what the others lack.", error=tr("Error")))
        if table := self._table:
            titles = {n: excerpt(title, 30) for n, title in enumerate(table.heading) if title}
            read = ", ".join(titles.pop(n) for n in sorted(self._read))
            found.append(tr("Columns read: {names}", names=read))
            found += [tr("Not read: {names}", names=", ".join(titles.values()))] * bool(titles)
            found += [tr("Only one of the sheets was read.")] * table.is_one_of_several
        if example:
            found.append(wording.disclaimer(tr, example))
            found += [
                tr("The prices change on {date}.", date=change.day) for change in example.later
            ]
            excluded = "; ".join(wording.remarks(tr, example, "excluded"))
            found += [f"{tr('Not included')}: {excluded}"] * bool(excluded)
        if total[-2]:
            found.append(tr("Open items are in no total, and of a range only the lower end is."))
        if total[-1]:
            found.append(tr("Rough: a load from the register is often off by a third or more."))
        if self._last_place:
            found.append(place_text.credit(tr, self._last_place.exported))
        return found

    def write(
        self, source: IO[bytes] | None, target: IO[bytes], suffix: str, scratch: Path
    ) -> None:
        """Without a source, the register's heated buildings. `suffix` is .csv or .xlsx."""
        tr, (heading, rows) = self.tr, self._rows(source)
        columns = [(title, max(len(title) + 4, 18)) for title in heading]
        columns += [(tr(title), width) for title, width in _RESULTS.items()]
        workbook = None if suffix == ".csv" else Workbook(target, scratch)
        table = (
            workbook.sheet(tr("Buildings"), columns)
            if workbook
            else as_csv(tr, target, [title for title, _ in columns])
        )
        with table as write:
            for row in rows:
                write(row)
        if workbook:
            sums = [
                (self.catalogue.name(self.network), 44),
                *((tr(t), w) for t, w in _SUMS.items()),
            ]
            with workbook.sheet(tr("Summary"), sums, filters=False) as write:
                for line in self._summary():
                    write(line)
            workbook.close()
