"""An owner looks at an offer, accepts it or turns it down."""

from bot.cases import loading
from bot.chat.owner.owner_turn import OwnerTurn, button_for
from bot.delivery import to_owner
from bot.dialogue import words
from bot.documents import offer_standing, offer_text, outcome_text, owner_news
from bot.inquiries import offer_answers, rules
from bot.inquiries.rules import Action
from bot.messaging.messages import Keyboard, OfferPdf
from bot.records.case import Case
from bot.records.issued_offer import Answer
from tariffs.problems import Problem

_COMMANDS = {"accepted": "annehmen", "declined": "absagen"}
_MOST_DIGITS = 9


def _can_answer(turn: OwnerTurn, case: Case) -> bool:
    return Action.ANSWER_OFFER in rules.possible(turn.actor, case, turn.tx.today).actions


async def _case_meant(turn: OwnerTurn, reference: str) -> Case:
    """Without a reference, it is the one case whose offer waits, or the one that has any."""
    if reference:
        return await turn.own_case(reference)
    with_offer = [case for case in await loading.of_chat(turn.tx.db, turn.chat) if case.offer]
    candidates = [case for case in with_offer if _can_answer(turn, case)] or with_offer
    if len(candidates) != 1:
        raise Problem("I cannot tell which offer you mean. See /status.")
    return candidates[0]


async def show(turn: OwnerTurn, reference: str) -> None:
    tr = turn.tr
    case = await _case_meant(turn, reference)
    issued = case.offer
    if issued is None:
        raise Problem("There is no offer for {reference}.", reference=case.reference)
    await turn.tx.send(turn.chat, OfferPdf(number=issued.number), case.id)
    buttons: Keyboard = []
    if _can_answer(turn, case):
        buttons += to_owner.answer_buttons(tr, case, issued.number)
    buttons.append([to_owner.question_button(tr, case)])
    standing = offer_standing.standing(tr, issued, turn.tx.today)
    screen = offer_text.offer_screen(tr, issued.offer)
    turn.reply(screen.model_copy(update={"lead": standing, "buttons": buttons}))


async def answer(how: Answer, turn: OwnerTurn, argument: str) -> None:
    """The argument has the reference, the offer's number, and once confirmed a third word."""
    tr = turn.tr
    reference, _, rest = " ".join(argument.split()).partition(" ")
    digits, _, confirmed = rest.partition(" ")
    number = int(digits[:_MOST_DIGITS]) if digits.isdecimal() else None
    case = await _case_meant(turn, reference)
    if confirmed and turn.was_offered():
        outcome = await offer_answers.answer(turn.tx, turn.actor, case, how, number)
        turn.tell(outcome_text.for_owner_who_answered(tr, outcome))
        return
    issued = offer_answers.offer_to_answer(turn.actor, case, turn.tx.today, number)
    label = owner_news.answer_confirmation(tr, how)
    yes = button_for(case, label, _COMMANDS[how], f"{issued.number} ja", words.YES)
    no = button_for(case, tr("No"), "status", words=words.NO)
    turn.ask(owner_news.answer_question(tr, case, issued.offer, how), [[yes], [no]])
