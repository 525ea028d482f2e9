"""The tariffs of a running bot. It follows the operator's folder, and outlives a broken file."""

import base64
import json
from contextlib import suppress

from bot.settings import Settings
from storage import meta
from storage.database import Connection
from tariffs.catalogue import Catalogue
from tariffs.files import read_bytes, toml_files
from tariffs.problems import Problem

_LAST_GOOD = "tariff_files"


class TariffWatch:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._signature: object = None
        self.catalogue = Catalogue()
        self.problems: list[Problem] = []

    @property
    def networks(self) -> list[str]:
        """Those that are served. One whose file has gone is left out."""
        try:
            return self._settings.served(self.catalogue)
        except Problem:
            return [n for n in self._settings.networks if n in self.catalogue.networks]

    async def restore(self, db: Connection) -> None:
        """Begin with the files that worked last, so that a restart changes no price."""
        stored = json.loads(await meta.get(db, _LAST_GOOD) or "{}")
        with suppress(Problem):
            self.catalogue = Catalogue({n: base64.b64decode(c) for n, c in stored.items()})

    async def remember(self, db: Connection) -> None:
        files = {name: base64.b64encode(c).decode() for name, c in self.catalogue.files.items()}
        await meta.put(db, _LAST_GOOD, json.dumps(files))

    def refresh(self) -> bool:
        """Look at the folder, and say whether anything in it has changed."""
        try:
            paths = toml_files(self._settings.tariffs)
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
