"""Writing, withdrawing and proposing the small dated files that change a tariff's values."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import count
from pathlib import Path

import tomlkit

from tariffs import slips
from tariffs.catalogue import Catalogue, file_order
from tariffs.fields import FORMAT
from tariffs.literals import Price, Range, read_price
from tariffs.money import rounded
from tariffs.problems import Problem, unknown_name
from tariffs.tariff import Tariff


class Unusual(Problem):
    """A value that looks like a slip, and takes `force`."""


@dataclass(frozen=True)
class Revision:
    """A revision or confirmation that has been tried but not yet saved."""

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


def read_value(text: str, unit: str) -> Price:
    """The value's own unit may follow, as in "8,1 Rp./kWh"; no other may."""
    text = re.sub(r"^(CHF|Fr\.) ?", "", text.strip()) if unit.startswith("CHF") else text
    found = re.fullmatch(r"(.*\d(?:\.[-–])?) *([A-Za-z%][^\d]*)", text.strip())
    if not found or not unit:
        return read_price(text)
    if _letters(found[2]) not in (_letters(unit), _letters(unit.partition("/")[0])):
        raise Problem("That is in {given}; here I need {wanted}.", given=found[2], wanted=unit)
    return read_price(found[1])


def _letters(unit: str) -> str:
    return re.sub(r"[\s./]", "", unit).lower().replace("rappen", "rp").replace("franken", "chf")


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
    """It differs from all that are withdrawn, lest such a record explain its loss."""
    tariff = catalogue.tariff(network, valid_from)
    network = tariff.spec.network
    if not reason.strip():
        raise Problem("Give a reason: subscribers read it in their notice.")
    for name, value in values.items():
        if name not in tariff.settable:
            raise unknown_name(name, tariff.settable)
        if not force and (leap := slips.leap(tariff, name, value, zero_too=True)):
            raise Unusual(leap.template, **leap.arguments)
    head = {"format": FORMAT, "network": network, "valid_from": valid_from, "reason": reason}
    head |= {"by": by[:80]} if by else {}
    head |= {"unusual": list(values)} if force else {}
    entries = "".join(f"{name} = {written(value)}\n" for name, value in values.items())
    content = f"{tomlkit.dumps(head)}\n[set]\n{entries}".encode(errors="replace")
    withdrawn = [record.read_bytes() for record in folder.glob("*.withdrawn*")]
    while content in withdrawn:
        content += b"# Entered anew after a withdrawal.\n"
    file = _file_name(catalogue, tariff, valid_from)
    revised = Catalogue({**catalogue.files, file: content}, strict=False)
    if slip := next((slip for tariff, slip in revised.slips() if tariff.file == file), None):
        raise Unusual("{place}: {cause}", place=slip.name, cause=slip.message)
    return Revision(file, content, revised)


def written(price: Price) -> str:
    if isinstance(price, Range):
        return f'"{price.low:f} bis {price.high:f}"'
    return f'"{price}"' if isinstance(price, str) else f"{price:f}"


def confirmation(catalogue: Catalogue, network: str, today: date, by: str = "") -> Revision:
    """That today's prices are what the operator charges. It replaces the network's last one."""
    tariff = catalogue.tariff(network, today)
    network = tariff.spec.network
    entries = {"format": FORMAT, "network": network, "confirmed": today, "by": by[:80]}
    text = tomlkit.dumps(entries | {"prices": tariff.checksum()})
    file, content = f"{network}.confirmed.toml", text.encode(errors="replace")
    return Revision(file, content, Catalogue({**catalogue.files, file: content}))


def _file_name(catalogue: Catalogue, base: Tariff, day: date) -> str:
    """One day's revisions apply in the order of their names, and the new one must come last."""
    last = base.file if base.revision and base.valid_from == day else ""
    stem = f"{base.spec.network}-{day}"
    if file_order(last) > file_order(f"{stem}-999.toml"):
        stem = Path(last).stem
    names = (f"{stem}.toml" if n == 1 else f"{stem}-{n}.toml" for n in count(1))
    return next(n for n in names if n not in catalogue.files and file_order(n) > file_order(last))


def withdrawable(catalogue: Catalogue, network: str, valid_from: date, today: date) -> list[str]:
    """The files of that day's revisions."""
    files = [
        t.file for t in catalogue.versions(network) if t.revision and t.valid_from == valid_from
    ]
    if not files:
        raise Problem("There is no revision from {date}.", date=valid_from)
    if valid_from <= today:
        raise Problem("That revision is already in force. Correct it with a new one.")
    return files


def log(folder: Path, line: str) -> None:
    """Who has done what from a chat. The change itself is made, so a failure here stops nothing."""
    with suppress(OSError), (folder / "changes.log").open("a", encoding="utf-8") as file:
        file.write(" ".join(line.split()) + "\n")


def withdraw(
    catalogue: Catalogue, folder: Path, network: str, valid_from: date, today: date
) -> list[Path]:
    """Rename that day's revisions, so that they no longer count but stay on record."""
    files = withdrawable(catalogue, network, valid_from, today)
    try:
        return [(folder / file).replace(_record(folder, file)) for file in files]
    except OSError as error:
        raise Problem("Cannot be written ({why}).", why=error.strerror).at(str(folder)) from None


def _record(folder: Path, file: str) -> Path:
    """A name for a withdrawn file that leaves earlier withdrawn ones in place."""
    paths = (folder / f"{file}.withdrawn{f'-{n}' if n > 1 else ''}" for n in count(1))
    return next(path for path in paths if not path.exists())


def propose(tariff: Tariff, name: str, indices: Mapping[str, tuple[Decimal, Decimal]]) -> Decimal:
    """The value moved by its indices, each given as (when it was last set, now)."""
    if name not in tariff.spec.proposals:
        raise unknown_name(name, tariff.spec.proposals)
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
