"""Drafting an announcement in the staff's chat, and deciding on a draft there."""

from bot.chat.staff.staff_turn import StaffTurn
from bot.messaging.actions import Decide
from bot.prices import notice_commands
from bot.prices.draft_preview import SeenDraft
from locales.folding import folded
from tariffs.problems import Problem


async def draft_announcement(turn: StaffTurn, argument: str) -> None:
    """Handle /mitteilung. Its answer is the preview, once the recipients are counted."""
    network, text = _network_and_text(turn, argument)
    if text and turn.incoming.quote:
        text = f"«{turn.incoming.quote}»\n{text}"
    try:
        await notice_commands.draft_announcement(turn.tx, turn.actor, network, text)
    except notice_commands.EmptyAnnouncement:
        raise Problem("Write the announcement after it: /mitteilung text") from None


def _network_and_text(turn: StaffTurn, argument: str) -> tuple[str, str]:
    """Split the command's argument. In a chat of several networks, its first word names one."""
    if len(turn.networks) == 1:
        return turn.networks[0], argument
    first_word, *rest = argument.split(maxsplit=1) or [""]
    for network in turn.networks:
        if folded(network) == folded(first_word):
            return network, "".join(rest)
    raise Problem("Name the network first: /mitteilung {network} text", network=turn.networks[0])


async def decide(turn: StaffTurn, tap: Decide) -> None:
    """Handle a tap under a draft's preview."""
    seen = SeenDraft(tap.notice, tap.seen, tap.drafted)
    match tap.verdict:
        case "send":
            await notice_commands.release(turn.tx, turn.actor, seen)
        case "discard":
            await notice_commands.discard(turn.tx, turn.actor, seen)
        case _:
            raise notice_commands.DraftGone
