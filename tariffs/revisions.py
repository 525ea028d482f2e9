"""Writing, withdrawing and proposing the small dated files that change a tariff's values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import count
from pathlib import Path

import tomlkit

from tariffs import slips
from tariffs.catalogue import Catalogue, file_order
from tariffs.literals import Price, Range, composed, read_price
from tariffs.money import rounded
from tariffs.problems import Phrase, Problem, unknown_name
from tariffs.tariff import Tariff
from tariffs.watch import WITHDRAWN, withdrawn_records

# Revisions and confirmations are the same in later formats, and older releases read this one.
_FORMAT = 2
_LONGEST_AUTHOR = 80
_CURRENCY = re.compile(r"^(CHF|Fr\.) ?")
_NUMBER_AND_UNIT = re.compile(r"(?P<number>.*\d(?:\.[-–])?) *(?P<unit>[A-Za-z%][^\d]*)")


class Unusual(Problem):
    """A value looks like a slip, and is only accepted by force."""


class MissingIndices(Problem):
    """A proposal lacks the values of some of its indices."""

    def __init__(self, names: Sequence[str]) -> None:
        request = Phrase(
            "Give the old and the new value of each index: {flags}", flags=", ".join(names)
        )
        super().__init__(request.template, **request.arguments)
        self.names = names


class IndexNotPositive(Problem):
    """A proposal was given an index value of zero or less."""


@dataclass(frozen=True)
class Revision:
    """A revision or confirmation that has been tried but not yet saved."""

    file: str
    content: bytes
    catalogue: Catalogue
    """The tariffs as they are once it is saved."""
    builds_on: "Revision | None" = None
    """An unsaved revision that is saved with it."""

    def contents(self) -> dict[str, bytes | None]:
        """What saving it does to the folder, as the new content by file name."""
        earlier = self.builds_on.contents() if self.builds_on else {}
        return {**earlier, self.file: self.content}

    def save(self, folder: Path) -> Path:
        """Write the file. It appears whole or not at all, since a running bot may be reading."""
        if self.builds_on:
            self.builds_on.save(folder)
        path = folder / self.file
        unfinished = folder / f".{self.file}.new"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            unfinished.write_bytes(self.content)
            return unfinished.replace(path)
        except OSError as error:
            with suppress(OSError):
                unfinished.unlink()
            raise cannot_write(path, error) from None


@dataclass(frozen=True)
class Withdrawal:
    """The withdrawal of one day's revisions, which has been tried but not yet saved."""

    records: Mapping[str, str]
    """By file name, the name under which each revision stays on record."""
    revisions: Mapping[str, bytes]
    catalogue: Catalogue
    """The tariffs as they are once it is saved."""

    def contents(self) -> dict[str, bytes | None]:
        """What saving it does to the folder, as the new content by file name. None is removal."""
        kept = {record: self.revisions[file] for file, record in self.records.items()}
        return {**dict.fromkeys(self.records), **kept}

    def save(self, folder: Path) -> None:
        """Rename the revisions, so that they no longer count but stay on record."""
        try:
            for file, record in self.records.items():
                (folder / file).replace(folder / record)
        except OSError as error:
            raise cannot_write(folder, error) from None


def cannot_write(path: Path, error: OSError) -> Problem:
    return Problem("Cannot be written ({why}).", why=error.strerror).at(str(path))


def read_value(text: str, unit: str) -> Price:
    """Read a typed price. Its own unit may follow, as in "8,1 Rp./kWh", but no other."""
    text = composed(text)
    if unit.startswith("CHF"):
        text = _CURRENCY.sub("", text.strip())
    found = _NUMBER_AND_UNIT.fullmatch(text.strip())
    if not found or not unit:
        return read_price(text)
    numerator = unit.partition("/")[0]
    if _plain_unit(found["unit"]) not in (_plain_unit(unit), _plain_unit(numerator)):
        raise Problem("That is in {given}; here I need {wanted}.", given=found["unit"], wanted=unit)
    return read_price(found["number"])


def _plain_unit(unit: str) -> str:
    letters = re.sub(r"[\s./]", "", composed(unit)).lower()
    return letters.replace("rappen", "rp").replace("franken", "chf")


def written(price: Price) -> str:
    """A price as a TOML value."""
    if isinstance(price, Range):
        return f'"{price.low:f} bis {price.high:f}"'
    return f'"{price}"' if isinstance(price, str) else f"{price:f}"


def refuse_leap(tariff: Tariff, name: str, value: Price) -> None:
    """Raise Unusual if the new value would at least double or halve the tariff's."""
    if leap := slips.leap(tariff, name, value, zero_too=True):
        raise Unusual(leap.template, **leap.arguments)


