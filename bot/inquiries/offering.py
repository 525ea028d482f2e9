"""Drafting and sending an offer, and the answer to it."""

import asyncio
from datetime import date, timedelta

from bot.app import Transaction
from bot.delivery import cards, to_staff
from bot.documents import offer_text, wording
from bot.documents.pdf import offer_pdf
from bot.inquiries import correspondence
from bot.inquiries.correcting import require_connection
from bot.messaging.actions import Command
from bot.messaging.messages import Button, Keyboard, OfferPdf
from bot.records import statuses
from bot.records.offer import STATES, Offer, Terms, offer_of, state_of
from bot.records.stored import filed_on, profile_of
from locales.translator import Translator, translator
from storage import inquiry_changes, offers
from storage.inquiries import Inquiry
from storage.offers import SentOffer
from tariffs.building import Building
from tariffs.offer import offered, unset_indices
from tariffs.problems import Phrase, Problem

VALID_DAYS = 90
LONGEST_DAYS = 730
MOST_ADDED = 10
MAX_LABEL = 100


def building_of(inquiry: Inquiry) -> Building:
    """Or a Problem, if the inquiry is not one that can get an offer."""
    require_connection(inquiry)
    if inquiry.status in ("declined", "withdrawn"):
        raise Problem("The status is: {status}", status=Phrase(statuses.NAMES[inquiry.status]))
    if not (house := profile_of(inquiry).building()):
        raise Problem("The load is missing. Correct the inquiry first.")
    return house


def checked_validity(day: date, today: date) -> date:
    last = today + timedelta(days=LONGEST_DAYS)
    if not today <= day <= last:
        raise Problem(
            "An offer must hold until a day from {first} to {last}.", first=today, last=last
        )
    return day


async def draft(tx: Transaction, inquiry: Inquiry, terms: Terms) -> Offer:
    house, filed = building_of(inquiry), filed_on(inquiry)
    if len(terms.added) > MOST_ADDED:
        raise Problem("Is too long: the limit is {limit}.", limit=MOST_ADDED).at("--add")
    estimate = offered(
        tx.catalogue, inquiry.network, house, tx.today, filed, terms.prices, terms.added
    )
    earlier = await offers.current(tx.db, inquiry.id)
    return Offer(
        reference=inquiry.reference,
        language=(await correspondence.owners_language(tx, inquiry)).language,
        name=inquiry.name,
        address=inquiry.address,
        profile=profile_of(inquiry),
        estimate=estimate,
        valid_until=checked_validity(terms.valid_until, tx.today),
        unset_indices=unset_indices(tx.catalogue, estimate, filed, terms.prices),
        supersedes=earlier.number if earlier else 0,
    )


def answer_buttons(tr: Translator, inquiry: Inquiry, number: int) -> Keyboard:
    def button(label: str, name: str, argument: str) -> list[Button]:
        return [Button(label=label, action=Command(name, argument, inquiry.id))]

    which = f"{inquiry.reference} {number}"
    return [
        button("✅ " + tr("Accept the offer"), "annehmen", which),
        button(tr("Turn the offer down"), "absagen", which),
        button("💬 " + tr("Ask a question"), "antworten", inquiry.reference),
    ]


async def send(
    tx: Transaction, inquiry: Inquiry, drafted: Offer, clerk: str
) -> tuple[Offer, Phrase]:
    """Its PDF is made now and kept, so that no later setting or release changes it."""
    number = await inquiry_changes.next_number(tx.db, inquiry.reference)
    offer = drafted.model_copy(update={"number": number})
    pdf = await asyncio.to_thread(offer_pdf, offer, tx.settings)
    valid_until, content = (
        offer.valid_until.isoformat(),
        offer.model_dump_json(exclude_defaults=True),
    )
    sent = SentOffer(inquiry.id, number, tx.timestamp, clerk, valid_until, None, None, content)
    await inquiry_changes.add_offer(tx.db, sent, pdf)
    if inquiry.status not in ("offer_sent", "approved"):
        await inquiry_changes.set_status(
            tx.db, inquiry.id, "offer_sent", is_open=True, actor=clerk, now=tx.timestamp
        )
    tr = translator(tx.settings.language)
    total = wording.total(tr, offer.estimate.one_time)
    await correspondence.record_event(tx, inquiry, clerk, f"{offer_text.title(tr, offer)}, {total}")
    await cards.refresh(tx, inquiry)
    for to, _ in await to_staff.chats(tx, inquiry.network):
        await tx.send(to, OfferPdf(number=number), inquiry.id)
    if inquiry.chat and not await correspondence.out_of_reach(tx, inquiry):
        tr = translator(offer.language)
        buttons = {"buttons": answer_buttons(tr, inquiry, number)}
        await tx.send(inquiry.chat, OfferPdf(number=number), inquiry.id)
        await correspondence.tell_owner(
            tx, inquiry, offer_text.offer_screen(tr, offer).model_copy(update=buttons)
        )
    done = Phrase("Offer {number} is issued.", number=offer.name_of())
    return offer, await correspondence.outcome(tx, inquiry, done)


async def answerable(
    tx: Transaction, inquiry: Inquiry, number: int | None, *, by_staff: bool = False
) -> SentOffer:
    """The offer, or a Problem that says why it cannot be answered. Staff can change an answer."""
    if not (sent := await offers.current(tx.db, inquiry.id)):
        raise Problem("There is no offer for {reference}.", reference=inquiry.reference)
    name = offer_of(sent).name_of()
    if number not in (None, sent.number):
        raise Problem("That offer no longer holds. Offer {number} replaces it.", number=name)
    if sent.ended:
        raise Problem("Offer {number}: {state}", number=name, state=Phrase(STATES["ended"]))
    if sent.answer and not by_staff:
        raise Problem(
            "Offer {number} is already {state}. To change that, please write to the operator.",
            number=name,
            state=Phrase(STATES[sent.answer]),
        )
    if inquiry.status in ("declined", "withdrawn"):
        raise Problem("The status is: {status}", status=Phrase(statuses.NAMES[inquiry.status]))
    if state_of(sent, tx.today) == "expired":
        raise Problem(
            "Offer {number} expired on {date}. It takes a new one.",
            number=name,
            date=date.fromisoformat(sent.valid_until),
        )
    return sent


async def answer(
    tx: Transaction, inquiry: Inquiry, sent: SentOffer, how: str, clerk: str = ""
) -> bool:
    """By the owner, unless a clerk records it. False if staff cannot be reached just now."""
    await inquiry_changes.answer_offer(tx.db, sent, how, tx.timestamp)
    news = Phrase(
        "Offer {number}: {state}", number=offer_of(sent).name_of(), state=Phrase(STATES[how])
    )
    await correspondence.record_event(
        tx, inquiry, clerk, translator(tx.settings.language).write(news)
    )
    if clerk:
        await correspondence.tell_owner(
            tx, inquiry, Phrase("The operator has noted your answer. {news}", news=news)
        )
    if offer_of(sent).is_overtaken(inquiry):
        corrected = Phrase("The inquiry has been corrected since this offer.")
        news = Phrase("{news}\n⚠️ {warning}", news=news, warning=corrected)
    return bool(await cards.pass_news(tx, inquiry, news))
