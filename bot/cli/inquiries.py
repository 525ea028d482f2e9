"""inquiries list, show and export."""

import os
import re
import sys
from datetime import timedelta
from pathlib import Path
from typing import Annotated

import typer

from bot.app import App
from bot.channels.outgoing_files import local_file
from bot.cli import casework, console
from bot.cli.console import AsJson, Language, Session
from bot.documents import exports
from bot.documents.inquiry_text import inquiry_text
from bot.documents.pdf import inquiry_pdf
from bot.records import statuses
from bot.records.stored import attachments_of, start_of, swiss_time
from storage import inquiries, offers
from tariffs.problems import Phrase, Problem, excerpt, unknown_name

app = console.group("List, show, export and work on inquiries.")
for command in (
    *(casework.add, casework.correct, casework.offer, casework.answer),
    *(casework.reply, casework.move, casework.erase),
):
    app.command()(command)

Networks = Annotated[list[str] | None, typer.Option("--network")]
Statuses = Annotated[
    list[str] | None, typer.Option("--status", help=", ".join([*statuses.NAMES, "open"]))
]
Kinds = Annotated[
    list[str] | None,
    typer.Option("--kind", help=f"{', '.join(statuses.KINDS)}, all; default: the first"),
]
Since = Annotated[str | None, typer.Option("--from", "--since", help="Received on or after")]
Until = Annotated[str | None, typer.Option("--to", "--until", help="Received on or before")]


def _filter(
    session: Session,
    bot: App,
    networks: Networks,
    wanted: Statuses,
    since: Since,
    until: Until,
    kinds: Kinds,
) -> inquiries.Filter:
    for kind in {*(kinds or ())} - {*statuses.KINDS, "all"}:
        raise unknown_name(kind, [*statuses.KINDS, "all"]).at("--kind")
    return inquiries.Filter(
        [bot.tariffs.catalogue.network_id(network) for network in networks or []],
        [status for text in wanted or [] for status in statuses.read_statuses(session.tr, text)],
        start_of(console.day("--from", since)) if since else None,
        start_of(console.day("--to", until) + timedelta(days=1)) if until else None,
        () if kinds and "all" in kinds else kinds or ["connection"],
    )


@app.command("list")
async def list_(
    network: Networks = None,
    status: Statuses = None,
    since: Since = None,
    until: Until = None,
    kind: Kinds = None,
    lang: Language = None,
) -> None:
    """One line for each inquiry, oldest first."""
    session = console.begin(lang)
    tr = session.tr
    async with session.app() as bot:
        wanted, empty = _filter(session, bot, network, status, since, until, kind), True
        async with bot.database.reader() as db:
            async for batch in inquiries.stream(db, wanted):
                empty = False
                for i in batch:
                    day, state = tr.day(swiss_time(i.created_at)), tr(statuses.NAMES[i.status])
                    who = ", ".join(filter(None, (i.name, i.address)))
                    print(f"{i.reference}  {day}  {state:<22}  {who}")
        if empty:
            print(tr("Nothing found."))


@app.command()
async def show(
    reference: str,
    lang: Language = None,
    as_json: AsJson = False,
    pdf: Annotated[Path | None, typer.Option(help="Also write its estimate to this file")] = None,
    offer_pdf: Annotated[
        Path | None, typer.Option(help="Also write its sent offer to this file")
    ] = None,
    folder: Annotated[
        Path | None, typer.Option("--files", help="Also save its attachments here")
    ] = None,
) -> None:
    """One inquiry, with its estimate, its offer and its history."""
    session = console.begin(lang)
    tr = session.tr
    async with session.app() as bot, bot.database.reader() as db:
        if not (inquiry := await inquiries.by_reference(db, reference)):
            raise Problem("There is no inquiry «{reference}».", reference=excerpt(reference))
        if pdf:
            if not (
                content := inquiry_pdf(
                    tr, inquiry, session.settings, bot.tariffs.catalogue, bot.today
                )
            ):
                raise Problem("No estimate.").at("--pdf")
            console.write_file(pdf, content, session.settings)
        sent = await offers.current(db, inquiry.id)
        if offer_pdf:
            if not (content := await offers.pdf(db, inquiry.id, sent.number if sent else 0)):
                raise Problem("There is no offer for {reference}.", reference=inquiry.reference)
            console.write_file(offer_pdf, content, session.settings)
        for n, file in enumerate(attachments_of(inquiry), 1):
            if folder and (made := await local_file(db, file)):
                folder.mkdir(parents=True, exist_ok=True)
                name = re.sub(r"[^\w. -]", "_", f"{inquiry.reference}-{n}-{made.name}")
                console.write_file(folder / name, made.content.read(), session.settings)
            elif folder:
                console.fail(Phrase("The owner's attachments are in the staff's chat."))
        if as_json:
            console.say_json(exports.inquiry_json(tr, inquiry, sent, with_working=True))
        else:
            console.say(await inquiry_text(db, tr, bot.tariffs.catalogue, inquiry, bot.today))


@app.command()
async def export(
    file_format: Annotated[
        str | None, typer.Option("--format", help="json, csv or xlsx; default: by --output")
    ] = None,
    output: Annotated[Path | None, typer.Option(help="Default: standard output")] = None,
    network: Networks = None,
    status: Statuses = None,
    since: Since = None,
    until: Until = None,
    kind: Kinds = None,
    lang: Language = None,
) -> None:
    """Write the inquiries for Excel or a script."""
    session = console.begin(lang)
    chosen = (file_format or (output and output.suffix[1:]) or "json").lower()
    if chosen not in exports.FORMATS:
        raise unknown_name(chosen, exports.FORMATS).at("--format")
    if chosen == "xlsx" and not output and sys.stdout.isatty():
        raise Problem("This entry is missing.").at("--output")
    async with session.app() as bot:
        wanted = _filter(session, bot, network, status, since, until, kind)
        async with bot.database.reader() as db:
            if output is None:
                await exports.export(db, session.tr, wanted, chosen, sys.stdout.buffer)
                return
            console.refuse_overwriting_database(output, session.settings)
            private = os.open(output, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600)
            with os.fdopen(private, "wb") as file:
                ids = await exports.export(db, session.tr, wanted, chosen, file)
        print(session.tr("Saved: {path}", path=str(output)))
        print(session.tr("Inquiries: {n}", n=len(ids)))
