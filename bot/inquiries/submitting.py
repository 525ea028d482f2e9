"""A filled form becomes an inquiry, and goes to the staff."""

import logging
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bot.app import Transaction
from bot.delivery import to_staff
from bot.delivery.cards import announce
from bot.dialogue.answers import place_of
from bot.dialogue.forms import FilledForm
from bot.dialogue.questions import customer as customer_questions
from bot.dialogue.questions.contact import split_contact
from bot.documents import privacy
from bot.inquiries.matching import keys, place_columns
from bot.messaging.addresses import Address, address, is_terminal, is_web
from bot.messaging.markup import lines
from bot.messaging.messages import Mail
from bot.records.attachment import Attachment
from bot.records.place import Place
from bot.records.profile import Profile
from bot.records.stored import profile_columns, write_attachments, write_estimate
from locales.translator import Translator, translator
from storage import files, inquiries, inquiry_changes
from storage.inquiries import Inquiry
from tariffs.problems import Problem
from tariffs.result import Estimate

log = logging.getLogger(__name__)

INQUIRIES_PER_DAY = 50


@dataclass(frozen=True)
class Person:
    name: str
    address: str = ""
    contact: str = ""
    """As the form's question stores it."""
    remark: str = ""
    place: Place | None = None


async def submit(tx: Transaction, chat: Address, filled: FilledForm) -> Inquiry:
    answers, form = filled.answers, filled.form
    recent = await inquiries.count_since(tx.db, chat, tx.timestamp - 86_400)
    if recent >= INQUIRIES_PER_DAY and not is_terminal(chat):
        raise Problem(
            "I can take {limit} inquiries a day from one chat. This one is kept: please send "
            "it tomorrow.",
            limit=INQUIRIES_PER_DAY,
        )
    person = person_of(filled)
    if form.goal == "inquiry":
        return await _file(
            tx,
            chat,
            filled.tr,
            answers["network"],
            person,
            filled.profile,
            filled.estimate,
            form.files,
        )
    matter = customer_questions.matter(answers, translator(tx.settings.language))
    person = replace(person, remark=lines(matter, person.remark))
    return await _file(tx, chat, filled.tr, answers["network"], person, form.goal, None, form.files)


def person_of(filled: FilledForm) -> Person:
    name, where, contact, remark = (
        filled.answers.get(key, "") for key in ("name", "address", "contact", "remark")
    )
    return Person(name, where, contact, remark, place_of(filled.answers))


async def enter(
    tx: Transaction, network: str, person: Person, profile: Profile, clerk: str
) -> Inquiry:
    """One that came by phone or letter."""
    house, tr = profile.building(), translator(tx.settings.language)
    estimate = tx.catalogue.estimate(network, house, tx.today) if house else None
    chat = address("none", secrets.token_hex(8))
    return await _file(tx, chat, tr, network, person, profile, estimate, entered_by=clerk)


async def _file(
    tx: Transaction,
    chat: Address,
    tr: Translator,
    network: str,
    person: Person,
    about: Profile | str,
    estimate: Estimate | None,
    attachments: Sequence[Attachment] = (),
    *,
    entered_by: str = "",
) -> Inquiry:
    """`about` is the building, or the kind of a request. Those are numbered apart."""
    spec = tx.catalogue.tariff(network, tx.today).spec
    series, letter = f"{spec.prefix}-{tx.today.year}", "A" * isinstance(about, str)
    reference = f"{series}-{letter}{await inquiry_changes.next_number(tx.db, series + letter):04d}"
    email, phone, note = split_contact(person.contact)
    columns: dict[str, object] = {
        "reference": reference,
        "network": spec.network,
        "chat": chat,
        "language": tr.language,
        "name": person.name,
        "address": person.address,
        "email": email,
        "phone": phone,
        "remark": lines(note and tr("About the contact: {note}", note=note), person.remark),
        "attachments": write_attachments(list(attachments)),
        "consent_version": "" if entered_by else "web-" * is_web(chat) + privacy.VERSION,
        **place_columns(person.place, person.address, spec.name),
        **keys(reference, person.name, person.address, spec.name),
        **({"kind": about, "answers": "{}"} if isinstance(about, str) else profile_columns(about)),
    }
    written = write_estimate(estimate) if estimate else None
    inquiry_id = await inquiry_changes.add(tx.db, columns, written, tx.timestamp, entered_by)
    for file in attachments:
        await files.assign(tx.db, file.local_id, inquiry_id)
    inquiry = await inquiries.by_id(tx.db, inquiry_id)
    assert inquiry
    await announce(tx, inquiry)
    mailed = await to_staff.mail(tx, inquiry.network, Mail(), inquiry.id)
    if not (mailed or await to_staff.chats(tx, inquiry.network)):
        log.warning("An inquiry for %s waits: it has no staff chat or e-mail", inquiry.network)
    return inquiry
