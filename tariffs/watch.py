"""Tariffs that follow the operator's folder, and outlive a broken or lost file."""

import base64
import json
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from tariffs.catalogue import Catalogue
from tariffs.files import encoding_of, parse, read_bytes, toml_files
from tariffs.problems import Problem
from tariffs.schema import TariffFile

Files = Mapping[str, bytes]
_WITHDRAWING_SECONDS = 60  # by then the command has noted it in the database


def write_files(files: Files) -> str:
    return json.dumps({name: base64.b64encode(content).decode() for name, content in files.items()})


def read_files(written: str | None) -> dict[str, bytes]:
    return {name: base64.b64decode(text) for name, text in json.loads(written or "{}").items()}


def lost_files(folder: Path, present: Files, last_good: Files) -> dict[str, bytes]:
    """Those that are gone, and were neither renamed nor withdrawn just now."""
    renamed = [content for name, content in present.items() if name not in last_good]
    lost = {n: c for n, c in last_good.items() if n not in present and c not in renamed}
    with suppress(OSError):
        for record in folder.glob("*.withdrawn*") if lost else ():
            name = record.name.rpartition(".withdrawn")[0]
            recent = record.stat().st_ctime > time.time() - _WITHDRAWING_SECONDS
            if recent and lost.get(name) == record.read_bytes():
                del lost[name]
    return lost


def _legible(content: bytes) -> bytes:
    """A stray byte in a file that has worked spoils a letter, and must not cost its prices."""
    try:
        encoding_of(content)
    except Problem:
        return content.decode(errors="replace").encode()
    return content


class TariffWatch:
    """Begins with the files that worked last, so that a restart changes no price."""

    def __init__(self, folder: Path, last_good: Files) -> None:
        self._folder = folder
        self.broken: list[Problem] = []
        self.lost: list[str] = []
        """Files and networks that are gone from the folder. Their prices stay."""
        self.lost_networks: list[str] = []
        self.begin_with(last_good)

    def begin_with(self, last_good: Files) -> None:
        self._signature: object = None
        try:
            self.catalogue = Catalogue(
                {name: _legible(content) for name, content in last_good.items()}
            )
        except Problem:
            self.catalogue = Catalogue()
        self.refresh()

    @property
    def problems(self) -> list[Problem]:
        found = [
            Problem("A tariff file is broken. The last good prices stay. {cause}", cause=p)
            for p in self.broken
        ]
        return [loss(self._folder, self.lost), *found] if self.lost else found

    @property
    def warnings(self) -> list[Problem]:
        """Of files that are in use all the same."""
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
            changed = self._signature != str(problem)
            self._signature, self.broken = str(problem), [problem]
            return changed
        signature = []
        for path in paths:
            with suppress(OSError):
                status = path.stat()
                signature.append(
                    (path.name, status.st_ctime_ns, status.st_mtime_ns, status.st_size)
                )
        if signature == self._signature:
            return False
        self._signature, self.broken = signature, []
        files, good = {}, self.catalogue.files
        for path in paths:
            try:
                files[path.name] = read_bytes(path)
            except Problem as problem:
                self.broken.append(problem)
                if path.name in good:
                    files[path.name] = good[path.name]
        self._load(files, lost_files(self._folder, files, good))
        return True

    def _load(self, present: dict[str, bytes], lost: dict[str, bytes]) -> None:
        """A broken file is replaced by its last good version, or left out if it has none."""
        old, files = self.catalogue, present | lost
        while files != old.files:
            try:
                new = Catalogue(files)
            except Problem as problem:
                self.broken.append(problem)
                name = problem.file or ""
                if name not in files or files[name] == old.files.get(name):
                    break  # broken by a change elsewhere: keep everything as it was
                if name in old.files:
                    files[name] = old.files[name]
                else:
                    del files[name]
                continue
            if all(network in new.networks for network in old.networks):
                self.catalogue = new
            break
        # A file can also name another network now.
        named = {parsed.network for parsed in _tariffs_in(present, old.files)}
        self.lost_networks = [n for n in old.networks if n not in named | {*Catalogue().networks}]
        self.lost = [*lost, *(n for n in self.lost_networks if not lost)]


def _tariffs_in(present: Files, last_good: Files) -> Iterator[TariffFile]:
    for name, content in present.items():
        for version in content, last_good.get(name, b""):
            with suppress(Problem):
                if isinstance(parsed := parse(name, version), TariffFile):
                    yield parsed
                break


def loss(folder: Path, names: list[str]) -> Problem:
    return Problem(
        "Missing from the tariff folder {folder}: {names}. The last good prices stay. Put it back; "
        "or if that is meant, run: fernwaerme tariffs accept-removal",
        folder=str(folder),
        names=", ".join(names),
    )
