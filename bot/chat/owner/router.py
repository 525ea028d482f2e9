"""Routes what an owner sends: to the staff, to a command, or to the dialogue."""

from collections.abc import Sequence

from bot.app import Transaction
from bot.cases import conversation_store
from bot.chat.owner import following, submission, writing
from bot.chat.owner.owner_turn import OwnerTurn
from bot.dialogue import beginnings, engine, holding, information
from bot.dialogue.state import read_conversation
from bot.dialogue.turn import Dropout, Effect, Follow, MaybeForStaff, Submit, with_tariff
from bot.messaging.actions import Command
from bot.messaging.command_spec import CommandSpec
from bot.messaging.incoming import Incoming, Receipt, Tap, Typed
from bot.messaging.markup import as_plain
from bot.messaging.messages import Pdf
from locales.translator import translator
from storage import chats
from tariffs.problems import Problem


async def handle(tx: Transaction, incoming: Incoming, commands: Sequence[CommandSpec]) -> Receipt:
    turn = await _begin_turn(tx, incoming, commands)
    turn.event = engine.interpret(turn, incoming.event)
    try:
        if not await writing.take_if_for_staff(turn, incoming):
            await _respond(turn)
    except Problem as problem:
        turn.tell(turn.tr.write(problem))
    turn.conversation.last_tap = turn.event.action if isinstance(turn.event, Tap) else None
    for reply in turn.replies:
        if isinstance(reply, Pdf):
            await turn.send_pdf(reply)
        else:
            await tx.send(incoming.reply_to, reply)
    if not turn.forget:
        await conversation_store.save(tx.db, turn.chat, turn)
    return turn.receipt


async def _begin_turn(
    tx: Transaction, incoming: Incoming, commands: Sequence[CommandSpec]
) -> OwnerTurn:
    chat = incoming.chat
    stored = await chats.load(tx.db, chat)
    conversation = read_conversation(stored.state)
    if stored.asked:
        writing.note_staff_wrote(conversation)
    return OwnerTurn(
        conversation=conversation,
        tr=translator(conversation.language or incoming.language_code or stored.language),
        now=tx.now,
        settings=tx.settings,
        catalogue=tx.catalogue,
        networks=with_tariff(tx.catalogue, tx.networks, tx.today),
        commands=commands,
        earlier=await conversation_store.earlier_contact(tx.db, chat) if conversation.sent else {},
        tx=tx,
        chat=chat,
        event=incoming.event,
    )


async def _respond(turn: OwnerTurn) -> None:
    """Hands the turn's event to its command or to the dialogue, and does what they want done."""
    if isinstance(turn.event, Command):
        await _run_command(turn, turn.event)
    else:
        engine.respond(turn, turn.event)
    while turn.effects:
        await _take_effect(turn, turn.effects.pop(0))


async def _run_command(turn: OwnerTurn, command: Command) -> None:
    spec = next((spec for spec in turn.commands if spec.name == command.name), None)
    if spec is None:
        information.help_(turn, "", turn.tr("I do not know that command. These work:"))
    elif pending := spec.handler(turn, as_plain(command.argument)):
        await pending


async def _take_effect(turn: OwnerTurn, effect: Effect) -> None:
    match effect:
        case Submit(filled=filled):
            await submission.submit(turn, filled)
        case Follow(network=network, building=building):
            await following.follow(turn, network, building)
        case MaybeForStaff() if isinstance(turn.event, Typed):
            own = await conversation_store.inquiry_ids(turn.tx.db, turn.chat)
            holding.offer_to_pass_on(turn, turn.event, own)
        case Dropout(network=network, step=step):
            await chats.count_dropout(turn.tx.db, network, step)


async def use_held_for_form(turn: OwnerTurn, batch: str) -> None:
    """Gives held messages to the form, once the owner has said that they are not for the staff."""
    messages = holding.release(turn, batch)
    turn.conversation.next_text = "for_form"
    turn.conversation.buttons = []
    for said in messages:
        turn.event = engine.interpret(turn, said)
        await _respond(turn)
    if not messages:
        beginnings.resume(turn, "")
