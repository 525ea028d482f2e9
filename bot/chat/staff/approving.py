"""Drafting an announcement in the staff's chat, and deciding on a draft there."""

from bot.chat.staff.staff_turn import StaffTurn
from bot.messaging.actions import Decide
from bot.prices import approval
from bot.prices.drafts import is_current
from locales.folding import folded
from storage import notices
from tariffs.problems import Problem


async def draft_announcement(turn: StaffTurn, text: str) -> None:
    """The preview follows as soon as the recipients are counted."""
    network = turn.networks[0]
    if len(turn.networks) > 1:
        name, text = [*text.split(maxsplit=1), "", ""][:2]
        named = [n for n in turn.networks if folded(n) == folded(name)]
        if not named:
            raise Problem("Name the network first: /mitteilung {network} text", network=network)
        network = named[0]
    if text and turn.incoming.quote:
        text = f"«{turn.incoming.quote}»\n{text}"
    await approval.add_announcement(turn.tx, network, text)


async def decide(turn: StaffTurn, tap: Decide) -> None:
    tx, send = turn.tx, tap.verdict == "send"
    notice = await notices.get(tx.db, tap.notice)
    known = notice and tap.drafted in (0, notice.drafted) and tap.verdict in ("send", "discard")
    if not (notice and known and notice.network in turn.networks):
        raise Problem("This draft no longer exists.")
    current = is_current(tx.catalogue, notice)
    if (
        send
        and notice.state == "draft"
        and not (current and tap.seen == approval.stamp(tx.catalogue, notice, tx.today))
    ):
        raise Problem("This preview is out of date. Please use the newest one.")
    if not await approval.decide(tx, notice, turn.clerk, send=send):
        raise Problem("This draft has already been decided on.")
