"""inquiries offer."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from bot.app import Transaction
from bot.cli import console
from bot.cli.clerk import DEFAULT_NAME, By, Reference, clerk_named, warn, working_on
from bot.cli.console import AsJson, Language, Session
from bot.dialogue.questions.amounts_and_days import bare_amount, checked_amount
from bot.documents import offer_text, outcome_text
from bot.documents.offer_letter import offer_pdf
from bot.inquiries import offering
from bot.inquiries.earlier_terms import earlier_terms
from bot.messaging.markup import paragraphs
from bot.records.actor import Clerk
from bot.records.case import Case
from bot.records.offer import Terms
from locales.folding import cleaned
from storage import offers
from tariffs.offer import OpenItems, OwnLine
from tariffs.problems import Phrase, Problem, at_key, excerpt
from tariffs.result import Line


def _amount(flag: str, text: str) -> Decimal:
    with at_key(flag):
        has_minus, figure = bare_amount(text)
    amount = console.quantity(flag, figure, "CHF")
    with at_key(flag):
        return checked_amount(-amount if has_minus else amount)


def _own_lines(
    flag: str, texts: list[str] | None, *, yearly: bool = False, taxable: bool = True
) -> Iterator[OwnLine]:
    for text in texts or ():
        label, _, amount = cleaned(text).rpartition("=")
        with at_key(flag):
            if not (label.strip() and amount.strip()):
                raise Problem("Write «{text}» as NAME=VALUE.", text=excerpt(text))
            label = offering.checked_label(label)
        yield OwnLine(label, _amount(flag, amount), yearly, taxable)


def _on_top_of_last_offer(tx: Transaction, clerk: Clerk, case: Case, given: Terms) -> Terms:
    """The last offer's terms, with the flags' in the place of those of the same name."""
    earlier = earlier_terms(case, offering.pricing_for(tx, clerk, case))
    if outdated := [name for name in earlier.outdated_prices if name not in given.prices]:
        raise Problem(
            "The figures behind these prices have changed since the last offer. Give them anew: "
            "{flags}",
            flags=_price_flags(outdated),
        )
    labels = [line.label for line in given.added]
    kept = [line for line in earlier.terms.added if line.label not in labels]
    taken_over = {
        "prices": earlier.terms.prices | given.prices,
        "added": [*kept, *given.added],
        "text": given.text or earlier.terms.text,
    }
    return given.model_copy(update=taken_over)


def _price_flags(line_ids: list[str]) -> str:
    return " ".join(f"--price {line_id}=CHF" for line_id in line_ids)


def _name_what_is_granted(session: Session, undecided: list[Line]) -> None:
    """The chat asks about each of these lines. A command cannot."""
    tr = session.tr
    for line in undecided:
        granted = tr(
            "The regulation leaves this to you, and the offer has it: {items}. To leave it out: "
            "--price {line}=0",
            items=offer_text.listed(tr, [line]),
            line=line.id,
        )
        print(f"⚠️ {granted}", file=sys.stderr)


@contextmanager
def _naming_flags(session: Session) -> Iterator[None]:
    """Tell the user which flags get past a refusal."""
    try:
        yield
    except OpenItems as refusal:
        problem = Problem(refusal.template, lines=_price_flags(refusal.line_ids))
        if refusal.questions:
            flags = " ".join(f"--option {name}=…" for name in refusal.questions)
            problem = Problem(
                "{cause}. Or give the missing answer first: inquiries correct {flags}",
                cause=problem,
                flags=flags,
            )
        raise problem from None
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
    add_untaxed: Annotated[list[str] | None, typer.Option(help="The same, free of VAT")] = None,
    add_yearly: Annotated[
        list[str] | None, typer.Option(help="LABEL=CHF, net; a yearly item")
    ] = None,
    add_yearly_untaxed: Annotated[
        list[str] | None, typer.Option(help="The same, free of VAT")
    ] = None,
    text: Annotated[str, typer.Option(help="A paragraph of your own in the letter")] = "",
    from_last: Annotated[
        bool, typer.Option("--from-last", help="Begin with the last offer's prices, items and text")
    ] = False,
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
        prices={line_id: _amount("--price", typed) for line_id, typed in prices.items()},
        added=[
            *_own_lines("--add", add),
            *_own_lines("--add-untaxed", add_untaxed, taxable=False),
            *_own_lines("--add-yearly", add_yearly, yearly=True),
            *_own_lines("--add-yearly-untaxed", add_yearly_untaxed, yearly=True, taxable=False),
        ],
        text=cleaned(text),
        as_printed=as_printed,
    )
    session.catalogue()  # A broken file is an error, never an older price.
    clerk = clerk_named(by)
    async with working_on(session, reference) as (tx, case):
        if from_last:
            terms = _on_top_of_last_offer(tx, clerk, case, terms)
        with _naming_flags(session):
            if send:
                outcome = await offering.send(tx, clerk, case, terms)
                made = outcome.case.offers[-1].offer
                warnings = outcome.warnings
                done = outcome_text.for_clerk(outcome, tx.today)
            else:
                draft = offering.draft(tx, clerk, case, terms)
                made = draft.offer
                warnings = draft.warnings
                done = Phrase("This is a draft. To send it, add --send.")
        undecided = offering.pricing_for(tx, clerk, case).undecided(terms.prices)
        if pdf:  # This comes before the commit: if the file cannot be written, nothing is sent.
            content = await offers.pdf(tx.db, case.id, made.number) or offer_pdf(made, tx.settings)
            console.write_file(pdf, content, session.settings)
    warn(session, warnings, tx.today)
    _name_what_is_granted(session, undecided)
    if as_json:
        console.say_json(offer_text.offer_json(tr, made))
    else:
        console.say(paragraphs(str(offer_text.offer_screen(tr, made)), tr.write(done)))
