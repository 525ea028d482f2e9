"""Tariffs that follow the operator's folder, and outlive a broken file."""

import base64
import json
from contextlib import suppress
from pathlib import Path

from tariffs.catalogue import Catalogue
from tariffs.files import read_bytes, toml_files
from tariffs.problems import Problem


class TariffWatch:
    """Begins with `last_good`, as an earlier watch gave it, so that a restart changes no price."""

    def __init__(self, folder: Path, last_good: str | None) -> None:
        self._folder = folder
        self._signature: object = None
        self.problems: list[Problem] = []
        stored = json.loads(last_good or "{}")
        try:
            self.catalogue = Catalogue({n: base64.b64decode(c) for n, c in stored.items()})
        except Problem:
            self.catalogue = Catalogue()

    def last_good(self) -> str:
        files = self.catalogue.files
        return json.dumps({name: base64.b64encode(c).decode() for name, c in files.items()})

    def refresh(self) -> bool:
        """Look at the folder, and say whether anything in it has changed."""
        try:
            paths = toml_files(self._folder)
        except Problem as problem:
            changed = self._signature != str(problem)
            self._signature, self.problems = str(problem), [problem]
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
        self._signature, self.problems = signature, []
        files = {}
        for path in paths:
            try:
                files[path.name] = read_bytes(path)
            except Problem as problem:
                self.problems.append(problem)
                if path.name in self.catalogue.files:
                    files[path.name] = self.catalogue.files[path.name]
        self._load(files)
        return True

    def _load(self, files: dict[str, bytes]) -> None:
        """A broken file is replaced by its last good version, or left out if it has none."""
        good = self.catalogue.files
        while files != good:
            try:
                self.catalogue = Catalogue(files)
                return
            except Problem as problem:
                self.problems.append(problem)
                name = problem.file or ""
                if name not in files or files[name] == good.get(name):
                    return  # broken by a change elsewhere: keep everything as it was
                if name in good:
                    files[name] = good[name]
                else:
                    del files[name]
