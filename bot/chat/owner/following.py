"""Following the prices of a network in the chat, with or without a building."""

from bot.chat.owner.owner_turn import OwnerTurn
from bot.dialogue.beginnings import named_network
from bot.dialogue.information import network_for
from bot.documents import description
from bot.messaging.markup import bold, lines, paragraphs
from bot.messaging.messages import command_button, in_rows
from bot.prices import subscribing
from bot.records.profile import Profile
from bot.records.stored import read_building
from storage import subscriptions
from storage.subscriptions import Subscription
from tariffs.building import Building
from tariffs.problems import Problem

_MOST_DIGITS = 17
"""A longer number would not fit into the database's integers."""


def _name(turn: OwnerTurn, subscription: Subscription) -> str:
    network = turn.tx.catalogue.name(subscription.network)
    if not subscription.building:
        return network
    unasked = turn.tx.catalogue.left_out(subscription.network)
    profile = Profile.of(read_building(subscription.building), unasked)
    return f"{network}: {description.short(turn.tr, profile)}"


async def follow(turn: OwnerTurn, network: str, building: Building | None) -> None:
    tr = turn.tr
    try:
        await subscribing.subscribe(turn.tx, turn.actor, network, building)
    except subscribing.TooManySubscriptions as refusal:
        raise Problem(
            "You have {limit} subscriptions already. See /abos.", **refusal.arguments
        ) from None
    name = turn.tx.catalogue.name(network)
    if building:
        text = tr(
            "Subscribed. When prices in {network} change, I will tell you what that means for this "
            "building. I keep only its figures for that.",
            network=name,
        )
    else:
        text = tr("Subscribed. I will tell you when prices in {network} change.", network=name)
    # The buttons beside the one that was tapped can still be typed.
    earlier = turn.conversation.buttons
    turn.tell(paragraphs("🔔 " + text, tr("To see or end your subscriptions: /abos")))
    turn.conversation.buttons += [one for one in earlier if one not in turn.conversation.buttons]


async def follow_named(turn: OwnerTurn, argument: str) -> None:
    """The argument is a network, or the reference of one of the owner's inquiries."""
    if argument[-1:].isdigit() and not named_network(turn, argument):
        case = await turn.own_case(argument)
        await follow(turn, case.network, case.priced_building)
    elif network := network_for(turn, "folgen", argument):
        await follow(turn, network, None)


async def overview(turn: OwnerTurn, argument: str, lead: str = "") -> None:
    tr = turn.tr
    if argument and named_network(turn, argument):
        await follow_named(turn, argument)
        return
    names = []
    buttons = []
    for number, subscription in enumerate(await subscriptions.of_chats(turn.tx.db, [turn.chat]), 1):
        names.append(f"{number}. {_name(turn, subscription)}")
        label = tr("Unsubscribe from no. {n}", n=number)
        buttons.append(command_button(label, "abbestellen", f"#{subscription.id}"))
    buttons.append(command_button("🔔 " + tr("Subscribe to a network"), "folgen"))
    text = (
        lines(bold(tr("Your subscriptions")), *names) if names else tr("You have no subscription.")
    )
    turn.tell(paragraphs(lead, text), in_rows(buttons))


async def unfollow(turn: OwnerTurn, argument: str) -> None:
    """End one subscription, named as in "#7"; or those in a network; or all."""
    digits = argument.removeprefix("#")
    if argument.startswith("#") and digits.isdecimal() and len(digits) <= _MOST_DIGITS:
        ended = await subscribing.unsubscribe(turn.tx, turn.actor, subscription_id=int(digits))
    else:
        ended = await subscribing.unsubscribe(turn.tx, turn.actor, network=argument.lower() or None)
    await overview(turn, "", "✓ " + turn.tr("Unsubscribed.") if ended else "")
