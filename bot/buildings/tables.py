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
_MEGABYTE = 10**6
_MOST_UNPACKED_MEGABYTES = 500
_MOST_COLUMNS = 200
_LONGEST_LINE = 100_000
_MOST_ROWS_TO_THE_HEADING = 30
_MOST_LINES_OF_A_CSV_ROW = 20
_LARGEST_NUMBER = 1e20  # a larger one stays text
_BYTES_TO_SNIFF = 1000
_DELIMITERS = ";,\t"

Row = list[Cell]
Judge = Callable[[Sequence[Cell]], int]
"""Tells how well a row would do as the heading, with 0 for not at all."""


def _unreadable() -> Problem:
    return Problem("That is no table that I can read. Please save it as .xlsx or .csv.")


def _too_large(megabytes: int) -> Problem:
    return Problem("The file is larger than {limit} MB.", limit=megabytes)


def _cell(value: object) -> Cell:
    """Return a workbook's value as Excel shows it."""
    match value:
        case datetime() if value.time() == time():
            return value.date()
        case None | date():
            return value
        case bool():
            return str(value).upper()
        case int() | float() if abs(value) < _LARGEST_NUMBER:
            return Decimal(f"{value:.15g}") + 0  # adding 0 turns -0 into 0
    return cleaned(str(value))


def _sheets(file: IO[bytes]) -> list[Iterator[Row]]:
    """Return the rows of each sheet. The library has no error of its own for a damaged file."""
    import openpyxl

    def rows(sheet: "openpyxl.worksheet.worksheet.Worksheet") -> Iterator[Row]:
        sheet.reset_dimensions()  # some programs state a wrong size
        try:
            for row in sheet.iter_rows(values_only=True):
                yield list(map(_cell, row[:_MOST_COLUMNS]))
        except Exception:
            raise _unreadable() from None

    if _unpacked_size(file) > _MOST_UNPACKED_MEGABYTES * _MEGABYTE:
        raise _too_large(_MOST_UNPACKED_MEGABYTES)
    warnings.filterwarnings("ignore", module="openpyxl")
    try:
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
    except Exception:
        raise _unreadable() from None
    return list(map(rows, book.worksheets))


def _unpacked_size(file: IO[bytes]) -> int:
    try:
        return sum(member.file_size for member in zipfile.ZipFile(file).infolist())
    except Exception:
        raise _unreadable() from None


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Decode the bytes that are no UTF-8 as Windows-1252, so that a file may be a mix of both."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("windows-1252", _as_windows_1252)


def _encoding(file: IO[bytes]) -> str:
    file.seek(0)
    start = file.read(_BYTES_TO_SNIFF)
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in start or start.startswith(b"%PDF"):
        raise _unreadable()
    return "utf-8-sig"


def _csv_rows(file: IO[bytes], encoding: str, delimiter: str) -> Iterator[Row]:
    """Yield the rows. A quotation mark that is never closed spoils only its own row."""
    file.seek(0)
    errors = "replace" if encoding == "utf-16" else "windows-1252"
    text = io.TextIOWrapper(file, encoding, errors=errors)
    lines = iter(lambda: text.readline(_LONGEST_LINE), "")
    try:
        ahead = deque(islice(lines, _MOST_LINES_OF_A_CSV_ROW))
        while ahead:
            cells, line_count = _first_csv_row(ahead, delimiter)
            for _ in range(line_count):
                ahead.popleft()
            ahead += islice(lines, line_count)
            yield [
                cell.strip() if cell.isprintable() else cleaned(cell)
                for cell in cells[:_MOST_COLUMNS]
            ]
    finally:
        if not text.closed:
            text.detach()


def _first_csv_row(lines: deque[str], delimiter: str) -> tuple[list[str], int]:
    """Return the cells of the first row, and how many of the lines it takes."""
    reader = csv.reader(lines, delimiter=delimiter, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        return lines[0].split(delimiter), 1


def _trimmed(rows: Iterator[Row]) -> Iterator[Row]:
    """Drop empty rows, and the empty cells at the end of a row."""
    for row in rows:
        while row and row[-1] in (None, ""):
            row.pop()
        if row:
            yield row


def _heading(rows: Iterator[Row], judge: Judge) -> tuple[int, Row]:
    """Read past a title to the first row that can be the heading, and return its score with it."""
    for row in islice(rows, _MOST_ROWS_TO_THE_HEADING):
        if score := judge(row):
            return score, row
    return 0, []


@dataclass(frozen=True)
class Table:
    heading: Row
    rows: Iterator[Row]
    """The rows under the heading that are not empty."""
    may_shift: bool = False
    """Whether commas part the cells, so that a decimal comma would make two cells of one."""
    is_one_of_several: bool = False
    """Whether the workbook has further sheets."""


def _best_delimiter(file: IO[bytes], encoding: str, judge: Judge) -> str:
    def score_of(delimiter: str) -> int:
        score, _ = _heading(_csv_rows(file, encoding, delimiter), judge)
        return score

    return max(_DELIMITERS, key=score_of)


def read_table(file: IO[bytes], judge: Judge) -> Table:
    """Return the table in a CSV file, or in the first sheet of a workbook that has a heading."""
    if file.seek(0, io.SEEK_END) > MAX_MEGABYTES * _MEGABYTE:
        raise _too_large(MAX_MEGABYTES)
    delimiter = None
    if zipfile.is_zipfile(file):
        sheets = _sheets(file)
    else:
        encoding = _encoding(file)
        delimiter = _best_delimiter(file, encoding, judge)
        sheets = [_csv_rows(file, encoding, delimiter)]
    for rows in map(_trimmed, sheets):
        _, heading = _heading(rows, judge)
        if heading:
            return Table(
                heading, rows, may_shift=delimiter == ",", is_one_of_several=len(sheets) > 1
            )
    raise Problem(
        "I find no row of headings with a load, a fuel use, an area or an address, such as "
        "«Building type» and «Load (kW)»."
    )
