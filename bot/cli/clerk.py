"""What the commands on a case share: the clerk who gives them, and the case that they name."""

import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import date
from typing import Annotated

import typer

from bot.app import Transaction
from bot.cases import loading
from bot.cli.console import Session
from bot.documents import outcome_text
from bot.records.actor import SERVER, Clerk
from bot.records.case import Case
from bot.records.outcome import CaseWarning, Outcome
from locales.folding import cleaned
from storage.database import Connection
from tariffs.problems import Problem, excerpt

Reference = Annotated[str, typer.Argument(metavar="REF")]
By = Annotated[str, typer.Option(help="Your name, for the history")]
DEFAULT_NAME = SERVER


def clerk_named(by: str) -> Clerk:
    return Clerk(name=cleaned(by) or DEFAULT_NAME, runs_the_server=True)


async def find_case(db: Connection, reference: str) -> Case:
    case = await loading.by_reference(db, reference)
    if case is None:
        raise Problem("There is no inquiry «{reference}».", reference=excerpt(reference))
    return case


@asynccontextmanager
async def working_on(session: Session, reference: str) -> AsyncIterator[tuple[Transaction, Case]]:
    """A transaction, and the case as it stands in it."""
    async with session.app() as app, app.transaction() as tx:
        yield tx, await find_case(tx.db, reference)


def warn(session: Session, warnings: tuple[CaseWarning, ...], today: date) -> None:
    """Warnings go to standard error, and leave the exit status as it is."""
    for line in outcome_text.warning_lines(session.tr, warnings, today):
        print(line, file=sys.stderr)


def report(session: Session, outcome: Outcome, today: date) -> None:
    warn(session, outcome.warnings, today)
    print(session.tr.write(outcome_text.for_clerk(outcome, today)))
