"""The `fernwaerme` command."""

import asyncio
import io
import sqlite3
import sys
from importlib import import_module

import typer

from bot.cli import console
from tariffs.problems import Problem

_FAILED = 1
_WRONG_USAGE = 2
_INTERRUPTED = 130

# Each command with its module, which has a function of that name, or a group of commands as `app`.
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
    "staff": "staff_chats",
    "notices": "notices",
}


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print("fernwaerme", version("fernwaerme-bot"))
        raise typer.Exit


def _options(
    _: bool = typer.Option(False, "--version", help="Print the version", callback=_print_version),
) -> None:
    pass


def _app(first_argument: str) -> typer.Typer:
    """Build the command line. Only the command that is called is imported, for a quick start."""
    app = console.group("Cost estimates and connection inquiries for district heating.")
    app.callback()(_options)
    names = [first_argument] if first_argument in _COMMANDS else list(_COMMANDS)
    for name in names:
        module = import_module(f"{__name__}.{_COMMANDS[name]}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(getattr(module, name.replace("-", "_")))
    return app


def execute(arguments: list[str]) -> int:
    """Run a command, and return its exit status. A failure is one line on standard error."""
    console.reset()
    try:
        app = _app(arguments[0] if arguments else "")
        result = app(arguments, prog_name="fernwaerme", standalone_mode=False)
        if asyncio.iscoroutine(result):
            result = asyncio.run(result)
        return int(result or 0)
    except typer.Exit as end:
        return end.exit_code
    except Problem as problem:
        console.fail(problem)
    except typer.TyperException as error:
        console.fail_on_usage(error)
        return _WRONG_USAGE
    except (typer.Abort, KeyboardInterrupt):
        return _INTERRUPTED
    except sqlite3.Error as error:
        console.fail(Problem("The database cannot be used ({why}).", why=str(error)))
    except OSError as error:
        cause = Problem("Cannot be written ({why}).", why=error.strerror)
        console.fail(cause.at(str(error.filename)) if error.filename else cause)
    return _FAILED


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    sys.exit(execute(sys.argv[1:]))
