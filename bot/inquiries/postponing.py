"""Putting a case aside until a day, on which staff are reminded. Its owner does not hear of it.

The day holds whatever else happens to the case, until staff take it back or the case ends.
"""

from datetime import date

from bot.app import Transaction
from bot.cases import loading
from bot.delivery import reminders
from bot.inquiries import rules
from bot.inquiries.reasons import MAX_REASON
from bot.inquiries.recording import record_and_deliver
from bot.inquiries.rules import Action
from bot.records.actor import Clerk
from bot.records.case import Case
from bot.records.events import Postponed, Resumed
from bot.records.outcome import Outcome
from storage import inquiries, inquiry_changes
from tariffs.periods import add_years
from tariffs.problems import Problem, check_length

_MOST_YEARS = 5


def checked_day(day: date, today: date) -> date:
    if not today < day <= add_years(today, _MOST_YEARS):
        raise Problem(
            "An inquiry can be put aside until a day after today, for {n} years at most.",
            n=_MOST_YEARS,
        )
    return day


def checked_remark(reason: str) -> str:
    """The reason is internal, and may be left out."""
    reason = reason.strip()
    check_length(reason, MAX_REASON)
    return reason


def plan(clerk: Clerk, case: Case, until: date, reason: str, today: date) -> Postponed:
    """Check that the case can be put aside and return the event, without doing it."""
    rules.require(clerk, case, Action.POSTPONE, today)
    return Postponed(until=checked_day(until, today), reason=checked_remark(reason))


async def postpone(tx: Transaction, clerk: Clerk, case: Case, until: date, reason: str) -> Outcome:
    """Put the case aside. The day takes the place of an earlier one."""
    event = plan(clerk, case, until, reason, tx.today)
    await inquiry_changes.set_postponed(tx.db, case.id, until.isoformat())
    return await record_and_deliver(tx, clerk, case.id, event)


async def resume(tx: Transaction, clerk: Clerk, case: Case) -> Outcome:
    rules.require(clerk, case, Action.RESUME, tx.today)
    await inquiry_changes.set_postponed(tx.db, case.id, None)
    return await record_and_deliver(tx, clerk, case.id, Resumed())


async def resume_due(tx: Transaction) -> None:
    """Bring back the cases whose day has come. One stays aside until staff can be reminded."""
    for row in await inquiries.postponed_until(tx.db, tx.today.isoformat()):
        if await reminders.can_remind_now(tx, row.network):
            case = await loading.from_row(tx.db, row)
            await inquiry_changes.set_postponed(tx.db, case.id, None)
            await reminders.remind_of_postponed(tx, case)
