"""Following the prices of a network, with or without a building."""

from bot.chat.markup import bold, lines, paragraphs
from bot.chat.messages import command_button, in_rows
from bot.dialogue.beginnings import named_network
from bot.dialogue.information import network_for
from bot.documents import description
from bot.owner.visit import Visit
from bot.records.profile import Profile
from bot.records.stored import estimate_of, read_building, write_building
from storage import subscriptions
from storage.subscriptions import Subscription
from tariffs.building import Building

MAX_SUBSCRIPTIONS = 20


def _name(visit: Visit, subscription: Subscription) -> str:
    network = visit.work.catalogue.name(subscription.network)
    if not subscription.building:
        return network
    profile = Profile.of(read_building(subscription.building))
    return f"{network}: {description.short(visit.tr, profile)}"


async def follow(visit: Visit, network: str, building: Building | None) -> None:
    work, tr = visit.work, visit.tr
    stored = write_building(building) if building else ""
    own = await subscriptions.of_chats(work.db, [visit.chat_id])
    if len(own) >= MAX_SUBSCRIPTIONS and all(
        (s.network, s.building) != (network, stored) for s in own
    ):
        text = tr("You have {limit} subscriptions already. See /abos.", limit=MAX_SUBSCRIPTIONS)
        visit.turn.tell(text)
        return
    await subscriptions.add(work.db, visit.chat_id, network, stored, work.timestamp)
    name = work.catalogue.name(network)
    if building:
        text = tr(
            "Subscribed. When prices in {network} change, I will tell you what that means for this "
            "building. I keep only its figures for that.",
            network=name,
        )
    else:
        text = tr("Subscribed. I will tell you when prices in {network} change.", network=name)
    visit.turn.tell(paragraphs("🔔 " + text, tr("To see or end your subscriptions: /abos")))
    visit.turn.conversation.aside += visit.before.aside


async def follow_named(visit: Visit, argument: str) -> None:
    """The argument is a network, or the reference of one of the owner's inquiries."""
    if argument[-1:].isdigit() and not named_network(visit.turn, argument):
        if inquiry := await visit.own_inquiry(argument):
            estimate = estimate_of(inquiry)
            await follow(visit, inquiry.network, estimate.building if estimate else None)
    elif network := network_for(visit.turn, "folgen", argument):
        await follow(visit, network, None)


async def overview(visit: Visit, argument: str, lead: str = "") -> None:
    tr = visit.tr
    if argument and named_network(visit.turn, argument):
        await follow_named(visit, argument)
        return
    own = await subscriptions.of_chats(visit.work.db, [visit.chat_id])
    text = tr("You have no subscription.")
    if own:
        names = (f"{n}. {_name(visit, s)}" for n, s in enumerate(own, 1))
        text = lines(bold(tr("Your subscriptions")), *names)
    buttons = [
        command_button(tr("Unsubscribe from no. {n}", n=n), f"abbestellen #{s.id}")
        for n, s in enumerate(own, 1)
    ]
    buttons.append(command_button("🔔 " + tr("Subscribe to a network"), "folgen"))
    visit.turn.tell(paragraphs(lead, text), in_rows(buttons))


async def unfollow(visit: Visit, argument: str) -> None:
    """One subscription (#7), or all in a network."""
    db, number = visit.work.db, argument.removeprefix("#")
    if argument.startswith("#") and number.isdecimal() and len(number) < 18:
        await subscriptions.remove(db, visit.chat_id, subscription_id=int(number))
    else:
        await subscriptions.remove(db, visit.chat_id, network=argument.lower() or None)
    await overview(visit, "", "✓ " + visit.tr("Unsubscribed."))
