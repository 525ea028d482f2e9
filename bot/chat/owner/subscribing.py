"""Following the prices of a network, with or without a building."""

from bot.chat.owner.owner_turn import OwnerTurn
from bot.delivery import private_pages
from bot.dialogue.beginnings import named_network
from bot.dialogue.information import network_for
from bot.documents import description
from bot.messaging.incoming import Receipt
from bot.messaging.markup import bold, lines, paragraphs
from bot.messaging.messages import command_button, in_rows
from bot.records.profile import Profile
from bot.records.stored import estimate_of, read_building, write_building
from storage import subscriptions
from storage.subscriptions import Subscription
from tariffs.building import Building

MAX_SUBSCRIPTIONS = 20


def _name(turn: OwnerTurn, subscription: Subscription) -> str:
    network = turn.tx.catalogue.name(subscription.network)
    if not subscription.building:
        return network
    unasked = turn.tx.catalogue.left_out(subscription.network)
    profile = Profile.of(read_building(subscription.building), unasked)
    return f"{network}: {description.short(turn.tr, profile)}"


async def follow(turn: OwnerTurn, network: str, building: Building | None) -> None:
    tx, tr = turn.tx, turn.tr
    stored = write_building(building) if building else ""
    own = await subscriptions.of_chats(tx.db, [turn.chat])
    if len(own) >= MAX_SUBSCRIPTIONS and all(
        (s.network, s.building) != (network, stored) for s in own
    ):
        text = tr("You have {limit} subscriptions already. See /abos.", limit=MAX_SUBSCRIPTIONS)
        turn.tell(text)
        return
    await subscriptions.add(tx.db, turn.chat, network, stored, tx.timestamp)
    if turn.on_web:
        await private_pages.open_page(tx, turn.chat, "")
        turn.receipt = Receipt(filed=True)
    name = tx.catalogue.name(network)
    if building:
        text = tr(
            "Subscribed. When prices in {network} change, I will tell you what that means for this "
            "building. I keep only its figures for that.",
            network=name,
        )
    else:
        text = tr("Subscribed. I will tell you when prices in {network} change.", network=name)
    offered = turn.conversation.buttons
    turn.tell(paragraphs("🔔 " + text, tr("To see or end your subscriptions: /abos")))
    turn.conversation.buttons += [b for b in offered if b not in turn.conversation.buttons]


async def follow_named(turn: OwnerTurn, argument: str) -> None:
    """The argument is a network, or the reference of one of the owner's inquiries."""
    if argument[-1:].isdigit() and not named_network(turn, argument):
        estimate = estimate_of(inquiry := await turn.own_inquiry(argument))
        await follow(turn, inquiry.network, estimate.building if estimate else None)
    elif network := network_for(turn, "folgen", argument):
        await follow(turn, network, None)


async def overview(turn: OwnerTurn, argument: str, lead: str = "") -> None:
    tr = turn.tr
    if argument and named_network(turn, argument):
        await follow_named(turn, argument)
        return
    own = await subscriptions.of_chats(turn.tx.db, [turn.chat])
    text = tr("You have no subscription.")
    if own:
        names = (f"{n}. {_name(turn, s)}" for n, s in enumerate(own, 1))
        text = lines(bold(tr("Your subscriptions")), *names)
    buttons = [
        command_button(tr("Unsubscribe from no. {n}", n=n), "abbestellen", f"#{s.id}")
        for n, s in enumerate(own, 1)
    ]
    buttons.append(command_button("🔔 " + tr("Subscribe to a network"), "folgen"))
    turn.tell(paragraphs(lead, text), in_rows(buttons))


async def unfollow(turn: OwnerTurn, argument: str) -> None:
    """One subscription (#7), or all in a network."""
    db, number = turn.tx.db, argument.removeprefix("#")
    if argument.startswith("#") and number.isdecimal() and len(number) < 18:
        ended = await subscriptions.remove(db, turn.chat, subscription_id=int(number))
    else:
        ended = await subscriptions.remove(db, turn.chat, network=argument.lower() or None)
    await overview(turn, "", "✓ " + turn.tr("Unsubscribed.") if ended else "")
