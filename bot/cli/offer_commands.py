"""inquiries offer."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from bot.cli import console
from bot.cli.clerk import DEFAULT_NAME, By, Reference, clerk_named, warn, working_on
from bot.cli.console import AsJson, Language, Session
from bot.dialogue.questions.amounts_and_days import bare_amount, checked_amount
from bot.documents import offer_text, outcome_text
from bot.documents.offer_letter import offer_pdf
from bot.inquiries import offering
from bot.messaging.markup import paragraphs
from bot.records.offer import Terms
from locales.folding import cleaned
from storage import offers
from tariffs.offer import OpenItems, OwnLine
from tariffs.problems import Phrase, Problem, at_key, excerpt


def _amount(flag: str, text: str) -> Decimal:
    with at_key(flag):
        has_minus, figure = bare_amount(text)
    amount = console.quantity(flag, figure, "CHF")
    with at_key(flag):
        return checked_amount(-amount if has_minus else amount)


def _own_item(text: str) -> OwnLine:
    label, _, amount = cleaned(text).rpartition("=")
    with at_key("--add"):
        if not (label.strip() and amount.strip()):
            raise Problem("Write «{text}» as NAME=VALUE.", text=excerpt(text))
        label = offering.checked_label(label)
    return OwnLine(label, _amount("--add", amount))


@contextmanager
def _naming_flags(session: Session) -> Iterator[None]:
    """Tell the user which flags get past a refusal."""
    try:
        yield
    except OpenItems as refusal:
        flags = " ".join(f"--price {line_id}=CHF" for line_id in refusal.line_ids)
        raise Problem(refusal.template, lines=flags) from None
    except offering.PricesAreUnsettled as refusal:
        doubts = offer_text.doubts(session.tr, refusal.offer.estimate, refusal.offer.unset_indices)
        raise Problem(
            "Not sent. {doubts} Settle that first (tariffs revise, tariffs confirm), or add "
            "--as-printed.",
            doubts=" ".join(doubts),
        ) from None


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
    by: By = DEFAULT_NAME,
    lang: Language = None,
) -> None:
    """Draft an offer, or send it."""
    session = console.begin(lang)
    tr = session.tr
    prices = console.assignments("--price", price)
    terms = Terms(
        valid_until=console.day("--valid-until", valid_until) if valid_until else None,
        prices={line_id: _amount("--price", text) for line_id, text in prices.items()},
        added=[_own_item(text) for text in add or ()],
        as_printed=as_printed,
    )
    session.catalogue()  # A broken file is an error, never an older price.
    async with working_on(session, reference) as (tx, case):
        with _naming_flags(session):
            if send:
                outcome = await offering.send(tx, clerk_named(by), case, terms)
                made = outcome.case.offers[-1].offer
                warnings = outcome.warnings
                done = outcome_text.for_clerk(outcome, tx.today)
            else:
                draft = offering.draft(tx, clerk_named(by), case, terms)
                made = draft.offer
                warnings = draft.warnings
                done = Phrase("This is a draft. To send it, add --send.")
        if pdf:  # This comes before the commit: if the file cannot be written, nothing is sent.
            content = await offers.pdf(tx.db, case.id, made.number) or offer_pdf(made, tx.settings)
            console.write_file(pdf, content, session.settings)
    warn(session, warnings, tx.today)
    if as_json:
        console.say_json(offer_text.offer_json(tr, made))
    else:
        console.say(paragraphs(str(offer_text.offer_screen(tr, made)), tr.write(done)))
