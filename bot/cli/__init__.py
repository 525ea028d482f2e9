"""The `fernwaerme` command."""

import asyncio
import io
import sqlite3
import sys
from importlib import import_module

import typer

from bot.cli import console
from tariffs.problems import Problem

# command: the module that has it, as a function of that name or as its `app`
_COMMANDS = {
    "chat": "operation",
    "run": "operation",
    "estimate": "pricing",
    "estimate-list": "estimate_list",
    "capacity-change": "pricing",
    "termination": "pricing",
    "doctor": "doctor",
    "backup": "backups",
    "restore": "backups",
    "links": "operation",
    "resend": "operation",
    "inquiries": "inquiries",
    "tariffs": "tariffs",
    "buildings": "buildings",
    "staff": "staff",
    "notices": "notices",
}


def _print_version(wanted: bool) -> None:
    if wanted:
        print("fernwaerme", import_module("importlib.metadata").version("fernwaerme-bot"))
        raise typer.Exit


def _options(
    _: bool = typer.Option(False, "--version", help="Print the version", callback=_print_version),
) -> None:
    pass


def _app(first_argument: str) -> typer.Typer:
    """Imports only the command that is called, so that it starts quickly."""
    app = console.group("Cost estimates and connection inquiries for district heating.")
    app.callback()(_options)
    for name in [first_argument] if first_argument in _COMMANDS else _COMMANDS:
        module = import_module(f"{__name__}.{_COMMANDS[name]}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(getattr(module, name.replace("-", "_")))
    return app


def execute(arguments: list[str]) -> int:
    """The exit status. A failure is one line on standard error."""
    console.reset()
    try:
        app = _app(arguments[0] if arguments else "")
        result = app(arguments, prog_name="fernwaerme", standalone_mode=False)
        return int((asyncio.run(result) if asyncio.iscoroutine(result) else result) or 0)
    except typer.Exit as end:
        return end.exit_code
    except Problem as problem:
        console.fail(problem)
    except typer.TyperException as error:
        console.fail_on_usage(error)
        return 2
    except (typer.Abort, KeyboardInterrupt):
        return 130
    except sqlite3.Error as error:
        console.fail(Problem("The database cannot be used ({why}).", why=str(error)))
    except OSError as error:
        cause = Problem("Cannot be written ({why}).", why=error.strerror)
        console.fail(cause.at(str(error.filename)) if error.filename else cause)
    return 1


def main() -> None:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    sys.exit(execute(sys.argv[1:]))
