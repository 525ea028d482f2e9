"""inquiries add, correct, offer, answer, reply, move and erase."""

import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

import typer

from bot.app import Transaction
from bot.cli import console, flags
from bot.cli.console import AsJson, Language, Session
from bot.dialogue.question import Answers, Doubt, Hint, Question
from bot.dialogue.questions.contact import ADDRESS, CONTACT, NAME, REMARK, split_contact
from bot.dialogue.questions.staff import bare_amount, checked_amount
from bot.documents import offer_text
from bot.documents.pdf import offer_pdf
from bot.inquiries import correcting, correspondence, erasing, moving, offering, submitting
from bot.messaging.incoming import Typed
from bot.messaging.markup import paragraphs
from bot.records import statuses
from bot.records.offer import Terms
from bot.records.profile import Profile
from bot.records.stored import profile_of
from locales.folding import cleaned
from storage import inquiries, offers
from storage.inquiries import Inquiry
from tariffs.problems import Phrase, Problem, at_key, excerpt, unknown_name

Reference = Annotated[str, typer.Argument(metavar="REF")]
By = Annotated[str, typer.Option(help="Your name, for the history")]
Contact = Annotated[str | None, typer.Option(help="E-mail, phone or both")]
_BY = "Server"
_MAX_TEXT = 4096


async def find(tx: Transaction, reference: str) -> Inquiry:
    if not (inquiry := await inquiries.by_reference(tx.db, reference)):
        raise Problem("There is no inquiry «{reference}».", reference=excerpt(reference))
    return inquiry


@asynccontextmanager
async def _case(session: Session, reference: str) -> AsyncIterator[tuple[Transaction, Inquiry]]:
    async with session.app() as bot, bot.transaction() as tx:
        yield tx, await find(tx, reference)


def _read(session: Session, tx: Transaction, question: Question, text: str | None) -> str:
    """By the form's own reader. A name or address is taken as typed, since nobody can be asked."""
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
    by: By = _BY,
    lang: Language = None,
) -> None:
    """Enter an inquiry that came by phone or letter, and print its reference."""
    session = console.begin(lang)
    figures = {"kw": kw, "line": line, "kwh": kwh, "water": water, "dimensioned_kw": dimensioned_kw}
    given = flags.given(building, new, hot_water, option, **figures)
    session.catalogue()  # a broken file is an error, never an older price
    async with session.app() as bot, bot.transaction() as tx:
        tariff = tx.catalogue.tariff(network, tx.today)
        fields = {
            "kw": None,
            "load_source": "stated" if kw else "none",
            "unasked": tariff.spec.leave_out,
        }
        profile = Profile.model_validate(fields | flags.completed(tariff, given, needs_load=False))
        typed = zip((NAME, ADDRESS, CONTACT, REMARK), (name, address, contact, remark), strict=True)
        name, address, contact, remark = (_read(session, tx, *pair) for pair in typed)
        person = submitting.Person(name, address, contact, remark)
        inquiry = await submitting.enter(
            tx, tariff.spec.network, person, profile, cleaned(by) or _BY
        )
    print(inquiry.reference)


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
    by: By = _BY,
    lang: Language = None,
) -> None:
    """Correct figures or contact details. It is priced again, and the owner is told."""
    session = console.begin(lang)
    figures = {"kw": kw, "line": line, "kwh": kwh, "water": water, "dimensioned_kw": dimensioned_kw}
    changes: dict[str, Any] = flags.given(building, new, hot_water, option, **figures)
    session.catalogue()  # a broken file is an error, never an older price
    async with _case(session, reference) as (tx, inquiry):
        correcting.require_connection(inquiry)
        if "options" in changes:
            changes["options"] = profile_of(inquiry).options | changes["options"]
        for question, text in (NAME, name), (ADDRESS, address):
            changes |= {} if text is None else {question.id: _read(session, tx, question, text)}
        if contact is not None:
            changes["email"], changes["phone"], _ = split_contact(
                _read(session, tx, CONTACT, contact)
            )
        done = await correcting.correct(tx, inquiry, changes, cleaned(reason), cleaned(by) or _BY)
        listed = correcting.differences(session.tr, inquiry, await find(tx, reference))
    print(*listed, session.tr.write(done), sep="\n")


def _amount(flag: str, text: str) -> Decimal:
    with at_key(flag):
        minus, figure = bare_amount(text)
    amount = console.quantity(flag, figure, "CHF")
    with at_key(flag):
        return checked_amount(-amount if minus else amount)


def _added(text: str) -> tuple[str, Decimal]:
    label, _, amount = (part.strip() for part in " ".join(cleaned(text).split()).rpartition("="))
    if not (label and amount):
        raise Problem("Write «{text}» as NAME=VALUE.", text=excerpt(text)).at("--add")
    if len(label) > offering.MAX_LABEL:
        raise Problem("A text may have {limit} characters at most.", limit=offering.MAX_LABEL).at(
            "--add"
        )
    return label, _amount("--add", amount)


