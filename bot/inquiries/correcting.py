"""Staff correct an inquiry. It is priced again, and what the owner first saw is kept."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from bot.app import Transaction
from bot.delivery import cards, private_pages, to_staff
from bot.documents import description, headline
from bot.inquiries import correspondence, matching
from bot.inquiries.moving import checked_reason
from bot.messaging.actions import Command
from bot.messaging.markup import lines
from bot.messaging.messages import Button, Pdf, Screen, Section
from bot.records.offer import offer_of, state_of
from bot.records.stored import (
    estimate_of,
    filed_on,
    place_of,
    profile_columns,
    profile_of,
    write_estimate,
)
from locales.translator import Translator, translator
from storage import inquiry_changes, offers
from storage.inquiries import Inquiry
from tariffs.problems import Phrase, Problem

_CONTACT = ("name", "address", "email", "phone")


def require_connection(inquiry: Inquiry) -> None:
    if inquiry.chat is None:
        raise Problem("The personal data has been deleted.")
    if inquiry.is_request:
        raise Problem("That works only for a connection inquiry.")


def corrected(tx: Transaction, inquiry: Inquiry, changes: Mapping[str, Any]) -> Inquiry:
    """As it would be. `changes` has fields of its profile, and of its contact."""
    require_connection(inquiry)
    inquiry, profile = (
        replace(inquiry, **{k: changes[k] for k in _CONTACT if k in changes}),
        profile_of(inquiry),
    )
    figures = {k: v for k, v in changes.items() if k not in _CONTACT and v != getattr(profile, k)}
    if not figures:
        return inquiry
    origin = {"load_source": "stated", "floor": None} if "kw" in figures else {}
    marked = {"corrected": sorted({*profile.corrected, *figures})}
    profile = profile.model_copy(update=figures | origin | marked)
    house, estimate = profile.building(), None
    if house:
        priced = tx.catalogue.for_inquiry(inquiry.network, house, tx.today, filed_on(inquiry))
        estimate = write_estimate(priced)
    return replace(inquiry, answers=profile_columns(profile)["answers"] or "", estimate=estimate)


def differences(tr: Translator, old: Inquiry, new: Inquiry) -> list[str]:
    def rows(inquiry: Inquiry) -> dict[str, str]:
        profile = profile_of(inquiry)
        return {
            tr("Name"): inquiry.name,
            tr("Address"): inquiry.address,
            tr("E-mail"): inquiry.email,
            tr("Phone"): inquiry.phone,
            **dict(description.rows(tr, profile, estimate_of(inquiry))),
            tr("Load"): description.load(tr, profile),
        }

    before, after = rows(old), rows(new)
    return [
        f"{label}: {before.get(label) or '–'} → {after.get(label) or '–'}"
        for label in before | after
        if before.get(label) != after.get(label)
    ]


def notice(tr: Translator, old: Inquiry, new: Inquiry, reason: str) -> Screen:
    """What the owner reads."""
    sections = [
        Section(items=differences(tr, old, new), text=tr("Reason: {reason}", reason=reason))
    ]
    if new.estimate != old.estimate and (estimate := estimate_of(new)):
        sections.append(headline.totals(tr, estimate))
    return Screen(text=tr("The operator has corrected your inquiry."), sections=sections)


async def correct(
    tx: Transaction, inquiry: Inquiry, changes: Mapping[str, Any], reason: str, clerk: str
) -> Phrase:
    new, reason = corrected(tx, inquiry, changes), checked_reason(reason)
    if new == inquiry:
        raise Problem("That changes nothing.")
    contact = {name: getattr(new, name) for name in _CONTACT}
    place = tx.catalogue.name(new.network)
    columns = contact | matching.keys(new.reference, new.name, new.address, place)
    columns |= matching.place_columns(place_of(new), new.address, place)
    columns |= profile_columns(profile_of(new))
    await inquiry_changes.correct(tx.db, new.id, columns, new.estimate)
    if new.email != inquiry.email:
        await private_pages.change_email(tx, new.chat, new.email)
    tr = translator(tx.settings.language)
    listed = "; ".join(differences(tr, inquiry, new))
    text = lines(tr("corrected: {changes}.", changes=listed), tr("Reason: {reason}", reason=reason))
    await correspondence.record_event(tx, new, clerk, text)
    await cards.refresh(tx, new)
    for to, staffs in await to_staff.chats(tx, new.network) if new.estimate else ():
        await tx.send(to, Pdf(language=staffs.language), new.id)
    tr = await correspondence.owners_language(tx, new)
    buttons = [Button(label=tr("Answer"), action=Command("antworten", new.reference, new.id))]
    if new.estimate:
        buttons.append(Button(label="📄 PDF", action=Command("pdf", new.reference, new.id)))
    screen = notice(tr, inquiry, new, reason).model_copy(update={"buttons": [buttons]})
    sent, done = await offers.current(tx.db, new.id), Phrase("Corrected.")
    if (
        sent
        and state_of(sent, tx.today) in ("open", "accepted")
        and offer_of(sent).is_overtaken(new)
    ):
        done = Phrase("Corrected. The offer that was sent still has the old figures.")
        stale = Section(text=tr("The offer that was sent still has the old figures."))
        screen = screen.model_copy(update={"sections": [*screen.sections, stale]})
    await correspondence.tell_owner(tx, new, screen)
    return await correspondence.outcome(tx, new, done)
