"""Asking each staff chat to confirm the prices: at the start, and again after a year."""

from bot.app import Transaction
from bot.documents.revision_text import confirmation_due
from bot.messaging.markup import lines
from locales.translator import translator
from storage import meta, staff
from storage.staff import Binding

_YEAR = 365 * 86_400


async def request_for(tx: Transaction, binding: Binding) -> str:
    """Empty if none is due, or if the chat has had this one within a year."""
    known = binding.network in tx.catalogue.networks
    if not (request := known and confirmation_due(tx.catalogue, binding.network, tx.today)):
        return ""
    key = f"asked_to_confirm:{binding.network}:{binding.bound_at}"
    since = tx.catalogue.tariff(binding.network, tx.today).spec.valid_from
    state = f"{since} {tx.catalogue.last_confirmed(binding.network)}"
    asked, _, at = (await meta.get(tx.db, key) or "").partition("@")
    if asked == state and tx.timestamp - float(at) < _YEAR:
        return ""
    await meta.put(tx.db, key, f"{state}@{tx.timestamp}")
    tr = translator(binding.language)
    return lines(tr.write(request), tr("Or do it here: /neuerpreis") * binding.may_price)


async def ask_all(tx: Transaction) -> None:
    for binding in await staff.chats(tx.db):
        if request := await request_for(tx, binding):
            await tx.send(binding.recipient, request)
