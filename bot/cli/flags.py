"""The flags that describe a building."""

from decimal import Decimal
from typing import Annotated, Any

import typer

from bot.cli import console
from tariffs.building import KINDS, UNASKED, Building
from tariffs.literals import read_number
from tariffs.problems import Problem, unknown_name
from tariffs.tariff import Tariff

Network = Annotated[str, typer.Option("--network", help="As in `tariffs list`")]
Kind = Annotated[str | None, typer.Option("--building", help=", ".join(KINDS))]
Load = Annotated[str | None, typer.Option("--kw", help="The load per SIA 384")]
New = Annotated[bool | None, typer.Option("--new/--existing")]
HotWater = Annotated[bool | None, typer.Option("--hot-water/--no-hot-water")]
Line = Annotated[str | None, typer.Option("--line", help="Metres of house line")]
Heat = Annotated[str | None, typer.Option("--kwh", help="Heat a year")]
Water = Annotated[str | None, typer.Option("--water", help="m³ a year, for large customers")]
Reserve = Annotated[str | None, typer.Option("--dimensioned-kw", help="The load with a reserve")]
Options = Annotated[
    list[str] | None,
    typer.Option("--option", help="To a tariff's own question, as in reservation=40 or zone=b"),
]

_UNITS = {"kw": "kW", "line": "m", "kwh": "kWh", "water": "m³", "dimensioned_kw": "kW"}
# field: its question, and its flags
_NEEDED = {
    "new": ("age", "--new / --existing"),
    "hot_water": ("hot_water", "--hot-water / --no-hot-water"),
    "kind": ("kind", "--building"),
    "kw": ("load", "--kw"),
}


def _answer(text: str) -> Decimal | str:
    return text if text[0].isalpha() else read_number(text.rstrip("% "))


def given(
    kind: Kind, new: New, hot_water: HotWater, options: Options, **figures: str | None
) -> dict[str, Any]:
    """Those that were given, as fields of a building."""
    if kind and kind.lower() not in KINDS:
        raise unknown_name(kind, KINDS).at("--building")
    found: dict[str, Any] = {"kind": kind and kind.lower(), "new": new, "hot_water": hot_water}
    for name, text in figures.items():
        flag = "--" + name.replace("_", "-")
        found[name] = None if text is None else console.quantity(flag, text, _UNITS[name])
    answers = console.assignments("--option", options)
    found["options"] = {name: _answer(text) for name, text in answers.items()} or None
    return {name: value for name, value in found.items() if value is not None}


def completed(tariff: Tariff, fields: dict[str, Any], *, needs_load: bool = True) -> dict[str, Any]:
    """With stand-ins for what the tariff does not ask."""
    for name, (question, flags) in _NEEDED.items():
        if question in tariff.spec.leave_out:
            fields = fields | {name: UNASKED[name]}
        elif name not in fields and (needs_load or name != "kw"):
            raise Problem("This entry is missing.").at(flags)
    return fields


def building(tariff: Tariff, fields: dict[str, Any]) -> Building:
    return Building(**completed(tariff, fields))
