"""Asking each staff chat to confirm the prices: at the start, and again after a year."""

from datetime import timedelta

from bot.app import Transaction
from bot.documents import index_text
from bot.documents.revision_text import confirmation_due
from bot.messaging.markup import lines
from locales.translator import translator
from storage import meta, staff
from storage.staff import Binding

_SECONDS_BETWEEN_REQUESTS = timedelta(days=365).total_seconds()


async def ask_all(tx: Transaction) -> None:
    for binding in await staff.chats(tx.db):
        if request := await request_for(tx, binding):
            await tx.send(binding.recipient, request)


async def request_for(tx: Transaction, binding: Binding) -> str:
    """The request that the caller is to send to this chat now.

    It is empty if none is due, or if the chat has had the same one within a year.
    """
    if binding.network not in tx.catalogue.networks:
        return ""
    request = confirmation_due(tx.catalogue, binding.network, tx.today)
    if request is None or not await _record_request(tx, binding):
        return ""
    tr = translator(binding.language)
    how_here = tr("Or do it here: /neuerpreis") if binding.may_price else ""
    missing = index_text.still_missing(tr, tx.catalogue.tariff(binding.network, tx.today))
    return lines(tr.write(request), how_here, missing)


async def _record_request(tx: Transaction, binding: Binding) -> bool:
    """Note that the chat is asked now. Returns False if it is too early to ask the same again.

    A new version of the tariff, or a confirmation in between, makes it another request.
    """
    key = f"asked_to_confirm:{binding.network}:{binding.bound_at}"
    version = tx.catalogue.tariff(binding.network, tx.today).spec.valid_from
    subject = f"{version} {tx.catalogue.last_confirmed(binding.network)}"
    last_subject, _, last_asked = (await meta.get(tx.db, key) or "").partition("@")
    if last_subject == subject and tx.timestamp - float(last_asked) < _SECONDS_BETWEEN_REQUESTS:
        return False
    await meta.put(tx.db, key, f"{subject}@{tx.timestamp}")
    return True