def prepare(
    catalogue: Catalogue,
    folder: Path,
    network: str,
    valid_from: date,
    values: Mapping[str, Price],
    reason: str,
    *,
    force: bool = False,
    by: str = "",
) -> Revision:
    """Make a revision's file and try it. Without `force`, a likely slip raises Unusual."""
    tariff = catalogue.tariff(network, valid_from)
    if not reason.strip():
        raise Problem("Give a reason: subscribers read it in their notice.")
    for name, value in values.items():
        tariff.require_settable(name)
        if not force:
            refuse_leap(tariff, name, value)

    head: dict[str, object] = {
        "format": _FORMAT,
        "network": tariff.spec.network,
        "valid_from": valid_from,
        "reason": reason,
    }
    if by:
        head["by"] = by[:_LONGEST_AUTHOR]
    if force:
        head["unusual"] = list(values)
    entries = "".join(f"{name} = {written(value)}\n" for name, value in values.items())
    content = f"{tomlkit.dumps(head)}\n[set]\n{entries}".encode(errors="replace")
    content = _unlike_any_withdrawn(content, folder)

    file = _file_name(catalogue, tariff, valid_from)
    revised = Catalogue({**catalogue.files, file: content}, strict=False)
    for version, slip in revised.slips():
        if version.file == file:
            raise Unusual("{place}: {cause}", place=slip.name, cause=slip.message)
    return Revision(file, content, revised)


def _unlike_any_withdrawn(content: bytes, folder: Path) -> bytes:
    """Make a new file differ from the withdrawn ones, so that its loss never passes for theirs."""
    withdrawn = [record.read_bytes() for record in withdrawn_records(folder)]
    while content in withdrawn:
        content += b"# Entered anew after a withdrawal.\n"
    return content


def _file_name(catalogue: Catalogue, base: Tariff, day: date) -> str:
    """Name a new revision. Those of one day apply in the order of their names, so it sorts last."""
    last = base.file if base.revision and base.valid_from == day else ""
    stem = f"{base.spec.network}-{day}"
    is_named_by_hand = file_order(last) > file_order(f"{stem}-999.toml")
    if is_named_by_hand:
        stem = Path(last).stem
    names = (f"{numbered}.toml" for numbered in _numbered(stem))
    return next(
        name
        for name in names
        if name not in catalogue.files and file_order(name) > file_order(last)
    )


def _numbered(name: str) -> Iterator[str]:
    """The name itself, and then name-2, name-3 and so on."""
    yield name
    for number in count(2):
        yield f"{name}-{number}"


def confirmation(catalogue: Catalogue, network: str, today: date, by: str = "") -> Revision:
    """Make the file that says today's prices are what the operator charges.

    It replaces the network's last confirmation.
    """
    tariff = catalogue.tariff(network, today)
    entries = {
        "format": _FORMAT,
        "network": tariff.spec.network,
        "confirmed": today,
        "by": by[:_LONGEST_AUTHOR],
        "prices": tariff.checksum(),
    }
    file = f"{tariff.spec.network}.confirmed.toml"
    content = tomlkit.dumps(entries).encode(errors="replace")
    return Revision(file, content, Catalogue({**catalogue.files, file: content}))


def withdrawable_days(catalogue: Catalogue, network: str, today: date) -> list[date]:
    """The days whose revisions are not yet in force."""
    days = {tariff.valid_from for tariff in catalogue.versions(network) if tariff.revision}
    return sorted(day for day in days if day > today)


def withdrawal(
    catalogue: Catalogue, folder: Path, network: str, valid_from: date, today: date
) -> Withdrawal:
    """Try the tariffs without the revisions of a day that has not yet come."""
    revisions = {
        tariff.file: catalogue.files[tariff.file]
        for tariff in catalogue.versions(network)
        if tariff.revision and tariff.valid_from == valid_from and tariff.file in catalogue.files
    }
    if not revisions:
        raise Problem("There is no revision from {date}.", date=valid_from)
    if valid_from not in withdrawable_days(catalogue, network, today):
        raise Problem("That revision is already in force. Correct it with a new one.")
    records = {file: _record_name(folder, file) for file in revisions}
    others = {file: content for file, content in catalogue.files.items() if file not in revisions}
    return Withdrawal(records, revisions, Catalogue(others))


def _record_name(folder: Path, file: str) -> str:
    """Name a withdrawn file so that earlier withdrawn ones stay in place."""
    return next(name for name in _numbered(file + WITHDRAWN) if not (folder / name).exists())


def propose(tariff: Tariff, name: str, indices: Mapping[str, tuple[Decimal, Decimal]]) -> Decimal:
    """Move a value by its indices. Each is given as it was when the value was set, and now."""
    if name not in tariff.spec.proposals:
        raise unknown_name(name, tariff.spec.proposals)
    weights = tariff.spec.proposals[name].weights
    if missing := [index for index in weights if index not in indices]:
        raise MissingIndices(missing)
    if any(value <= 0 for pair in indices.values() for value in pair):
        raise IndexNotPositive("Must be above {limit}.", limit=0)
    current = tariff.constants[name]
    if current is None:
        raise Problem("This entry is missing.").at(f"values.{name}.value")
    change = Decimal(0)
    for index, percent in weights.items():
        old, new = indices[index]
        change += percent / 100 * (new / old - 1)
    return rounded(current * (1 + change))
