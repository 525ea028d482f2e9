"""The files of the federal register's download: tables with tabs, in a zip file or a folder."""

import io
import zipfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import itemgetter
from pathlib import Path

from tariffs.problems import Problem

MAX_MEGABYTES = 2000  # of one table, unpacked
_LONGEST_LINE = 10_000
_PROGRESS_LINES = 50_000

Progress = Callable[[str, int], None]
"""Is told now and then of the file that is being read, and how many of its lines are done."""


class Download:
    """The download at `source`: the zip file, its folder, or the table of buildings in that."""

    def __init__(self, source: Path, progress: Progress) -> None:
        is_table = source.suffix == ".csv" and "batiment" in source.name
        self._source = source.parent if is_table else source
        self._progress = progress
        self.unreadable_lines = 0
        """How many lines so far had too few or too many cells."""

    def has(self, table: str) -> bool:
        return self._find(table) is not None

    def rows(self, table: str, columns: Sequence[str]) -> Iterator[tuple[str, ...]]:
        """The cells of these columns in each row. Quotation marks mean nothing in these files."""
        path = self._find(table)
        if path is None:
            raise Problem(
                "That is not the building register's download (a zip file, or its folder): "
                "{name} is missing.",
                name=f"{table}.csv",
            )
        with io.TextIOWrapper(path.open("rb"), "utf-8-sig") as file:
            read_line = partial(file.readline, _LONGEST_LINE)
            headings = read_line().strip().upper().split("\t")
            for column in columns:
                if column not in headings:
                    raise Problem("The column {name} is missing.", name=column).at(path.name)
            pick_columns = itemgetter(*map(headings.index, columns))
            width = len(headings)
            for count, line in enumerate(iter(read_line, ""), start=1):
                cells = line.rstrip("\n").split("\t")
                if len(cells) == width:
                    yield pick_columns(cells)
                elif line.strip():
                    self.unreadable_lines += 1
                if count % _PROGRESS_LINES == 0:
                    self._progress(path.name, count)

    def _find(self, table: str) -> Path | zipfile.Path | None:
        """The table's file, if the download has it. Raises a Problem if it is too large."""
        sizes: dict[Path | zipfile.Path, int] = {}
        if self._source.is_dir():
            for path in self._source.iterdir():
                if _is_file_of(table, path.name):
                    sizes[path] = path.stat().st_size
        elif zipfile.is_zipfile(self._source):
            archive = zipfile.ZipFile(self._source)
            for member in archive.infolist():
                if _is_file_of(table, member.filename):
                    sizes[zipfile.Path(archive, member.filename)] = member.file_size
        if any(size > MAX_MEGABYTES * 10**6 for size in sizes.values()):
            raise Problem("The file is larger than {limit} MB.", limit=MAX_MEGABYTES).at(table)
        return next(iter(sizes), None)


def _is_file_of(table: str, path: str) -> bool:
    """The publisher writes the names with underscores or with hyphens."""
    return Path(path).name.lower().replace("-", "_") == f"{table}.csv"
