"""The last steps of every command: the event goes into the history, and people are told."""

from bot.app import Transaction
from bot.cases import loading
from bot.cases.history_rows import row_of
from bot.delivery import routing
from bot.records import statuses
from bot.records.actor import Actor, Clerk
from bot.records.case import Case
from bot.records.events import Closed, Event, HistoryEntry, StatusChanged, StatusEvent
from bot.records.outcome import Outcome
from storage import inquiry_changes


def _clerks_name(actor: Actor) -> str:
    return actor.name if isinstance(actor, Clerk) else ""


async def record(
    tx: Transaction, actor: Actor, case_id: int, event: Event, origin: str | None = None
) -> HistoryEntry:
    """Add the event to the history, and give the case the status that the event names."""
    clerk = _clerks_name(actor)
    if isinstance(event, StatusEvent):
        status = event.status if isinstance(event, StatusChanged) else "withdrawn"
        await inquiry_changes.set_status(
            tx.db,
            case_id,
            status,
            is_open=status in statuses.OPEN,
            closed_by_staff=isinstance(event, Closed),
            clerk=clerk,
            now=tx.timestamp,
        )
    row = row_of(event, tx.timestamp, clerk, origin)
    entry_id = await inquiry_changes.record(tx.db, case_id, row)
    return HistoryEntry(entry_id, tx.timestamp, clerk, event)


async def changed_case(tx: Transaction, case_id: int) -> Case:
    case = await loading.by_id(tx.db, case_id)
    assert case, "A case cannot vanish within the transaction that changes it."
    return case


async def record_and_deliver(
    tx: Transaction, actor: Actor, case_id: int, event: Event, origin: str | None = None
) -> Outcome:
    """Record a command's main event, and deliver it."""
    entry = await record(tx, actor, case_id, event, origin)
    return await routing.deliver(tx, await changed_case(tx, case_id), entry)
