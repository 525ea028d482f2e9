"""The commands `inquiries add` and `inquiries correct`."""

from typing import Annotated

import typer

from bot.app import Transaction
from bot.cli import console, flags
from bot.cli.clerk import DEFAULT_NAME, By, Reference, clerk_named, report, warn, working_on
from bot.cli.console import Language, Session
from bot.dialogue.question import Answers, Doubt, Hint, Question
from bot.dialogue.questions.contact_questions import ADDRESS, CONTACT, NAME, REMARK
from bot.documents import history_text
from bot.inquiries import correcting, filing
from bot.records.profile import CORRECTABLE_FIELDS, FIELDS
from locales.folding import cleaned
from tariffs.literals import today
from tariffs.problems import Problem

Contact = Annotated[str | None, typer.Option(help="E-mail, phone or both")]


def _read(session: Session, tx: Transaction, question: Question, text: str | None) -> str:
    """Read a flag as the form does. A doubtful name or address is taken as typed."""
    if text is None or not question.read:
        return ""
    outcome = question.read(Answers(session.tr, tx.today, tx.catalogue, [], {}), cleaned(text))
    if isinstance(outcome, Hint) or (isinstance(outcome, Doubt) and question is CONTACT):
        raise Problem("{place}: {cause}", place=f"--{question.id}", cause=outcome.text)
    return outcome.values[0] if isinstance(outcome, Doubt) else outcome


@flags.with_building_flags(FIELDS)
async def add(
    network: flags.Network,
    name: Annotated[str, typer.Option()],
    address: Annotated[str, typer.Option(help="Of the building")],
    building: flags.BuildingFlags,
    contact: Contact = None,
    remark: Annotated[str | None, typer.Option()] = None,
    by: By = DEFAULT_NAME,
    lang: Language = None,
) -> None:
    """Enter an inquiry that came by phone or letter, and print its reference."""
    session = console.begin(lang)
    values = building.values(today())
    session.catalogue()  # A broken file is an error, never an older price.
    async with session.app() as app, app.transaction() as tx:
        tariff = tx.catalogue.tariff(network, tx.today)
        profile = flags.profile_from(tariff, values)
        person = filing.Person(
            name=_read(session, tx, NAME, name),
            address=_read(session, tx, ADDRESS, address),
            contact=_read(session, tx, CONTACT, contact),
            remark=_read(session, tx, REMARK, remark),
        )
        outcome = await filing.enter(tx, clerk_named(by), tariff.spec.network, person, profile)
    warn(session, outcome.warnings, tx.today)
    print(outcome.case.reference)


@flags.with_building_flags(CORRECTABLE_FIELDS)
async def correct(
    reference: Reference,
    reason: Annotated[str, typer.Option(help="The owner reads it")],
    building: flags.BuildingFlags,
    name: Annotated[str | None, typer.Option()] = None,
    address: Annotated[str | None, typer.Option()] = None,
    contact: Contact = None,
    by: By = DEFAULT_NAME,
    lang: Language = None,
) -> None:
    """Correct figures or contact details. It is priced again, and the owner is told."""
    session = console.begin(lang)
    changes = building.values(today())
    session.catalogue()  # A broken file is an error, never an older price.
    async with working_on(session, reference) as (tx, case):
        for question, text in ((NAME, name), (ADDRESS, address), (CONTACT, contact)):
            if text is not None:
                changes[question.id] = _read(session, tx, question, text)
        outcome = await correcting.correct(tx, clerk_named(by), case, changes, cleaned(reason))
    for change in history_text.differences(session.tr, case.particulars, outcome.case.particulars):
        print(change)
    report(session, outcome, tx.today)
