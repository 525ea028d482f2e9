"""An owner's cases after sending: their status, their papers, and withdrawing one."""

from datetime import date

from bot.cases import loading
from bot.chat.owner.owner_turn import OwnerTurn, button_for
from bot.dialogue import words
from bot.documents import offer_standing, owner_news, status_text
from bot.documents.working import working_text
from bot.inquiries import moving, rules
from bot.inquiries.rules import Action
from bot.messaging.incoming import Receipt
from bot.messaging.markup import bold, lines, paragraphs
from bot.messaging.messages import Keyboard, Pdf, in_rows
from bot.records import statuses
from bot.records.case import Case
from bot.records.times import swiss_time
from locales.translator import Translator

_MOST_BUTTONS = 20
_LONGEST_REFERENCE = 30


def _describe(tr: Translator, case: Case, today: date) -> str:
    since = f"{owner_news.status_name(tr, case)} ({tr.day(swiss_time(case.status_at))})"
    return lines(
        bold(case.reference),
        tr(statuses.KINDS[case.kind]) if case.is_request else "",
        case.address,
        tr("Status: {status}", status=status_text.with_offer(tr, since, case.standing(today))),
        offer_standing.standing(tr, case.offer, today) if case.offer else "",
    )


def _can_withdraw(turn: OwnerTurn, case: Case) -> bool:
    return Action.WITHDRAW in rules.possible(turn.actor, case, turn.tx.today).actions


def _buttons(turn: OwnerTurn, case: Case) -> Keyboard:
    tr = turn.tr
    buttons = [button_for(case, "💬 " + tr("Write a message"), "antworten")]
    if case.offer:
        buttons.append(button_for(case, tr("Look at the offer"), "offerte"))
    if case.estimate:
        buttons.append(button_for(case, "📄 PDF", "pdf"))
    if _can_withdraw(turn, case):
        buttons.append(button_for(case, tr("Withdraw"), "rueckzug"))
    return in_rows(buttons)


async def status(turn: OwnerTurn, reference: str) -> None:
    if reference:
        cases = [await turn.own_case(reference)]
    else:
        cases = await loading.of_chat(turn.tx.db, turn.chat)
    described = [_describe(turn.tr, case, turn.tx.today) for case in cases]
    if not cases:
        turn.lead_on(turn.tr("You have not sent an inquiry yet."))
    elif len(cases) == 1:
        turn.tell(described[0], _buttons(turn, cases[0]))
    else:
        choices = [button_for(case, case.reference, "status") for case in cases[-_MOST_BUTTONS:]]
        turn.tell(paragraphs(*described), in_rows(choices, 2))


def already_sent(turn: OwnerTurn, reference: str) -> None:
    reference = reference[:_LONGEST_REFERENCE]
    text = turn.tr("Your inquiry {reference} has already been sent.", reference=reference)
    turn.receipt = Receipt(toast=text)


async def pdf(turn: OwnerTurn, reference: str) -> None:
    case = await turn.own_case(reference)
    if case.estimate:
        await turn.send_pdf(Pdf(language=turn.tr.language), case.id)


async def working(turn: OwnerTurn, reference: str) -> None:
    case = await turn.own_case(reference)
    if case.estimate:
        turn.tell(working_text(turn.tr, case.estimate))


async def withdraw(turn: OwnerTurn, argument: str) -> None:
    """The argument has the reference, and a second word once the owner has confirmed."""
    tr = turn.tr
    reference, _, confirmed = argument.partition(" ")
    case = await turn.own_case(reference)
    if not _can_withdraw(turn, case):
        turn.tell(_describe(tr, case, turn.tx.today))
    elif confirmed and turn.was_offered():
        await moving.withdraw(turn.tx, turn.actor, case)
        turn.tell(tr("Your inquiry {reference} is withdrawn.", reference=case.reference))
    else:
        yes = button_for(case, tr("Yes, withdraw"), "rueckzug", "ja", words.YES)
        no = button_for(case, tr("No"), "status", words=words.NO)
        question = tr("Do you really want to withdraw {reference}?", reference=case.reference)
        turn.ask(question, [[yes, no]])
