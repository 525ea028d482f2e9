"""Tables as CSV or as a workbook, row by row. No text becomes a formula."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import IO

from locales.translator import Translator

Cell = str | Decimal | date | None
WriteRow = Callable[[Sequence[Cell]], object]


@contextmanager
def as_csv(tr: Translator, file: IO[bytes], headings: Sequence[str]) -> Iterator[WriteRow]:
    def written(cell: Cell) -> str:
        if isinstance(cell, str):
            # Excel would run such a cell as a formula; after an apostrophe it stays text.
            return f"'{cell}" if cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
        return "" if cell is None else f"{cell:f}" if isinstance(cell, Decimal) else tr.write(cell)

    text = io.TextIOWrapper(file, encoding="utf-8", newline="")
    text.write("\ufeff")
    writer = csv.writer(text, delimiter=";")
    writer.writerow(map(written, headings))
    try:
        yield lambda cells: writer.writerow(map(written, cells))
    finally:
        text.detach()


class Workbook:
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
        """Each column is a heading and a width."""
        sheet, row = self._book.add_worksheet(name), 0
        money = {n: self._money for n, (heading, _) in enumerate(columns) if "CHF" in heading}

        def write(cells: Sequence[Cell], look: object = None) -> None:
            nonlocal row
            for n, cell in enumerate(cells):
                if isinstance(cell, date):
                    look_of_it = self._moment if isinstance(cell, datetime) else self._day
                    sheet.write_datetime(row, n, cell, look_of_it)
                elif isinstance(cell, Decimal):
                    sheet.write_number(row, n, cell, money.get(n))
                elif cell:  # XlsxWriter takes text of the form <r>…</r> for its own markup
                    sheet.write_string(row, n, f" {cell}" if cell.startswith("<r>") else cell, look)
            row += 1

        for n, (_, width) in enumerate(columns):
            sheet.set_column(n, n, width)
        write([heading for heading, _ in columns], self._heading)
        sheet.freeze_panes(1, 1)
        yield write
        if filters:
            sheet.autofilter(0, 0, row - 1, len(columns) - 1)

    def close(self) -> None:
        self._book.close()
