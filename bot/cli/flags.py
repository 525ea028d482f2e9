"""The flags that describe a building. They follow from the table of fields."""

import inspect
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import wraps
from typing import Annotated, Any, TypeVar

import typer

from bot.cli import console
from bot.messaging.figures import read_figure
from bot.records.field import AnyField, OneOf, Parsed, Quantity
from bot.records.profile import FIELDS, LOAD, Profile, is_priced
from tariffs.building import UNASKED
from tariffs.literals import read_number
from tariffs.problems import Problem, at_key, unknown_name
from tariffs.tariff import Tariff

Network = Annotated[str, typer.Option("--network", help="As in `tariffs list`")]
_Options = Annotated[
    list[str] | None,
    typer.Option("--option", help="To a tariff's own question, as in reservation=40 or zone=b"),
]

Result = TypeVar("Result")


@dataclass(frozen=True)
class BuildingFlags:
    """The building's flags that were given, as they were typed."""

    typed: dict[AnyField, str | bool]
    options: list[str] | None

    def values(self, today: date) -> dict[str, Any]:
        """Return the values by their keys in a profile. One that is to be cleared is None."""
        values = {}
        for field, typed in self.typed.items():
            with at_key(field.flag):
                values[field.key] = _read(field, typed, today)
        if answers := console.assignments("--option", self.options):
            values["options"] = {name: _option_answer(text) for name, text in answers.items()}
        return values


def with_building_flags(
    fields: Sequence[AnyField], *, required: Collection[AnyField] = ()
) -> Callable[[Callable[..., Result]], Callable[..., Result]]:
    """Give a command one flag for each of these fields, and `--option`.

    Typer makes flags from a function's signature. So the command's parameter `building` is replaced
    there by one parameter for each flag, and gets them all as `BuildingFlags` when it is called.
    """

    def decorate(command: Callable[..., Result]) -> Callable[..., Result]:
        @wraps(command)
        def with_flags(**arguments: Any) -> Result:
            typed = {field: arguments.pop(field.key) for field in fields}
            given = {field: text for field, text in typed.items() if text is not None}
            building = BuildingFlags(given, arguments.pop("option"))
            return command(building=building, **arguments)

        parameters = []
        for parameter in inspect.signature(command).parameters.values():
            if parameter.name == "building":
                parameters += [_parameter(field, field in required) for field in fields]
                parameters.append(_optional_parameter("option", _Options))
            else:
                parameters.append(parameter.replace(kind=parameter.KEYWORD_ONLY))
        with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        with_flags.__annotations__ = {one.name: one.annotation for one in parameters}
        return with_flags

    return decorate


def profile_from(tariff: Tariff, values: dict[str, Any]) -> Profile:
    """Return the building of these values, with stand-ins for what the tariff does not ask."""
    values = {LOAD.key: None} | values
    for field in FIELDS:
        if field.key in UNASKED and field.question_id in tariff.spec.leave_out:
            values[field.key] = UNASKED[field.key]
        elif field.key in UNASKED and field.key not in values:
            raise Problem("This entry is missing.").at(field.flag.replace("/", " / "))
    values["load_source"] = "none" if values[LOAD.key] is None else "stated"
    return Profile(**values, unasked=list(tariff.spec.leave_out))


def _parameter(field: AnyField, is_required: bool) -> inspect.Parameter:
    flag = typer.Option(field.flag, help=field.flag_help or None)
    is_switch = "/" in field.flag
    annotation = Annotated[bool | None, flag] if is_switch else Annotated[str | None, flag]
    parameter = _optional_parameter(field.key, annotation)
    return parameter.replace(default=parameter.empty) if is_required else parameter


def _optional_parameter(name: str, annotation: object) -> inspect.Parameter:
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _read(field: AnyField, typed: str | bool, today: date) -> object:
    """An empty text clears a field, unless that could change a price by a script's slip."""
    if isinstance(typed, bool):
        return typed
    if not typed.strip() and not is_priced(field):
        return None
    if isinstance(field.type, OneOf):
        if typed.lower() not in field.type.by_answer:
            raise unknown_name(typed, field.type.by_answer)
        return field.type.from_answer(typed.lower())
    if isinstance(field.type, Quantity):
        value, _ = read_figure(typed, (field.type.unit,))
        # Pricing checks the other figures, in words that say which one is meant.
        return value if is_priced(field) else field.type.checked(value, today)
    assert isinstance(field.type, Parsed)
    return field.type.parse(typed, today)


def _option_answer(text: str) -> Decimal | str:
    """Return the name of a choice, or a number, which may be written with a per cent sign."""
    return text if text[0].isalpha() else read_number(text.rstrip("% "))
