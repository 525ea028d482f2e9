"""Undoes a change to the tariff folder that the database has not recorded.

A price change writes files and database rows, which cannot commit together. So the files go first,
after a journal entry has noted how to take them back. The entry is a hidden folder beside the
tariffs. It outlives a killed process, and the next start settles it.
"""

import hashlib
import json
import os
import shutil
import time
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

LOG = "changes.log"
_ENTRY_PREFIX = ".change-"
_PLAN = "plan.json"


@dataclass(frozen=True)
class _Plan:
    """What a change is about to do."""

    digests: dict[str, str | None]
    """By file name, the digest of its new content. It is None for a file that is removed."""
    log_line: str
    log_size: int | None
    """The size of the log before the change. It is None if there was no log."""


@dataclass(frozen=True)
class JournalEntry:
    """The plan of one change, with a copy of each file that it replaces or removes."""

    path: Path

    @classmethod
    def begin(cls, folder: Path, contents: Mapping[str, bytes | None], log_line: str) -> Self:
        """Note that these files are about to get these contents. None stands for removal."""
        entry = cls(folder / f"{_ENTRY_PREFIX}{time.time_ns()}")
        digests = {
            name: _digest(content)
            for name, content in contents.items()
            if content != _content(folder / name)
        }
        log = folder / LOG
        plan = _Plan(digests, log_line, log.stat().st_size if log.exists() else None)
        try:
            entry.path.mkdir(parents=True)
            for name in digests:
                if (folder / name).exists():
                    shutil.copy2(folder / name, entry.path / name)
            (entry.path / _PLAN).write_text(json.dumps(asdict(plan)), "utf-8")
        except OSError:
            entry.close()
            raise
        return entry

    def close(self) -> None:
        """Drop the entry, so that the folder stays as it is now."""
        shutil.rmtree(self.path, ignore_errors=True)

    def undo(self) -> None:
        """Take back as much of the change as was made. This needs no free space on the disk.

        If somebody has edited one of its files since, they have built on the change, and it stays.
        """
        plan = self._plan()
        if plan and not self._was_edited_since(plan):
            for name, digest in plan.digests.items():
                self._restore(name, digest)
            _remove_log_line(self.path.parent / LOG, plan)
        self.close()

    def is_recorded_in(self, recorded: Mapping[str, bytes]) -> bool:
        """Whether the tariff files that the database remembers include this change."""
        plan = self._plan()
        return plan is not None and all(
            _digest(recorded.get(name)) == digest
            for name, digest in plan.digests.items()
            if name.lower().endswith(".toml")
        )

    def _plan(self) -> _Plan | None:
        """Read the plan. It is written before any change, so without a whole one none was made."""
        try:
            return _Plan(**json.loads((self.path / _PLAN).read_bytes()))
        except (FileNotFoundError, ValueError):
            return None

    def _was_edited_since(self, plan: _Plan) -> bool:
        """Whether a file is neither as the change found it nor as the change left it."""
        for name, new_digest in plan.digests.items():
            old_digest = _digest(_content(self.path / name))
            if _digest(_content(self.path.parent / name)) not in (old_digest, new_digest):
                return True
        return False

    def _restore(self, name: str, new_digest: str | None) -> None:
        """Put a file back as it was, if the change has got as far as this file."""
        file = self.path.parent / name
        if _digest(_content(file)) != new_digest:
            return
        if (self.path / name).exists():
            (self.path / name).replace(file)
        else:
            file.unlink(missing_ok=True)


def open_entries(folder: Path) -> list[JournalEntry]:
    """The changes that are under way or were cut short, the latest first."""
    return [JournalEntry(path) for path in sorted(folder.glob(f"{_ENTRY_PREFIX}*"), reverse=True)]


def settle(folder: Path, recorded: Mapping[str, bytes]) -> None:
    """Keep each open change that the database has recorded, and undo the others.

    The caller holds the database's write lock, so that none of them is still under way.
    """
    for entry in open_entries(folder):
        if entry.is_recorded_in(recorded):
            entry.close()
        else:
            entry.undo()


def append_to_log(folder: Path, line: str) -> None:
    with (folder / LOG).open("ab") as log:
        log.write(_encoded(line))


def _remove_log_line(log: Path, plan: _Plan) -> None:
    """Cut off the change's line, or the part of it that was written, if nothing follows it."""
    if not log.is_file():
        return
    added = log.read_bytes()[plan.log_size or 0 :]
    if not _encoded(plan.log_line).startswith(added):
        return
    if plan.log_size is None:
        log.unlink()
    elif added:
        os.truncate(log, plan.log_size)


def _encoded(line: str) -> bytes:
    return f"{' '.join(line.split())}\n".encode(errors="replace")


def _content(file: Path) -> bytes | None:
    return file.read_bytes() if file.is_file() else None


def _digest(content: bytes | None) -> str | None:
    return None if content is None else hashlib.sha256(content).hexdigest()
