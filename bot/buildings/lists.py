"""Pricing a list of buildings: every row comes back, with its totals or with its error."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import IO, NamedTuple, TypeVar

from bot.buildings.columns import ListColumn, columns_of
from bot.buildings.list_results import (
    REGISTER_COLUMNS,
    RESULT_COLUMNS,
    SUM_COLUMNS,
    RowResult,
    Sums,
    heating_name,
)
from bot.buildings.register import Register
from bot.buildings.rows import Entry, RowReader
from bot.buildings.tables import Row, Table, read_table
from bot.documents import description, place_text, wording
from bot.documents.sheets import Cell, Workbook, as_csv, cells_of, headings_of
from bot.records.place import Place
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.catalogue import Catalogue, refuse_negative_total
from tariffs.problems import Problem, excerpt
from tariffs.result import Estimate

MAX_ROWS = 500_000
_NARROWEST_COLUMN = 18
_ROOM_FOR_THE_FILTER = 4
_WIDTH_OF_SUM_LABELS = 44
_LONGEST_QUOTED_HEADING = 30
_WORD_FOR_A_SUM = re.compile(
    r"(zwischen|gesamt|sub|sous-)?(total|totale|summe|sum|somme|gesamt)\b", re.IGNORECASE
)

Item = TypeVar("Item")


class _Group(NamedTuple):
    """The buildings that the summary adds up."""

    in_area: bool | None
    heating: str | None


class PriceList:
    """Prices one list. Call `write` first, and then `notes`."""

    def __init__(
        self,
        tr: Translator,
        catalogue: Catalogue,
        network: str,
        today: date,
        register: Register | None,
    ) -> None:
        self._tr = tr
        self._catalogue = catalogue
        self._network = network
        self._today = today
        self._register = register
        # These are gathered while the rows are priced, for the summary and the notes.
        self._sums: dict[_Group, Sums] = defaultdict(Sums)
        self._first_estimate: Estimate | None = None
        self._last_place: Place | None = None
        self._table: Table | None = None
        self._columns: dict[str, ListColumn] = {}

    def write(
        self, source: IO[bytes] | None, target: IO[bytes], suffix: str, scratch: Path
    ) -> None:
        """Price the list into a .csv or .xlsx file.

        Without a source, the register's heated buildings are priced, so there must be a register.
        """
        tr = self._tr
        own_columns, rows = self._priced_table(source) if source else self._priced_register()
        columns = [
            (heading, max(len(heading) + _ROOM_FOR_THE_FILTER, width))
            for heading, width in own_columns
        ]
        columns += headings_of(tr, RESULT_COLUMNS)
        if suffix == ".csv":
            with as_csv(tr, target, [heading for heading, _ in columns]) as write_row:
                for row in rows:
                    write_row(row)
            return
        workbook = Workbook(target, scratch)
        with workbook.sheet(tr("Buildings"), columns) as write_row:
            for row in rows:
                write_row(row)
        self._write_summary(workbook)
        workbook.close()

    def _priced_table(self, source: IO[bytes]) -> tuple[list[tuple[str, int]], Iterator[Row]]:
        """Return the list's own headings with their widths, and its rows with their results."""
        tariff = self._catalogue.tariff(self._network, self._today)
        table = read_table(source, lambda row: len(columns_of(row, tariff)))
        self._table = table
        self._columns = columns_of(table.heading, tariff)
        reader = RowReader(self._columns, tariff, self._register, self._today)
        width = len(table.heading)

        def priced(row: Row) -> Row:
            padding = [None for _ in range(len(row), width)]
            results = cells_of(self._tr, RESULT_COLUMNS, self._result(reader, row, Entry()))
            return [*row[:width], *padding, *results, *row[width:]]

        headings = [(self._tr.write(cell or ""), _NARROWEST_COLUMN) for cell in table.heading]
        return headings, map(priced, _limited(table.rows))

    def _priced_register(self) -> tuple[list[tuple[str, int]], Iterator[Row]]:
        """Return the same for the heated buildings of the register."""
        tr = self._tr
        tariff = self._catalogue.tariff(self._network, self._today)
        assert self._register
        reader = RowReader({}, tariff, self._register, self._today)

        def priced(place: Place) -> Row:
            result = self._result(reader, [], Entry(place))
            return cells_of(tr, REGISTER_COLUMNS, place) + cells_of(tr, RESULT_COLUMNS, result)

        return headings_of(tr, REGISTER_COLUMNS), map(priced, _limited(self._register.heated()))

    def _result(self, reader: RowReader, row: Row, entry: Entry) -> RowResult:
        """Price one row, and add it to the sums."""
        tr = self._tr
        if _is_row_of_sums(row):
            return RowResult(error=tr("A row of sums is not priced."))
        try:
            self._refuse_shifted(row)
            profile = reader.read(row, entry)
            estimate = self._estimate(profile)
        except Problem as problem:
            self._sums_for(entry).add_unpriced()
            return RowResult(
                error=tr.write(problem),
                supply_area=self._supply_area(entry),
                assumptions="; ".join(map(tr.write, entry.assumed)),
            )
        finally:
            self._last_place = entry.place or self._last_place
        self._sums_for(entry).add_priced(profile, estimate)
        return RowResult(
            estimate=estimate,
            supply_area=self._supply_area(entry),
            assumptions=self._assumptions(profile, entry),
        )

    def _refuse_shifted(self, row: Row) -> None:
        table = self._table
        if table and table.may_shift and len(row) > len(table.heading):
            raise Problem("The row has more cells than the heading. Is a comma too many?")

    def _estimate(self, profile: Profile) -> Estimate:
        """Only the first building gets a full estimate, for the notes. Amounts alone are faster."""
        house = profile.building()
        assert house
        estimate = self._catalogue.amounts(self._network, house, self._today)
        refuse_negative_total(estimate)
        if self._first_estimate is None:
            self._first_estimate = self._catalogue.estimate(self._network, house, self._today)
        return estimate

    def _assumptions(self, profile: Profile, entry: Entry) -> str:
        tr = self._tr
        notes = [description.load_with_origin(tr, profile)] if profile.load_is_estimated else []
        if warning := wording.unfitting_heat(profile.kwh, profile.kw):
            notes.append(tr.write(warning))
        notes += map(tr.write, entry.assumed)
        notes.append(place_text.taken(tr, profile))
        return "; ".join(filter(None, notes))

    def _supply_area(self, entry: Entry) -> str:
        return self._tr(place_text.AREA_CHECKS[_in_area(entry)]) if self._register else ""

    def _sums_for(self, entry: Entry) -> Sums:
        return self._sums[_Group(_in_area(entry), entry.heating)]

    def _write_summary(self, workbook: Workbook) -> None:
        tr = self._tr
        labels = (self._catalogue.name(self._network), _WIDTH_OF_SUM_LABELS)
        columns = [labels, *headings_of(tr, SUM_COLUMNS)]
        with workbook.sheet(tr("Summary"), columns, filters=False) as write_row:
            for row in self._summary_rows():
                write_row(row)

    def _summary_rows(self) -> Iterator[Row]:
        tr = self._tr
        groups = self._sums.items()
        yield self._row_of_sums(tr("In all"), self._sums.values())
        yield []
        for in_area, label in place_text.AREA_CHECKS.items():
            if chosen := [sums for group, sums in groups if group.in_area == in_area]:
                yield self._row_of_sums(tr(label), chosen)
        yield []
        for heating in *place_text.HEATINGS, None:
            if chosen := [sums for group, sums in groups if group.heating == heating]:
                label = tr("Heating today: {heating}", heating=heating_name(tr, heating))
                yield self._row_of_sums(label, chosen)
        yield []
        for note in self.notes():
            yield [note]

    def _row_of_sums(self, label: str, groups: Iterable[Sums]) -> Row:
        sums = Sums.over(groups)
        label = label[0].upper() + label[1:]
        if sums.with_load_from_register:
            label += f" ({self._tr('rough')})"
        return [label, *cells_of(self._tr, SUM_COLUMNS, sums)]

    def notes(self) -> list[str]:
        """Return what came of the list, and what its reader must know."""
        tr = self._tr
        total = Sums.over(self._sums.values())
        found = [tr("Priced: {n} of {total} buildings.", n=total.priced, total=total.buildings)]
        if total.priced < total.buildings:
            found.append(tr("The column «{error}» says what the others lack.", error=tr("Error")))
        if self._table:
            found += self._notes_on_the_table(self._table)
        if self._first_estimate:
            found += self._notes_on_the_prices(self._first_estimate)
        if total.with_open_items:
            found.append(tr("Open items are in no total, and of a range only the lower end is."))
        if total.with_load_from_register:
            found.append(tr("Rough: a load from the register is often off by a third or more."))
        if self._last_place:
            found.append(place_text.credit(tr, self._last_place.exported))
        return found

    def _notes_on_the_table(self, table: Table) -> Iterator[str]:
        tr = self._tr
        understood = {column.index for column in self._columns.values()}
        read = []
        unread = []
        for index, heading in enumerate(table.heading):
            if index in understood:
                read.append(excerpt(heading, _LONGEST_QUOTED_HEADING))
            elif heading:
                unread.append(excerpt(heading, _LONGEST_QUOTED_HEADING))
        yield tr("Columns read: {names}", names=", ".join(read))
        if unread:
            yield tr("Not read: {names}", names=", ".join(unread))
        if table.is_one_of_several:
            yield tr("Only one of the sheets was read.")

    def _notes_on_the_prices(self, estimate: Estimate) -> Iterator[str]:
        tr = self._tr
        yield wording.disclaimer(tr, estimate)
        for change in estimate.later:
            yield tr("The prices change on {date}.", date=change.day)
        if excluded := wording.remarks(tr, estimate, "excluded"):
            yield f"{tr('Not included')}: {'; '.join(excluded)}"


def _limited(items: Iterable[Item]) -> Iterator[Item]:
    for count, item in enumerate(items):
        if count == MAX_ROWS:
            raise Problem("It has more than {limit} buildings.", limit=MAX_ROWS)
        yield item


def _is_row_of_sums(row: Sequence[Cell]) -> bool:
    """Such a row has figures, and no words but one like «Total»."""
    words = [cell for cell in row if isinstance(cell, str) and cell[:1].isalpha()]
    return len(words) == 1 and bool(_WORD_FOR_A_SUM.match(words[0]))


def _in_area(entry: Entry) -> bool | None:
    return entry.place.in_area if entry.place else None
