"""Tables as CSV or as a workbook, row by row. No text becomes a formula."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import IO, Generic, TypeVar

from locales.translator import Translator

Cell = str | Decimal | date | None
WriteRow = Callable[[Sequence[Cell]], object]
Subject = TypeVar("Subject")
Whole = TypeVar("Whole")

_BYTE_ORDER_MARK = "\ufeff"  # without it, Excel does not read a CSV file as UTF-8
_FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class SheetColumn(Generic[Subject]):
    """A column of a table that has one row for each subject."""

    heading: str
    """It is not translated yet."""
    width: int
    cell: Callable[[Translator, Subject], Cell]

    def of_part(self, part_of: Callable[[Whole], Subject | None]) -> "SheetColumn[Whole]":
        """Return this column for a table of larger things. It is empty where one lacks the part."""

        def cell(tr: Translator, whole: Whole) -> Cell:
            part = part_of(whole)
            return None if part is None else self.cell(tr, part)

        return SheetColumn(self.heading, self.width, cell)


def headings_of(tr: Translator, columns: Sequence[SheetColumn[Subject]]) -> list[tuple[str, int]]:
    """Return each column's translated heading with its width."""
    return [(tr(column.heading), column.width) for column in columns]


def cells_of(
    tr: Translator, columns: Sequence[SheetColumn[Subject]], subject: Subject
) -> list[Cell]:
    return [column.cell(tr, subject) for column in columns]


@contextmanager
def as_csv(tr: Translator, file: IO[bytes], headings: Sequence[str]) -> Iterator[WriteRow]:
    """Begin a CSV file as a Swiss Excel reads it, and yield the function that adds a row."""

    def written(cell: Cell) -> str:
        if cell is None:
            return ""
        if isinstance(cell, str):
            # Excel would run such a cell as a formula; after an apostrophe it stays text.
            return f"'{cell}" if cell.startswith(_FORMULA_SIGNS) else cell
        return f"{cell:f}" if isinstance(cell, Decimal) else tr.write(cell)

    text = io.TextIOWrapper(file, encoding="utf-8", newline="")
    text.write(_BYTE_ORDER_MARK)
    writer = csv.writer(text, delimiter=";")
    writer.writerow(map(written, headings))
    try:
        yield lambda cells: writer.writerow(map(written, cells))
    finally:
        text.detach()


class Workbook:
    """An xlsx file. Its rows wait in the folder `scratch` and not in memory until it is closed."""

    def __init__(self, file: IO[bytes], scratch: Path) -> None:
        import xlsxwriter

        self._book = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": scratch})
        self._heading = self._book.add_format({"bold": True, "bg_color": "#F1F4F6"})
        self._moment = self._book.add_format({"num_format": "dd.mm.yyyy hh:mm"})
        self._day = self._book.add_format({"num_format": "dd.mm.yyyy"})
        self._money = self._book.add_format({"num_format": "#,##0.00"})

    @contextmanager
    def sheet(
        self, name: str, columns: Sequence[tuple[str, int]], *, filters: bool = True
    ) -> Iterator[WriteRow]:
        """Begin a sheet with these headings and widths, and yield the function that adds a row."""
        sheet = self._book.add_worksheet(name)
        number_formats = {}
        for column, (heading, width) in enumerate(columns):
            sheet.set_column(column, column, width)
            if "CHF" in heading:
                number_formats[column] = self._money
        row = 0

        def write(cells: Sequence[Cell], text_format: object = None) -> None:
            nonlocal row
            for column, cell in enumerate(cells):
                if isinstance(cell, date):
                    date_format = self._moment if isinstance(cell, datetime) else self._day
                    sheet.write_datetime(row, column, cell, date_format)
                elif isinstance(cell, Decimal):
                    sheet.write_number(row, column, cell, number_formats.get(column))
                elif cell:
                    # XlsxWriter takes text of the form <r>…</r> for its own markup.
                    text = f" {cell}" if cell.startswith("<r>") else cell
                    sheet.write_string(row, column, text, text_format)
            row += 1

        write([heading for heading, _ in columns], self._heading)
        sheet.freeze_panes(1, 1)
        yield write
        if filters:
            sheet.autofilter(0, 0, row - 1, len(columns) - 1)

    def close(self) -> None:
        self._book.close()
