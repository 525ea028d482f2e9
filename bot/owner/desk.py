"""Routes what an owner sends: to the staff, to a command that needs data, or to the dialogue."""

from collections.abc import Awaitable, Callable

from bot.chat.events import Command, Event, Incoming, Receipt
from bot.dialogue import engine
from bot.dialogue.state import Conversation, World
from bot.dialogue.turn import Dropout, Follow, Submit
from bot.owner import conversations, follow_up, personal_data, submission, subscribing, talk
from bot.owner.visit import Visit
from bot.work import Work, is_terminal
from locales.translator import supported, translator
from storage import chats


async def _use_for_form(visit: Visit, _: str) -> None:
    """What was held was meant for the form after all."""
    visit.turn.conversation.unsettled = False
    events: list[Event] = [*map(talk.event_of, visit.before.held)]
    for event in events or [Command("weiter")]:
        conversation, replies = visit.turn.conversation, visit.turn.replies
        visit.turn = engine.respond(
            conversation, engine.interpret(conversation, event), visit.turn.world
        )
        visit.turn.replies[:0] = replies
        await _carry_out_effects(visit)


_SERVICES: dict[str, Callable[[Visit, str], Awaitable[None]]] = {
    "status": follow_up.status,
    "gesendet": follow_up.already_sent,
    "pdf": follow_up.pdf,
    "rechenweg": follow_up.working,
    "rueckzug": follow_up.withdraw,
    "antworten": talk.begin,
    "senden": talk.send_held,
    "formular": _use_for_form,
    "abos": subscribing.overview,
    "folgen": subscribing.follow_named,
    "abbestellen": subscribing.unfollow,
    "meinedaten": personal_data.download,
    "loeschen": personal_data.delete,
}


def _world(work: Work, incoming: Incoming, conversation: Conversation) -> World:
    code = incoming.language_code
    language = conversation.language or (supported(code) if code else conversation.profile_language)
    networks = [n for n in work.networks if work.catalogue.versions(n)[0].valid_from <= work.today]
    terminal = is_terminal(incoming.chat_id)
    return World(translator(language), work.now, work.settings, work.catalogue, networks, terminal)


async def handle(work: Work, incoming: Incoming) -> Receipt:
    chat_id = incoming.chat_id
    before = await conversations.load(work, chat_id)
    world = _world(work, incoming, before)
    event = engine.interpret(before, incoming.event)
    visit = Visit(work, chat_id, engine.new_turn(before, world), before)
    if await talk.take(visit, incoming, event):
        pass
    elif isinstance(event, Command) and event.name in _SERVICES:
        await _SERVICES[event.name](visit, event.argument)
    else:
        engine.play(visit.turn, before, event)
        await _carry_out_effects(visit)
    turn = visit.turn
    for reply in turn.replies:
        await work.send(chat_id, reply)
    if incoming.language_code:
        turn.conversation.profile_language = supported(incoming.language_code)
    if not visit.forget:
        await conversations.save(work, chat_id, turn)
    return turn.receipt


async def _carry_out_effects(visit: Visit) -> None:
    for effect in visit.turn.effects:
        match effect:
            case Submit(position=position):
                await submission.submit(visit, position)
            case Follow(network=network, building=building):
                await subscribing.follow(visit, network, building)
            case Dropout(network=network, step=step):
                await chats.count_dropout(visit.work.db, network, step)
