"""Writing, withdrawing and proposing the small dated files that change a tariff's values."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path

import tomlkit

from tariffs.catalogue import Catalogue
from tariffs.money import rounded
from tariffs.problems import Problem, unknown_name
from tariffs.schema import FORMAT
from tariffs.tariff import Tariff


@dataclass(frozen=True)
class Revision:
    """A revision that has been tried but not yet saved."""

    file: str
    content: bytes
    catalogue: Catalogue

    def save(self, folder: Path) -> Path:
        """Appears whole or not at all, since a running bot may be reading the folder."""
        path = folder / self.file
        draft = folder / f".{self.file}.new"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(self.content)
            return draft.replace(path)
        except OSError as error:
            raise Problem("Cannot be written ({why}).", why=error.strerror).at(str(path)) from None


def prepare(
    catalogue: Catalogue,
    network: str,
    valid_from: date,
    values: Mapping[str, Decimal],
    reason: str,
    *,
    force: bool = False,
) -> Revision:
    tariff = catalogue.tariff(network, valid_from)
    network = tariff.spec.network
    if not reason.strip():
        raise Problem("Give a reason: subscribers read it in their notice.")
    for name, value in values.items():
        if name not in tariff.settable:
            raise unknown_name(name, tariff.settable)
        if not force:
            _refuse_slip(tariff, name, value)
    head = {"format": FORMAT, "network": network, "valid_from": valid_from, "reason": reason}
    entries = "".join(f"{name} = {value:f}\n" for name, value in values.items())
    content = f"{tomlkit.dumps(head)}\n[set]\n{entries}".encode(errors="replace")
    # Of several revisions of one day, the one with the highest number is applied last.
    stem = f"{network}-{valid_from}"
    names = [f"{stem}.toml", *(f"{stem}-{n}.toml" for n in range(2, len(catalogue.files) + 100))]
    last = max((n for n, name in enumerate(names) if name in catalogue.files), default=-1)
    file = names[last + 1]
    return Revision(file, content, Catalogue({**catalogue.files, file: content}))


def _refuse_slip(tariff: Tariff, name: str, value: Decimal) -> None:
    old = tariff.constants[name]
    if name in tariff.spec.indices:
        old = old or tariff.spec.indices[name].base
    if old and not abs(old) / 2 < abs(value) < abs(old) * 2:
        raise Problem(
            "{name} would go from {old} to {new}{unit}: at least double or half. Check the unit "
            "and, for an index, the series. If it is right, add --force.",
            name=name,
            old=old,
            new=value,
            unit=f" {tariff.settable[name].unit}".rstrip(),
        )


def withdraw(
    catalogue: Catalogue, folder: Path, network: str, valid_from: date, today: date
) -> list[Path]:
    """Rename that day's revisions, so that they no longer count but stay on record."""
    files = [
        t.file for t in catalogue.versions(network) if t.revision and t.valid_from == valid_from
    ]
    if not files:
        raise Problem("There is no revision from {date}.", date=valid_from)
    if valid_from <= today:
        raise Problem("That revision is already in force. Correct it with a new one.")
    try:
        return [(folder / file).replace(folder / f"{file}.withdrawn") for file in files]
    except OSError as error:
        raise Problem("Cannot be written ({why}).", why=error.strerror).at(str(folder)) from None


def propose(tariff: Tariff, name: str, indices: Mapping[str, tuple[Decimal, Decimal]]) -> Decimal:
    """The value moved by its indices, each given as (when it was last set, now)."""
    weights = tariff.spec.proposals[name].weights
    if missing := [index for index in weights if index not in indices]:
        flags = " ".join(f"--index {index}=OLD:NEW" for index in missing)
        raise Problem("Give the old and the new value of each index: {flags}", flags=flags)
    if any(value <= 0 for pair in indices.values() for value in pair):
        raise Problem("Must be above {limit}.", limit=0).at("--index")
    current = tariff.constants[name]
    if current is None:
        raise Problem("This entry is missing.").at(f"values.{name}.value")
    change = sum(share / 100 * (indices[n][1] / indices[n][0] - 1) for n, share in weights.items())
    return rounded(current * (1 + change))
