"""/zahlen: the inquiries by status, the offers, and the steps at which owners leave their forms."""

from collections import defaultdict
from decimal import Decimal

from bot.cases import loading
from bot.chat.staff.staff_turn import StaffTurn
from bot.messaging.markup import paragraphs, section
from bot.records import statuses
from bot.records.issued_offer import STATES, Fate
from bot.records.profile import FIELDS
from locales.translator import Translator, translatable
from storage import chats, inquiries, offers
from storage.offers import OfferFigures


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
        section(
            tr("The newest offer of each inquiry, with its load and its one-time costs with VAT"),
            await _offers(turn),
        ),
        section(tr("Forms not sent, by where they stopped"), await _by_step(turn)),
    )
    await turn.reply(text)


def _tally(tr: Translator, label: str, count: int, kw: float) -> str:
    return f"{label}: {tr.write(count)} ({tr.quantity(Decimal(str(kw)), 'kW', places=1)})"


async def _by_status(turn: StaffTurn) -> list[str]:
    tr = turn.tr
    found = await inquiries.by_status(turn.tx.db, turn.networks)
    rows = [
        _tally(tr, tr.write(statuses.named(status, closed_by_staff=closed)), *found[status, closed])
        for status in statuses.NAMES
        for closed in (False, True)
        if (status, closed) in found
    ]
    total_count = sum(count for count, _ in found.values())
    total_kw = sum(kw for _, kw in found.values())
    return [*rows, _tally(tr, tr("In all"), total_count, total_kw)]


def _offer_tally(tr: Translator, label: str, found: list[OfferFigures]) -> str:
    kw = tr.quantity(sum((offer.kw for offer in found), Decimal(0)), "kW", places=1)
    francs = tr.money(sum((offer.one_time for offer in found), Decimal(0)))
    return f"{label}: {tr.write(len(found))} ({kw}, {francs})"


async def _offers(turn: StaffTurn) -> list[str]:
    """An accepted offer that has ended since does not count as accepted."""
    tr = turn.tr
    found = await offers.newest_figures(turn.tx.db, turn.networks)
    if not found:
        return []
    by_fate: dict[Fate, list[OfferFigures]] = {"accepted": []}
    for offer in found:
        by_fate.setdefault(loading.offer_fate(offer.marks, turn.tx.today), []).append(offer)
    parts = [
        _offer_tally(tr, tr("of these, {state}", state=tr(name)), by_fate[fate])
        for fate, name in STATES.items()
        if fate in by_fate
    ]
    return [_offer_tally(tr, tr("offered"), found), *parts]


async def _by_step(turn: StaffTurn) -> list[str]:
    tr = turn.tr
    unfinished = await chats.unfinished(turn.tx.db, turn.networks)
    counts = {tr(step): sum(unfinished[id_] for id_ in ids) for step, ids in _steps().items()}
    counts[tr("Other questions")] = unfinished.total() - sum(counts.values())
    return [f"{name}: {tr.write(count)}" for name, count in counts.items() if count]
