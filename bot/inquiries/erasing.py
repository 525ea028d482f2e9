"""Deleting personal data, on request and by age."""

from collections.abc import Sequence

from bot.app import Transaction
from bot.cases import loading
from bot.delivery import routing
from bot.delivery.retracting import retract
from bot.dialogue.state import read_conversation
from bot.inquiries import rules
from bot.inquiries.recording import changed_case, record
from bot.inquiries.rules import Action
from bot.records.actor import Clerk, Owner
from bot.records.case import Case
from bot.records.events import Erased, HistoryEntry, Withdrawn
from bot.records.outcome import Outcome
from bot.records.profile import PERSONAL_KEYS
from storage import chats, erasure, files, inquiries, scrubbing
from tariffs.periods import add_months

_EXPIRY_BATCH = 200
_DAY_SECONDS = 86_400
_NOBODY = Clerk(name="")
"""An erased case names nobody, not even the clerk who has erased it."""


async def erase_owner(
    tx: Transaction, owner: Owner, cases_to_report: Sequence[Case] | None = None
) -> None:
    """Delete all that is stored about an owner, with their cases.

    Staff are told of each case, unless `cases_to_report` names only some, as after a restore.
    """
    await erasure.drop_unsent(tx.db, owner.chat)
    if cases_to_report is None:
        cases_to_report = await loading.of_chat(tx.db, owner.chat)
    for case in cases_to_report:
        await retract(tx, case)
        await routing.erased_by_owner(tx, case)
    await erasure.erase_chat(tx.db, owner.chat, tx.timestamp)
    tx.erased = True


async def erase_case(tx: Transaction, clerk: Clerk, case: Case) -> Outcome:
    """Delete a case's personal data. Its figures stay, and an open case is closed."""
    rules.require(clerk, case, Action.ERASE, tx.today)
    entry = await erase_silently(tx, case)
    await routing.erased_by_clerk(tx, case, clerk.name)
    return Outcome(await changed_case(tx, case.id), entry)


async def erase_silently(tx: Transaction, case: Case) -> HistoryEntry:
    """The deletion itself. A restore repeats it, and tells nobody a second time."""
    assert case.chat
    if case.is_open:
        await record(tx, _NOBODY, case.id, Withdrawn())
    entry = await _anonymise(tx, case, bulk=False)
    stored = await chats.load(tx.db, case.chat)
    state = read_conversation(stored.state).without(case.name).stored()
    if state != stored.state:
        await chats.set_state(tx.db, case.chat, state)
    tx.erased = True
    return entry


async def _anonymise(tx: Transaction, case: Case, *, bulk: bool) -> HistoryEntry:
    await retract(tx, case, bulk=bulk)
    await erasure.anonymise(tx.db, case.id, PERSONAL_KEYS)
    return await record(tx, _NOBODY, case.id, Erased())


async def expire_inquiries(tx: Transaction) -> bool:
    """Erase one batch of the cases that were closed long enough ago. False if there was none."""
    cutoff = add_months(tx.today, -tx.settings.keep_inquiries_months)
    before = tx.now.replace(cutoff.year, cutoff.month, cutoff.day).timestamp()
    references: dict[str, list[str]] = {}
    for row in await inquiries.closed_before(tx.db, before, _EXPIRY_BATCH):
        await _anonymise(tx, await loading.from_row(tx.db, row), bulk=True)
        references.setdefault(row.network, []).append(row.reference)
    for network, erased in references.items():
        await routing.erased_by_age(tx, network, erased)
    return bool(references)


async def expire_forms(tx: Transaction) -> None:
    """Empty the forms that have been left lying, and delete the files that no form has."""
    db = tx.db
    idle_since = tx.timestamp - tx.settings.keep_forms_days * _DAY_SECONDS
    await erasure.expire(db, tx.timestamp, idle_since)
    for chat, state in await chats.idle_with_input(db, idle_since):
        await chats.set_emptied(db, chat, read_conversation(state).emptied().stored())
        await scrubbing.ask_for_scrubbing(db)
    for file_id, chat in await files.unassigned(db):
        stored = await chats.load(db, chat)
        forms = read_conversation(stored.state).forms
        if all(file.local_id != file_id for form in forms for file in form.files):
            await files.remove(db, file_id)
            await scrubbing.ask_for_scrubbing(db)