async def offer(
    reference: Reference,
    price: Annotated[list[str] | None, typer.Option(help="LINE_ID=CHF, net; 0 waives it")] = None,
    add: Annotated[list[str] | None, typer.Option(help="LABEL=CHF, net; a one-time item")] = None,
    valid_until: Annotated[
        str | None, typer.Option(help=f"Default: in {offering.VALID_DAYS} days")
    ] = None,
    as_json: AsJson = False,
    pdf: Annotated[Path | None, typer.Option(help="Also write it to this file")] = None,
    send: Annotated[bool, typer.Option("--send", help="Without it, it is a draft")] = False,
    as_printed: Annotated[
        bool,
        typer.Option("--as-printed", help="Even with an index not set, or prices not confirmed"),
    ] = False,
    by: By = _BY,
    lang: Language = None,
) -> None:
    """Draft an offer, or send it."""
    session = console.begin(lang)
    tr, done = session.tr, Phrase("This is a draft. To send it, add --send.")
    prices = {
        n: _amount("--price", text) for n, text in console.assignments("--price", price).items()
    }
    session.catalogue()  # a broken file is an error, never an older price
    async with _case(session, reference) as (tx, inquiry):
        last_day = tx.today + timedelta(days=offering.VALID_DAYS)
        last_day = console.day("--valid-until", valid_until) if valid_until else last_day
        terms = Terms(valid_until=last_day, prices=prices, added=list(map(_added, add or ())))
        made = await offering.draft(tx, inquiry, terms)
        if send and made.as_printed and not as_printed:
            raise Problem(
                "Not sent. {doubts} Settle that first (tariffs revise, tariffs confirm), or add "
                "--as-printed.",
                doubts=" ".join(offer_text.doubts(tr, made.estimate, made.unset_indices)),
            )
        if send:
            made, done = await offering.send(tx, inquiry, made, cleaned(by) or _BY)
        if pdf:  # before the commit: if the file cannot be written, nothing is sent
            console.refuse_overwriting_database(pdf, session.settings)
            pdf.write_bytes(
                await offers.pdf(tx.db, inquiry.id, made.number) or offer_pdf(made, tx.settings)
            )
    if as_json:
        console.say_json(offer_text.offer_json(tr, made))
    else:
        console.say(paragraphs(str(offer_text.offer_screen(tr, made)), tr.write(done)))


async def answer(
    reference: Reference,
    how: Annotated[str, typer.Argument(metavar="accepted|declined")],
    by: By = _BY,
    lang: Language = None,
) -> None:
    """Note an answer to the offer that came by phone or letter."""
    session = console.begin(lang)
    if how not in ("accepted", "declined"):
        raise unknown_name(how, ("accepted", "declined"))
    async with _case(session, reference) as (tx, inquiry):
        sent = await offering.answerable(tx, inquiry, None, by_staff=True)
        await offering.answer(tx, inquiry, sent, how, cleaned(by) or _BY)
        done = await correspondence.outcome(tx, inquiry, Phrase("The answer is noted."))
    print(session.tr.write(done))


async def reply(reference: Reference, text: str, by: By = _BY, lang: Language = None) -> None:
    """Write to the owner. The running bot delivers it."""
    session = console.begin(lang)
    if not 0 < len(text := cleaned(text)) <= _MAX_TEXT:
        raise (
            Problem("A text may have {limit} characters at most.", limit=_MAX_TEXT)
            if text
            else Problem("That was empty.")
        )
    async with _case(session, reference) as (tx, inquiry):
        await correspondence.to_owner(tx, inquiry, cleaned(by) or _BY, "", Typed(text))
        done = await correspondence.outcome(tx, inquiry, Phrase("The message is stored."))
    print(session.tr.write(done))


async def move(
    reference: Reference,
    status: Annotated[str, typer.Argument(help=", ".join(statuses.NAMES))],
    reason: Annotated[str, typer.Option(help="The owner reads it; a refusal needs one")] = "",
    by: By = _BY,
    lang: Language = None,
) -> None:
    """Give it another status. The owner is told."""
    session = console.begin(lang)
    target = statuses.read_statuses(session.tr, status)[0]
    if target == "declined" and not reason.strip():
        raise Problem("Give a reason: the owner reads it.").at("--reason")
    async with _case(session, reference) as (tx, inquiry):
        await moving.move(tx, inquiry, target, cleaned(by) or _BY, cleaned(reason))
        done = Phrase("The status is now: {status}.", status=Phrase(statuses.NAMES[target]))
        done = done if inquiry.is_request else await correspondence.outcome(tx, inquiry, done)
    print(session.tr.write(done))


async def erase(
    reference: Reference,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask")] = False,
    by: By = _BY,
    lang: Language = None,
) -> None:
    """Delete its personal data for good. In a terminal it asks first."""
    session = console.begin(lang)
    if sys.stdin.isatty() and not yes:
        async with _case(session, reference) as (_, inquiry):
            question = session.tr(
                "Delete the personal data of {reference} ({name}) for good?",
                reference=inquiry.reference,
                name=inquiry.name,
            )
        if not console.agrees(question):
            raise Problem("Cancelled. Nothing was changed or sent.")
    async with _case(session, reference) as (tx, inquiry):
        await erasing.erase_inquiry(tx, inquiry, cleaned(by) or _BY)
    print(
        session.tr(
            "✓ {reference}: The personal data has been deleted.", reference=inquiry.reference
        )
    )
