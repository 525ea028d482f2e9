"""What a button does, and the short text that stands for it in a channel and in storage.

Buttons stay on people's screens for years: add kinds and trailing fields, and change none.
"""

from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator

from bot.messaging.checksum import checksum


@dataclass(frozen=True, slots=True)
class Command:
    """Typed as /name argument, or tapped. A button also knows which inquiry it was made for."""

    name: str
    argument: str = ""
    inquiry: int | None = None


@dataclass(frozen=True, slots=True)
class InForm:
    """It names its form and screen, so that an old, doubled or forged tap is recognised."""

    form: str
    screen: str
    verb: str
    value: str = ""
    check: str = ""


@dataclass(frozen=True, slots=True)
class Move:
    inquiry: int
    seen: str
    """The status on the tapped card. Of two taps at once, only the first matches."""
    target: str


@dataclass(frozen=True, slots=True)
class Begin:
    """Opens one of the staff's forms, about an inquiry or about none."""

    task: str
    inquiry: int = 0


@dataclass(frozen=True, slots=True)
class ShowCard:
    inquiry: int


@dataclass(frozen=True, slots=True)
class ListOpen:
    page: int


@dataclass(frozen=True, slots=True)
class Decide:
    notice: int
    seen: str
    """The stamp of the tapped preview."""
    verdict: str
    drafted: int = 0
    """When, in milliseconds: after a restore, another draft can have the same number."""


StaffAction = Move | Begin | ShowCard | ListOpen | Decide
Action = Command | InForm | StaffAction

_PREFIXES: dict[type[InForm | StaffAction], str] = {
    InForm: "f:",
    Move: "s:move:",
    Begin: "s:do:",
    ShowCard: "s:card:",
    ListOpen: "s:open:",
    Decide: "s:notice:",
}


def tag(name: str) -> str:
    """A name that an operator has chosen, short enough to be part of an action."""
    return name if len(name) <= 16 else checksum(name)


@lru_cache(maxsize=2048)
def pack(action: Action) -> str:
    if isinstance(action, Command):
        head = f"i:{action.inquiry}:" if action.inquiry else "c:"
        return f"{head}{action.name} {action.argument}".rstrip()
    values = (str(v) if (v := getattr(action, f.name)) != f.default else "" for f in fields(action))
    return _PREFIXES[type(action)] + ":".join(values).rstrip(":")


def _number(text: str) -> int:
    if not 0 <= (number := int(text)) < 2**62:
        raise ValueError
    return number


def unpack(data: str) -> Action | None:
    """None for what no button has."""
    try:
        match data.split(":", 2 if data.startswith("i:") else 1):
            case ["c", command]:
                name, _, argument = command.partition(" ")
                return Command(name, argument)
            case ["i", inquiry, command]:
                name, _, argument = command.partition(" ")
                return Command(name, argument, _number(inquiry))
        for kind, prefix in _PREFIXES.items():
            if data.startswith(prefix):
                given = zip(fields(kind), data.removeprefix(prefix).split(":"), strict=False)
                values: list[Any] = [_number(v) if f.type is int else v for f, v in given]
                return kind(*values)
    except (TypeError, ValueError):
        pass
    return None


_unpack_stored = lru_cache(maxsize=2048)(unpack)

Packed = Annotated[
    Action,
    PlainValidator(lambda value: _unpack_stored(value) if isinstance(value, str) else value),
    PlainSerializer(pack),
]
"""An action as the field of something that is stored as JSON."""
