"""The `fernwaerme` command. Heavy libraries are imported by the commands that need them."""

import io
import sqlite3
import sys

import typer

from bot.cli import console, inquiries, notices, operation, pricing, staff, tariffs
from bot.cli.doctor import doctor
from tariffs.problems import Problem

app = console.group("Cost estimates and connection inquiries for district heating.")
for command in (
    operation.chat,
    operation.run,
    pricing.estimate,
    pricing.capacity_change,
    pricing.termination,
    doctor,
    operation.backup,
    operation.links,
    operation.resend,
):
    app.command()(command)
app.add_typer(inquiries.app, name="inquiries")
app.add_typer(tariffs.app, name="tariffs")
app.add_typer(staff.app, name="staff")
app.add_typer(notices.app, name="notices")


def execute(arguments: list[str] | None = None) -> int:
    """The exit status. A failure is one line on standard error."""
    console.reset()
    try:
        return int(app(arguments, prog_name="fernwaerme", standalone_mode=False) or 0)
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
    sys.exit(execute())
