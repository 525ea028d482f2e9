"""An owner looks at an offer, accepts it or turns it down."""

from bot.chat.owner.owner_turn import OwnerTurn, button_for
from bot.dialogue import words
from bot.documents import offer_text, wording
from bot.inquiries import correspondence, offering
from bot.messaging.actions import Command
from bot.messaging.markup import lines, paragraphs
from bot.messaging.messages import OfferPdf
from bot.records.offer import offer_of, state_of
from storage import inquiries, offers
from storage.inquiries import Inquiry
from tariffs.problems import Problem


async def _meant(turn: OwnerTurn, reference: str) -> Inquiry:
    """Without a reference, the one inquiry that has an offer."""
    if reference:
        return await turn.own_inquiry(reference)
    own = await inquiries.of_chat(turn.tx.db, turn.chat)
    sent = await offers.newest(turn.tx.db, [inquiry.id for inquiry in own])
    waiting = [i for i in own if i.id in sent and state_of(sent[i.id], turn.tx.today) == "open"]
    if len(found := waiting or [inquiry for inquiry in own if inquiry.id in sent]) != 1:
        raise Problem("I cannot tell which offer you mean. See /status.")
    return found[0]


async def show(turn: OwnerTurn, reference: str) -> None:
    inquiry = await _meant(turn, reference)
    if not (sent := await offers.current(turn.tx.db, inquiry.id)):
        raise Problem("There is no offer for {reference}.", reference=inquiry.reference)
    await turn.tx.send(turn.chat, OfferPdf(number=sent.number), inquiry.id)
    buttons = offering.answer_buttons(turn.tr, inquiry, sent.number)
    waits = state_of(sent, turn.tx.today) == "open"
    page = {
        "lead": offer_text.standing(turn.tr, sent, turn.tx.today),
        "buttons": buttons if waits else buttons[-1:],
    }
    turn.reply(offer_text.offer_screen(turn.tr, offer_of(sent)).model_copy(update=page))


async def answer(how: str, turn: OwnerTurn, argument: str) -> None:
    """The argument has the reference, the offer's number, and once it is confirmed a third word."""
    reference, number, confirmed = [*argument.split(), "", "", ""][:3]
    tr, inquiry = turn.tr, await _meant(turn, reference)
    sent = await offering.answerable(
        turn.tx, inquiry, int(number[:9]) if number.isdecimal() else None
    )
    offer, accepts = offer_of(sent), how == "accepted"
    if confirmed and turn.was_offered():
        reached = await offering.answer(turn.tx, inquiry, sent, how)
        done = tr("You have turned down offer {number}.", number=offer.name_of())
        if accepts:
            done = tr("You have accepted offer {number}.", number=offer.name_of())
        ahead = [tr(offer_text.SUBJECT_TO), *wording.remarks(tr, offer.estimate, "next")] * accepts
        waits = "" if reached else tr(correspondence.WAITS, reference=inquiry.reference)
        turn.tell(paragraphs("✓ " + done, waits, *ahead))
        return
    assert isinstance(turn.event, Command)
    question, label = (
        tr("Turn down offer {number}?", number=offer.name_of()),
        tr("Yes, turn it down"),
    )
    if accepts:
        totals = (f"{name}: {total}" for name, total in wording.totals(tr, offer.estimate))
        question = lines(tr("Accept offer {number}?", number=offer.name_of()), *totals)
        corrected = "⚠️ " + tr("The inquiry has been corrected since this offer.")
        question = paragraphs(
            question, corrected * offer.is_overtaken(inquiry), tr(offer_text.SUBJECT_TO)
        )
        label = tr("Yes, accept it, subject to that")
    yes = button_for(inquiry, label, turn.event.name, f"{sent.number} ja", words.YES)
    turn.ask(question, [[yes], [button_for(inquiry, tr("No"), "status", words=words.NO)]])
