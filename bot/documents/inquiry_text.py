"""An inquiry as staff read it: on the card, in the e-mail and on the command line."""

from datetime import date

from bot.documents import description, headline, offer_text, place_text, wording
from bot.messaging.addresses import is_offline, is_web
from bot.messaging.markup import as_plain, bold, clipped, lines, paragraphs, section
from bot.messaging.messages import Section
from bot.records import statuses
from bot.records.offer import offer_of
from bot.records.profile import Profile
from bot.records.stored import (
    as_first_seen,
    attachments_of,
    estimate_of,
    filed_on,
    place_of,
    profile_of,
    swiss_time,
)
from locales.translator import Translator
from storage import chats, inquiries, offers, pages
from storage.database import Connection
from storage.inquiries import Entry, Inquiry
from storage.offers import SentOffer
from tariffs.catalogue import Catalogue
from tariffs.result import Estimate

_CARD_ENTRIES = 5
_CARD_ENTRY_LENGTH = 160


def current_estimate(catalogue: Catalogue, inquiry: Inquiry, today: date) -> Estimate | None:
    """The stored amounts. While it is open, what is said beside them follows the tariff."""
    estimate = estimate_of(inquiry)
    if estimate and inquiry.open:
        return catalogue.as_it_stands(estimate, today, min(filed_on(inquiry), estimate.date))
    return estimate


def _checks(tr: Translator, profile: Profile, estimate: Estimate | None) -> list[str]:
    found = wording.remarks(tr, estimate, "check") if estimate else []
    if profile.kw is None:
        found.insert(0, tr("The load is missing."))
    elif profile.load_is_estimated:
        found.insert(0, tr("The load is only an estimate."))
    return [tr(place_text.OUTSIDE)] * profile.outside_area + found


def _entry(tr: Translator, entry: Entry, brief: bool) -> str:
    text = (
        clipped(" ".join(as_plain(entry.text).split()), _CARD_ENTRY_LENGTH) if brief else entry.text
    )
    if entry.kind == "status":
        text = tr(statuses.NAMES[entry.text])
    elif entry.kind == "note":
        text = tr("internal note: {text}", text=text)
    elif entry.kind == "to_owner":
        text = tr("sent to the owner: {text}", text=text)
    return f"{tr.write(swiss_time(entry.at))} {entry.actor or tr('Owner')}: {text}"


def _prices(tr: Translator, inquiry: Inquiry, estimate: Estimate | None, today: date) -> str:
    if estimate is None:
        return tr("No estimate.")
    original = as_first_seen(inquiry)
    when = tr("as shown to the owner on {date}", date=estimate.date)
    if original or not inquiry.consent_version:
        when = tr("as worked out on {date}", date=estimate.date)
    first = ""
    if original and (seen := estimate_of(original)):
        first = tr(
            "Before the correction ({figures}): one-time {once}, per year {yearly}",
            figures=description.figures(tr, profile_of(original)),
            once=wording.total(tr, seen.one_time),
            yearly=wording.total(tr, seen.yearly),
        )
    return lines(
        str(Section(rows=wording.totals(tr, estimate), totals=True)),
        f"{headline.vat(tr, estimate)}, {when}",
        *headline.caveats(tr, estimate, today),
        wording.price_level(tr, estimate.price_level, estimate.revised, estimate.confirmed),
        first,
    )


def _offer(tr: Translator, inquiry: Inquiry, sent: SentOffer | None, today: date) -> str:
    if sent is None:
        return ""
    offer = offer_of(sent)
    return lines(
        bold(offer_text.standing(tr, sent, today)),
        ", ".join(f"{label} {total}" for label, total in wording.totals(tr, offer.estimate)),
        "⚠️ " + tr("The inquiry has been corrected since this offer.")
        if offer.is_overtaken(inquiry)
        else "",
    )


async def _on_the_web(db: Connection, tr: Translator, inquiry: Inquiry) -> str:
    page, (delivered, waiting) = (
        await pages.of_chat(db, inquiry.chat),
        await pages.count_letters(db, inquiry.id),
    )
    parts = [tr("From the web site, without a confirmed e-mail.")]
    if page and page.confirmed:
        parts = [tr("From the web site. Messages go to {email}.", email=page.email)]
    parts += [tr("Delivered: {n}.", n=delivered)] * bool(delivered)
    parts += [tr("Only waiting on the owner's page: {n}.", n=waiting)] * bool(waiting)
    return "🌐 " + " ".join(parts)


async def _connection(
    db: Connection, tr: Translator, catalogue: Catalogue, inquiry: Inquiry, today: date
) -> str:
    profile, estimate = profile_of(inquiry), current_estimate(catalogue, inquiry, today)
    rows = description.rows(tr, profile, estimate)
    if files := attachments_of(inquiry):
        rows.append((tr("Attachments"), str(len(files))))
    sent = await offers.current(db, inquiry.id)
    return paragraphs(
        str(Section(rows=rows)),
        place_text.for_staff(tr, place, profile) if (place := place_of(inquiry)) else "",
        _prices(tr, inquiry, estimate, today),
        _offer(tr, inquiry, sent, today),
        section(
            tr("Still open"), wording.open_items(tr, estimate) if estimate and not sent else []
        ),
        section(tr("To check"), _checks(tr, profile, estimate)),
        lines(bold(tr("Remark")), inquiry.remark) if inquiry.remark else "",
    )


async def inquiry_text(
    db: Connection,
    tr: Translator,
    catalogue: Catalogue,
    inquiry: Inquiry,
    today: date,
    *,
    brief: bool = False,
    with_notes: bool = True,
) -> str:
    """`brief` keeps the history short enough for a card."""
    status = tr("Status: {status}", status=tr(statuses.NAMES[inquiry.status]))
    if inquiry.is_request:
        matter = lines(bold(tr(statuses.KINDS[inquiry.kind])), inquiry.remark)
    else:
        matter = await _connection(db, tr, catalogue, inquiry, today)
    warnings = []
    if twins := await inquiries.at_same_address(db, inquiry.id):
        warnings.append(tr("Same address as: {references}", references=", ".join(twins)))
    if await chats.is_blocked(db, inquiry.chat):
        warnings.append(tr("The owner has blocked the bot. Please use e-mail or phone."))
    if is_offline(inquiry.chat):
        warnings.append(tr("Entered by staff (phone or letter). The bot cannot reach this owner."))
    history = [e for e in await inquiries.history(db, inquiry.id) if with_notes or e.kind != "note"]
    shown = history[-_CARD_ENTRIES:] if brief else history
    entries = [_entry(tr, entry, brief) for entry in shown]
    return paragraphs(
        lines(
            bold(f"📋 {inquiry.reference} · {catalogue.name(inquiry.network)}"),
            wording.cited(status, inquiry.clerk),
            await _on_the_web(db, tr, inquiry) if is_web(inquiry.chat) else "",
            *(f"⚠️ {warning}" for warning in warnings),
        ),
        lines(
            bold(inquiry.name or tr("The personal data has been deleted.")),
            inquiry.address,
            inquiry.email,
            inquiry.phone,
            tr("Language: {language}", language=inquiry.language.upper())
            if inquiry.language != tr.language
            else "",
        ),
        matter,
        section(tr("History"), entries),
    )
