"""Reminding staff of what lies untouched or was put aside, and of offers that expire."""

from datetime import date, timedelta

from bot.app import Transaction
from bot.cases.loading import issued_offer
from bot.delivery import cards, to_staff
from bot.documents import history_text
from bot.messaging.actions import ShowCard
from bot.messaging.markup import as_plain, bold, lines, paragraphs, section
from bot.messaging.messages import Button, Screen, StaffMail, in_rows
from bot.records.case import Case
from bot.records.events import Postponed
from bot.records.offer import Offer
from bot.records.times import start_of
from locales.translator import Translator, translator
from storage import delivery_marks, inquiries, offers

_OFFICE_HOURS = range(8, 18)
_SATURDAY = 5
_MOST_NAMED = 10


async def remind(tx: Transaction) -> None:
    """Remind staff during office hours: of each case once, until something happens to it."""
    for network in tx.networks:
        if _is_working_day(tx.today) and await can_remind_now(tx, network):
            await _remind(tx, network)


async def can_remind_now(tx: Transaction, network: str) -> bool:
    """Whether it is daytime, and the network has a chat or a mailbox."""
    has_staff = await to_staff.chats(tx, network) or tx.settings.mail_address(network)
    return tx.now.hour in _OFFICE_HOURS and bool(has_staff)


async def remind_of_postponed(tx: Transaction, case: Case) -> None:
    """Tell staff that the day has come until which the case was put aside."""
    postponements = [entry.event for entry in case.history if isinstance(entry.event, Postponed)]
    postponed = postponements[-1]

    def text(tr: Translator) -> str:
        return lines(
            bold("⏰ " + tr("Reminder")),
            tr(
                "{reference} was put aside until {date}.",
                reference=case.reference,
                date=postponed.until,
            ),
            ", ".join(part for part in (case.name, case.address) if part),
            history_text.reason(tr, postponed.reason) if postponed.reason else "",
        )

    await cards.refresh(tx, case)
    button = Button(label=case.reference, action=ShowCard(case.id))
    for chat, tr in await to_staff.chats(tx, case.network):
        # As a list, the message is on record, and is blanked when the personal data is deleted.
        reminder = Screen(text=text(tr), buttons=[[button]], role="list", lists=[case.id])
        await tx.send(chat, reminder, case.id)
    if not await to_staff.chat_is_reachable(tx, case.network):
        mail = StaffMail(warning=as_plain(text(translator(tx.settings.language))))
        await to_staff.mail(tx, case.network, mail, case.id)
    await delivery_marks.set_reminded(tx.db, case.id, tx.timestamp)


async def show_expired_offers(tx: Transaction) -> None:
    """Bring up to date the cards whose offer has expired, since no event does that."""
    for network in tx.networks:
        for case_id in await offers.newly_expired(tx.db, network, tx.today.isoformat()):
            row = await inquiries.by_id(tx.db, case_id)
            assert row
            await cards.refresh(tx, row, bulk=True)
            await delivery_marks.set_expiry_shown(tx.db, case_id)


def _is_working_day(day: date) -> bool:
    return day.weekday() < _SATURDAY


def _working_days_before(day: date, count: int) -> date:
    while count:
        day -= timedelta(days=1)
        if _is_working_day(day):
            count -= 1
    return day


async def _untouched(tx: Transaction, network: str) -> dict[int, str]:
    """The references of the cases that have been left lying, by their ids."""
    if not tx.settings.remind_days:
        return {}
    last_day = _working_days_before(tx.today, tx.settings.remind_days)
    return dict(await inquiries.untouched(tx.db, network, start_of(last_day + timedelta(days=1))))


async def _expiring(tx: Transaction, network: str) -> dict[int, Offer]:
    """The offers that expire soon, by the ids of their cases. Those sent today are left out."""
    if not tx.settings.remind_offer_days:
        return {}
    last_day = tx.today + timedelta(days=tx.settings.remind_offer_days)
    due = await offers.expiring(tx.db, network, tx.today.isoformat(), last_day.isoformat())
    return {
        sent.inquiry_id: issued_offer(sent).offer
        for sent in due
        if sent.sent_at < start_of(tx.today)
    }


def _text(tr: Translator, days: int, untouched: dict[int, str], expiring: dict[int, Offer]) -> str:
    references = list(untouched.values())[:_MOST_NAMED]
    if len(untouched) > _MOST_NAMED:
        references.append(tr("and {n} more: /offen", n=len(untouched) - _MOST_NAMED))
    ends = [f"{offer.name_of()}: {tr.day(offer.valid_until)}" for offer in expiring.values()]
    return paragraphs(
        bold("⏰ " + tr("Reminder")),
        section(tr("Untouched for {n} working days or more", n=days), references),
        section(tr("Offers that expire soon"), ends),
    )


def _buttons(untouched: dict[int, str], expiring: dict[int, Offer]) -> list[Button]:
    named = dict(list(untouched.items())[:_MOST_NAMED])
    for case_id, offer in list(expiring.items())[:_MOST_NAMED]:
        named[case_id] = offer.reference
    return [
        Button(label=reference, action=ShowCard(case_id)) for case_id, reference in named.items()
    ]


async def _remind(tx: Transaction, network: str) -> None:
    chats = await to_staff.chats(tx, network)
    untouched = await _untouched(tx, network)
    expiring = await _expiring(tx, network)
    if not (untouched or expiring):
        return
    days = tx.settings.remind_days
    buttons = in_rows(_buttons(untouched, expiring), 2)
    for chat, tr in chats:
        await tx.send(chat, Screen(text=_text(tr, days, untouched, expiring), buttons=buttons))
    if not chats:
        text = _text(translator(tx.settings.language), days, untouched, expiring)
        await to_staff.mail(tx, network, StaffMail(warning=as_plain(text)))
    for case_id in (*untouched, *expiring):
        await delivery_marks.set_reminded(tx.db, case_id, tx.timestamp)
    for case_id in expiring:
        await delivery_marks.set_offers_reminded(tx.db, case_id)
