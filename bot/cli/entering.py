"""inquiries add and correct."""

from typing import Annotated, Any

import typer

from bot.app import Transaction
from bot.cli import console, flags
from bot.cli.clerk import DEFAULT_NAME, By, Reference, clerk_named, report, working_on
from bot.cli.console import Language, Session
from bot.dialogue.question import Answers, Doubt, Hint, Question
from bot.dialogue.questions.contact import ADDRESS, CONTACT, NAME, REMARK
from bot.documents import history_text
from bot.inquiries import correcting, filing
from bot.records.profile import Profile
from locales.folding import cleaned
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


async def add(
    network: flags.Network,
    name: Annotated[str, typer.Option()],
    address: Annotated[str, typer.Option(help="Of the building")],
    contact: Contact = None,
    building: flags.Kind = None,
    new: flags.New = None,
    hot_water: flags.HotWater = None,
    kw: flags.Load = None,
    line: flags.Line = None,
    kwh: flags.Heat = None,
    water: flags.Water = None,
    dimensioned_kw: flags.Reserve = None,
    option: flags.Options = None,
    remark: Annotated[str | None, typer.Option()] = None,
    by: By = DEFAULT_NAME,
    lang: Language = None,
) -> None:
    """Enter an inquiry that came by phone or letter, and print its reference."""
    session = console.begin(lang)
    figures = {"kw": kw, "line": line, "kwh": kwh, "water": water, "dimensioned_kw": dimensioned_kw}
    given = flags.given(building, new, hot_water, option, **figures)
    session.catalogue()  # A broken file is an error, never an older price.
    async with session.app() as app, app.transaction() as tx:
        tariff = tx.catalogue.tariff(network, tx.today)
        fields = {
            "kw": None,
            "load_source": "stated" if kw else "none",
            "unasked": tariff.spec.leave_out,
        }
        profile = Profile.model_validate(fields | flags.completed(tariff, given, needs_load=False))
        person = filing.Person(
            name=_read(session, tx, NAME, name),
            address=_read(session, tx, ADDRESS, address),
            contact=_read(session, tx, CONTACT, contact),
            remark=_read(session, tx, REMARK, remark),
        )
        outcome = await filing.enter(tx, clerk_named(by), tariff.spec.network, person, profile)
    print(outcome.case.reference)


async def correct(
    reference: Reference,
    reason: Annotated[str, typer.Option(help="The owner reads it")],
    building: flags.Kind = None,
    new: flags.New = None,
    hot_water: flags.HotWater = None,
    kw: flags.Load = None,
    line: flags.Line = None,
    kwh: flags.Heat = None,
    water: flags.Water = None,
    dimensioned_kw: flags.Reserve = None,
    option: flags.Options = None,
    name: Annotated[str | None, typer.Option()] = None,
    address: Annotated[str | None, typer.Option()] = None,
    contact: Contact = None,
    by: By = DEFAULT_NAME,
    lang: Language = None,
) -> None:
    """Correct figures or contact details. It is priced again, and the owner is told."""
    session = console.begin(lang)
    figures = {"kw": kw, "line": line, "kwh": kwh, "water": water, "dimensioned_kw": dimensioned_kw}
    changes: dict[str, Any] = flags.given(building, new, hot_water, option, **figures)
    session.catalogue()  # A broken file is an error, never an older price.
    async with working_on(session, reference) as (tx, case):
        if "options" in changes and case.figures:
            changes["options"] = case.profile.options | changes["options"]
        for question, text in ((NAME, name), (ADDRESS, address), (CONTACT, contact)):
            if text is not None:
                changes[question.id] = _read(session, tx, question, text)
        outcome = await correcting.correct(tx, clerk_named(by), case, changes, cleaned(reason))
    for change in history_text.differences(session.tr, case.particulars, outcome.case.particulars):
        print(change)
    report(session, outcome, tx.today)
