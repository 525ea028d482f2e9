"""/zahlen: the inquiries by status, and the steps at which owners leave their forms."""

from collections import defaultdict
from decimal import Decimal

from bot.chat.staff.staff_turn import StaffTurn
from bot.messaging.markup import paragraphs, section
from bot.records import statuses
from bot.records.profile import FIELDS
from locales.translator import Translator, translatable
from storage import chats, inquiries


def _steps() -> dict[str, list[str]]:
    """Return the ids of the form's questions and pages, by the step that they are counted under."""
    steps: dict[str, list[str]] = defaultdict(list)
    for field in FIELDS:
        if not field.is_optional:  # a form cannot get stuck at an optional question
            step = field.drop_out_step or field.label
            steps[step] += [field.question_id, *field.side_question_ids]
    return steps | {
        translatable("Estimate"): ["estimate"],
        translatable("Name"): ["name"],
        translatable("Address"): ["address", "place", "proposal"],
        translatable("E-mail or phone"): ["contact"],
        translatable("Summary"): ["summary"],
    }


async def figures(turn: StaffTurn, argument: str) -> None:
    tr = turn.tr
    text = paragraphs(
        section(tr("Inquiries, with the load asked for"), await _by_status(turn)),
        section(tr("Forms not sent, by where they stopped"), await _by_step(turn)),
    )
    await turn.reply(text)


def _tally(tr: Translator, label: str, count: int, kw: float) -> str:
    return f"{label}: {tr.write(count)} ({tr.quantity(Decimal(str(kw)), 'kW', places=1)})"


async def _by_status(turn: StaffTurn) -> list[str]:
    tr = turn.tr
    found = await inquiries.by_status(turn.tx.db, turn.networks)
    rows = [
        _tally(tr, tr(name), *found[status])
        for status, name in statuses.NAMES.items()
        if status in found
    ]
    total_count = sum(count for count, _ in found.values())
    total_kw = sum(kw for _, kw in found.values())
    return [*rows, _tally(tr, tr("In all"), total_count, total_kw)]


async def _by_step(turn: StaffTurn) -> list[str]:
    tr = turn.tr
    unfinished = await chats.unfinished(turn.tx.db, turn.networks)
    counts = {tr(step): sum(unfinished[id_] for id_ in ids) for step, ids in _steps().items()}
    counts[tr("Other questions")] = unfinished.total() - sum(counts.values())
    return [f"{name}: {tr.write(count)}" for name, count in counts.items() if count]
