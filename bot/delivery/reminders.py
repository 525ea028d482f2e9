"""One short reminder of what lies untouched, and of offers that are about to expire."""

from datetime import date, timedelta

from bot.app import Transaction
from bot.delivery import to_staff
from bot.messaging.actions import ShowCard
from bot.messaging.markup import as_plain, bold, paragraphs, section
from bot.messaging.messages import Button, Mail, Screen, in_rows
from bot.records.offer import offer_of
from bot.records.stored import start_of
from locales.translator import Translator, translator
from storage import inquiries, inquiry_changes, offers

_OFFICE_HOURS = range(8, 18)
_MOST_NAMED = 10


def _working_days_before(day: date, count: int) -> date:
    while count:
        day -= timedelta(days=1)
        count -= day.weekday() < 5
    return day


async def remind(tx: Transaction) -> None:
    """Of each only once, until something happens to it."""
    if tx.today.weekday() < 5 and tx.now.hour in _OFFICE_HOURS:
        for network in tx.networks:
            await _remind(tx, network)


async def _remind(tx: Transaction, network: str) -> None:
    settings, chats = tx.settings, await to_staff.chats(tx, network)
    if not (chats or settings.mail_address(network)):
        return
    idle, expiring = [], []
    if days := settings.remind_days:
        since = start_of(_working_days_before(tx.today, days) + timedelta(days=1))
        idle = await inquiries.untouched(tx.db, network, since)
    if settings.remind_offer_days:
        last = tx.today + timedelta(days=settings.remind_offer_days)
        due = await offers.expiring(tx.db, network, tx.today.isoformat(), last.isoformat())
        expiring = [(s.inquiry_id, offer_of(s)) for s in due if s.sent_at < start_of(tx.today)]

    def text(tr: Translator) -> str:
        references = [reference for _, reference in idle[:_MOST_NAMED]]
        if more := len(idle[_MOST_NAMED:]):
            references.append(tr("and {n} more: /offen", n=more))
        ends = [f"{offer.name_of()}: {tr.day(offer.valid_until)}" for _, offer in expiring]
        return paragraphs(
            bold("⏰ " + tr("Reminder")),
            section(tr("Untouched for {n} working days or more", n=days), references),
            section(tr("Offers that expire soon"), ends),
        )

    if not (idle or expiring):
        return
    named = dict(idle[:_MOST_NAMED]) | {n: offer.reference for n, offer in expiring[:_MOST_NAMED]}
    buttons = [Button(label=reference, action=ShowCard(n)) for n, reference in named.items()]
    for to, tr in chats:
        await tx.send(to, Screen(text=text(tr), buttons=in_rows(buttons, 2)))
    if not chats:
        await to_staff.mail(
            tx, network, Mail(warning=as_plain(text(translator(settings.language))))
        )
    for found, of_offer in (idle, False), (expiring, True):
        for number, _ in found:
            await inquiry_changes.set_reminded(tx.db, number, tx.timestamp, of_offer=of_offer)
