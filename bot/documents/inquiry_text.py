"""An inquiry as staff read it: on the card, in the e-mail and on the command line."""

from datetime import date

from bot.chat.markup import as_plain, bold, clipped, lines, paragraphs, section
from bot.chat.messages import Section
from bot.documents import description, headline, wording
from bot.records import statuses
from bot.records.profile import Profile
from bot.records.stored import attachments_of, estimate_of, profile_of, swiss_time
from locales.translator import Translator
from storage import chats, inquiries
from storage.database import Connection
from storage.inquiries import Entry, Inquiry
from tariffs.catalogue import Catalogue
from tariffs.result import Estimate

_CARD_ENTRIES = 5
_CARD_ENTRY_LENGTH = 160


def current_estimate(catalogue: Catalogue, inquiry: Inquiry, today: date) -> Estimate | None:
    """The stored amounts. While it is open, what is said beside them follows the tariff."""
    estimate = estimate_of(inquiry)
    return catalogue.as_it_stands(estimate, today) if estimate and inquiry.open else estimate


def _checks(tr: Translator, profile: Profile, estimate: Estimate | None) -> list[str]:
    found = wording.remarks(tr, estimate, "check") if estimate else []
    if profile.kw is None:
        found.insert(0, tr("The load is missing."))
    elif profile.load_is_estimated:
        found.insert(0, tr("The load is only an estimate."))
    return found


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
    profile, estimate = profile_of(inquiry), current_estimate(catalogue, inquiry, today)
    status = tr("Status: {status}", status=tr(statuses.NAMES[inquiry.status]))
    rows = description.rows(tr, profile, estimate)
    if files := attachments_of(inquiry):
        rows.append((tr("Attachments"), str(len(files))))
    prices = tr("No estimate.")
    if estimate:
        shown_on = tr("as shown to the owner on {date}", date=estimate.date)
        prices = lines(
            str(Section(rows=wording.totals(tr, estimate), totals=True)),
            f"{headline.vat(tr, estimate)}, {shown_on}",
            *headline.caveats(tr, estimate, today),
            wording.price_level(tr, estimate.price_level, estimate.revised, estimate.confirmed),
        )
    warnings = []
    if twins := await inquiries.at_same_address(db, inquiry.id):
        warnings.append(tr("Same address as: {references}", references=", ".join(twins)))
    if await chats.is_blocked(db, inquiry.chat):
        warnings.append(tr("The owner has blocked the bot. Please use e-mail or phone."))
    history = [e for e in await inquiries.history(db, inquiry.id) if with_notes or e.kind != "note"]
    shown = history[-_CARD_ENTRIES:] if brief else history
    entries = [_entry(tr, entry, brief) for entry in shown]
    return paragraphs(
        lines(
            bold(f"📋 {inquiry.reference} · {catalogue.name(inquiry.network)}"),
            wording.cited(status, inquiry.clerk),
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
        lines(*(f"{label}: {value}" for label, value in rows)),
        prices,
        section(tr("Still open"), wording.open_items(tr, estimate) if estimate else []),
        section(tr("To check"), _checks(tr, profile, estimate)),
        lines(bold(tr("Remark")), inquiry.remark) if inquiry.remark else "",
        section(tr("History"), entries),
    )
