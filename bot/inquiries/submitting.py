"""A filled form becomes an inquiry, and goes to the staff."""

import logging

from bot.app import Transaction
from bot.chat.addresses import Address, is_terminal
from bot.chat.markup import lines
from bot.chat.messages import Mail
from bot.dialogue.contact_questions import split_contact
from bot.dialogue.forms import FilledForm
from bot.documents import privacy
from bot.inquiries.cards import announce
from bot.inquiries.matching import address_key, search_text
from bot.records.stored import write_attachments, write_estimate
from storage import files, inquiries, inquiry_changes
from storage.inquiries import Inquiry
from tariffs.problems import Problem

log = logging.getLogger(__name__)

INQUIRIES_PER_DAY = 50


async def submit(tx: Transaction, chat: Address, filled: FilledForm) -> Inquiry:
    answers, spec, profile = filled.answers, filled.answers.tariff.spec, filled.profile
    recent = await inquiries.count_since(tx.db, chat, tx.timestamp - 86_400)
    if recent >= INQUIRIES_PER_DAY and not is_terminal(chat):
        raise Problem(
            "I can take {limit} inquiries a day from one chat. This one is kept: please send "
            "it tomorrow.",
            limit=INQUIRIES_PER_DAY,
        )
    reference = await inquiry_changes.next_reference(tx.db, spec.prefix, tx.today.year)
    email, phone, note = split_contact(answers["contact"])
    columns = {
        "reference": reference,
        "network": spec.network,
        "chat": chat,
        "language": filled.tr.language,
        "name": answers["name"],
        "address": answers["address"],
        "email": email,
        "phone": phone,
        "remark": lines(
            note and filled.tr("About the contact: {note}", note=note), answers.get("remark")
        ),
        "attachments": write_attachments(filled.form.files),
        "answers": profile.model_dump_json(exclude_defaults=True),
        "kw": profile.kw and f"{profile.kw:f}",
        "consent_version": privacy.VERSION,
        "search": search_text(reference, answers["name"], answers["address"]),
        "address_key": address_key(answers["address"], spec.name),
    }
    estimate = write_estimate(filled.estimate) if filled.estimate else None
    inquiry_id = await inquiry_changes.add(tx.db, columns, estimate, tx.timestamp)
    for file in filled.form.files:
        await files.assign(tx.db, file.local_id, inquiry_id)
    inquiry = await inquiries.by_id(tx.db, inquiry_id)
    assert inquiry
    await announce(tx, inquiry)
    mailed = await tx.mail(inquiry.network, Mail(), inquiry.id)
    if not (mailed or await tx.staff_of(inquiry.network)):
        log.warning("An inquiry for %s waits: it has no staff chat or e-mail", inquiry.network)
    return inquiry
