"""Tariffs that follow the operator's folder, and outlive a broken or lost file."""

import base64
import json
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tariffs.catalogue import Catalogue
from tariffs.files import encoding_of, parse, read_bytes, toml_files
from tariffs.problems import Problem
from tariffs.schema import TariffFile

Files = Mapping[str, bytes]
"""The contents of tariff files, by file name."""

WITHDRAWN = ".withdrawn"
"""Follows the name of a revision that no longer counts."""
_WITHDRAWING_SECONDS = 60
"""For this long a withdrawn file is no loss. By then the database has been told of it."""


class _FileState(NamedTuple):
    """What is compared to see whether a file has changed, without reading it."""

    name: str
    changed_ns: int
    modified_ns: int
    size: int


def write_files(files: Files) -> str:
    """Pack files into the text that the database remembers."""
    return json.dumps({name: base64.b64encode(content).decode() for name, content in files.items()})


def read_files(written: str | None) -> dict[str, bytes]:
    """Unpack what `write_files` has packed."""
    return {name: base64.b64decode(text) for name, text in json.loads(written or "{}").items()}


def withdrawn_records(folder: Path) -> Iterator[Path]:
    return folder.glob(f"*{WITHDRAWN}*")


def lost_files(folder: Path, present: Files, last_good: Files) -> dict[str, bytes]:
    """The last good files that are gone, and were neither renamed nor withdrawn just now."""
    renamed = [content for name, content in present.items() if name not in last_good]
    lost = {
        name: content
        for name, content in last_good.items()
        if name not in present and content not in renamed
    }
    if not lost:
        return lost
    with suppress(OSError):
        for record in withdrawn_records(folder):
            name = record.name.rpartition(WITHDRAWN)[0]
            is_recent = record.stat().st_ctime > time.time() - _WITHDRAWING_SECONDS
            if is_recent and lost.get(name) == record.read_bytes():
                del lost[name]
    return lost


def loss(folder: Path, names: list[str]) -> Problem:
    """The warning that these files or networks are gone from the folder."""
    return Problem(
        "Missing from the tariff folder {folder}: {names}. The last good prices stay. Put it back; "
        "or if that is meant, run: fernwaerme tariffs accept-removal",
        folder=str(folder),
        names=", ".join(names),
    )


class TariffWatch:
    """Keeps a catalogue up to date with the folder.

    It begins with the files that worked last, so that a restart changes no price.
    """

    def __init__(self, folder: Path, last_good: Files) -> None:
        self._folder = folder
        self._last_seen: list[_FileState] | str | None = None
        """The folder's files when it was last read, or why it could not be read."""
        self.broken: list[Problem] = []
        self.lost: list[str] = []
        """Files and networks that are gone from the folder. Their prices stay."""
        self.lost_networks: list[str] = []
        self.begin_with(last_good)

    def begin_with(self, last_good: Files) -> None:
        """Start again from these files, and lay the folder over them."""
        self._last_seen = None
        legible = {name: _without_stray_bytes(content) for name, content in last_good.items()}
        try:
            self.catalogue = Catalogue(legible)
        except Problem:
            self.catalogue = Catalogue()
        self.refresh()

    @property
    def problems(self) -> list[Problem]:
        """What is lost or broken, and so is not in use as it stands in the folder."""
        problems = [
            Problem("A tariff file is broken. The last good prices stay. {cause}", cause=problem)
            for problem in self.broken
        ]
        if self.lost:
            problems.insert(0, loss(self._folder, self.lost))
        return problems

    @property
    def warnings(self) -> list[Problem]:
        """The likely slips in files that are in use all the same."""
        return [
            Problem(
                "A price looks wrong, and owners see it. {cause}", cause=slip.problem(tariff.file)
            )
            for tariff, slip in self.catalogue.slips()
        ]

    def refresh(self) -> bool:
        """Look at the folder, and say whether anything in it has changed."""
        try:
            paths = toml_files(self._folder)
        except Problem as problem:
            is_news = self._last_seen != str(problem)
            self._last_seen = str(problem)
            self.broken = [problem]
            return is_news
        states = _file_states(paths)
        if states == self._last_seen:
            return False
        self._last_seen = states
        self.broken = []
        before = self.catalogue
        present = self._read(paths)
        lost = lost_files(self._folder, present, before.files)
        self._load(present | lost)
        self.lost_networks = _networks_without_a_file(before, present)
        self.lost = list(lost or self.lost_networks)
        return True

    def _read(self, paths: list[Path]) -> dict[str, bytes]:
        """Read the files. One that cannot be read counts with its last good content, if any."""
        files = {}
        for path in paths:
            try:
                files[path.name] = read_bytes(path)
            except Problem as problem:
                self.broken.append(problem)
                if path.name in self.catalogue.files:
                    files[path.name] = self.catalogue.files[path.name]
        return files

    def _load(self, files: dict[str, bytes]) -> None:
        """Make the catalogue from these files, unless that would drop a network.

        A broken file is replaced by its last good version, or left out if it has none.
        """
        last_good = self.catalogue.files
        while files != last_good:
            try:
                new = Catalogue(files)
            except Problem as problem:
                self.broken.append(problem)
                name = problem.file or ""
                if name not in files or files[name] == last_good.get(name):
                    return  # A change elsewhere has broken it, so everything stays as it was.
                if name in last_good:
                    files[name] = last_good[name]
                else:
                    del files[name]
            else:
                if all(network in new.networks for network in self.catalogue.networks):
                    self.catalogue = new
                return


def _without_stray_bytes(content: bytes) -> bytes:
    """Mend a file that has worked before. A stray byte may spoil a letter, but not its prices."""
    try:
        encoding_of(content)
    except Problem:
        return content.decode(errors="replace").encode()
    return content


def _file_states(paths: list[Path]) -> list[_FileState]:
    states = []
    for path in paths:
        with suppress(OSError):
            status = path.stat()
            states.append(
                _FileState(path.name, status.st_ctime_ns, status.st_mtime_ns, status.st_size)
            )
    return states


def _networks_without_a_file(before: Catalogue, present: Files) -> list[str]:
    """The operator's networks whose file is gone, or names another network now."""
    named = set(Catalogue().networks)
    for name, content in present.items():
        if network := _network_named(name, content, before.files.get(name, b"")):
            named.add(network)
    return [network for network in before.networks if network not in named]


def _network_named(name: str, content: bytes, last_good: bytes) -> str | None:
    """The network of a full tariff file. For a broken file, its last good version decides."""
    for version in content, last_good:
        with suppress(Problem):
            parsed = parse(name, version)
            return parsed.network if isinstance(parsed, TariffFile) else None
    return None
