"""The rows of a workbook or CSV file, as people save them."""

import codecs
import csv
import io
import warnings
import zipfile
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from itertools import islice
from typing import IO

from bot.documents.sheets import Cell
from locales.folding import cleaned
from tariffs.problems import Problem

MAX_MEGABYTES = 50
_MOST_UNPACKED, _MOST_COLUMNS, _LONGEST_LINE = 500 * 10**6, 200, 100_000
_HEADING_WITHIN, _CELL_WITHIN = 30, 20  # lines

Row = list[Cell]
Judge = Callable[[Sequence[Cell]], int]
"""How well a row would do as the heading; 0 if not at all."""


def _unreadable() -> Problem:
    return Problem("That is no table that I can read. Please save it as .xlsx or .csv.")


def _cell(value: object) -> Cell:
    match value:
        case None | date():
            is_day = isinstance(value, datetime) and value.time() == time()
            return value.date() if is_day and isinstance(value, datetime) else value
        case bool():
            return str(value).upper()
        case int() | float() if abs(value) < 1e20:
            return Decimal(f"{value:.15g}") + 0  # as Excel shows it
    return cleaned(str(value))


def _sheets(file: IO[bytes]) -> list[Iterator[Row]]:
    import openpyxl

    def rows(sheet: "openpyxl.worksheet.worksheet.Worksheet") -> Iterator[Row]:
        sheet.reset_dimensions()  # some programs state a wrong size
        try:
            for row in sheet.iter_rows(values_only=True):
                yield list(map(_cell, row[:_MOST_COLUMNS]))
        except Exception:  # the library has no error of its own for a damaged file
            raise _unreadable() from None

    warnings.filterwarnings("ignore", module="openpyxl")
    try:
        is_small = sum(i.file_size for i in zipfile.ZipFile(file).infolist()) <= _MOST_UNPACKED
        book = is_small and openpyxl.load_workbook(file, read_only=True, data_only=True)
    except Exception:
        raise _unreadable() from None
    if not book:
        raise Problem("The file is larger than {limit} MB.", limit=_MOST_UNPACKED // 10**6)
    return list(map(rows, book.worksheets))


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """For each byte that is no UTF-8, so that a file may also be a mix of both."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("windows-1252", _as_windows_1252)


def _encoding(file: IO[bytes]) -> str:
    file.seek(0)
    if (start := file.read(1000)).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in start or start.startswith(b"%PDF"):
        raise _unreadable()
    return "utf-8-sig"


def _csv_rows(file: IO[bytes], encoding: str, delimiter: str) -> Iterator[Row]:
    """A quotation mark that is never closed spoils its own row, and not those after it."""
    file.seek(0)
    text = io.TextIOWrapper(
        file, encoding, errors="windows-1252" if encoding != "utf-16" else "replace"
    )
    lines, ahead = iter(lambda: text.readline(_LONGEST_LINE), ""), deque[str]()
    try:
        ahead += islice(lines, _CELL_WITHIN)
        while ahead:
            reader = csv.reader(ahead, delimiter=delimiter, strict=True)
            try:
                cells, taken = next(reader), reader.line_num
            except csv.Error:
                cells, taken = ahead[0].split(delimiter), 1
            for _ in range(taken):
                ahead.popleft()
            ahead += islice(lines, taken)
            yield [c.strip() if c.isprintable() else cleaned(c) for c in cells[:_MOST_COLUMNS]]
    finally:
        if not text.closed:
            text.detach()


def _trimmed(rows: Iterator[Row]) -> Iterator[Row]:
    for row in rows:
        while row and row[-1] in (None, ""):
            row.pop()
        if row:
            yield row


def _heading(rows: Iterator[Row], judge: Judge) -> tuple[int, Row]:
    """Reads past a title."""
    for row in islice(rows, _HEADING_WITHIN):
        if score := judge(row):
            return score, row
    return 0, []


@dataclass(frozen=True)
class Table:
    heading: Row
    rows: Iterator[Row]
    """Without empty ones."""
    may_shift: bool = False
    """A decimal comma would make two cells of one."""
    is_one_of_several: bool = False


def read_table(file: IO[bytes], judge: Judge) -> Table:
    """Of a workbook, the first sheet that has a heading."""
    if file.seek(0, io.SEEK_END) > MAX_MEGABYTES * 10**6:
        raise Problem("The file is larger than {limit} MB.", limit=MAX_MEGABYTES)
    if zipfile.is_zipfile(file):
        tables, best = _sheets(file), ""
    else:
        encoding = _encoding(file)
        best = max(";,\t", key=lambda d: _heading(_csv_rows(file, encoding, d), judge)[0])
        tables = [_csv_rows(file, encoding, best)]
    for rows in map(_trimmed, tables):
        if heading := _heading(rows, judge)[1]:
            return Table(heading, rows, best == ",", len(tables) > 1)
    raise Problem(
        "I find no row of headings with a load, a fuel use, an area or an address, such as "
        "«Building type» and «Load (kW)»."
    )
