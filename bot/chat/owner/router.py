"""Routes what an owner sends: to the staff, to a command, or to the dialogue."""

from collections.abc import Sequence
from dataclasses import replace

from bot.app import Transaction
from bot.cases import conversation_store
from bot.chat.owner import following, submission, writing
from bot.chat.owner.owner_turn import OwnerTurn
from bot.dialogue import beginnings, engine, holding, information, paging
from bot.dialogue.questions.contact import join_contact
from bot.dialogue.state import read_conversation
from bot.dialogue.turn import Dropout, Follow, MaybeForStaff, Submit
from bot.messaging.actions import Command
from bot.messaging.addresses import Address, is_web, person
from bot.messaging.command_spec import CommandSpec
from bot.messaging.incoming import Incoming, Receipt, Tap, Typed
from bot.messaging.markup import as_plain
from bot.messaging.messages import Pdf
from locales.translator import translator
from storage import chats, inquiries
from storage.database import Connection
from tariffs.problems import Problem


async def handle(tx: Transaction, incoming: Incoming, commands: Sequence[CommandSpec]) -> Receipt:
    stored = await chats.load(tx.db, incoming.chat)
    conversation = read_conversation(stored.state)
    if stored.asked:
        writing.note_staff_wrote(conversation)
    turn = OwnerTurn(
        conversation=conversation,
        tr=translator(conversation.language or incoming.language_code or stored.language),
        now=tx.now,
        settings=tx.settings,
        catalogue=tx.catalogue,
        networks=[n for n in tx.networks if tx.catalogue.versions(n)[0].valid_from <= tx.today],
        commands=commands,
        on_web=is_web(incoming.chat),
        tx=tx,
        chat=incoming.chat,
        event=incoming.event,
    )
    if conversation.sent or turn.on_web:
        turn.earlier = await earlier_contact(tx.db, incoming.chat)
    if page := incoming.page:
        turn.admit = page.admit
        if page.begin and not (conversation.forms or conversation.sent):
            turn.event = page.begin
            await _respond(turn)
            turn.replies.clear()
        incoming = replace(incoming, event=paging.on_page(turn, page.step, incoming.event))
    turn.event = engine.interpret(turn, incoming.event)
    try:
        if not await writing.take(turn, incoming):
            await _respond(turn)
    except Problem as problem:
        turn.tell(turn.tr.write(problem))
    conversation.last_tap = turn.event.action if isinstance(turn.event, Tap) else None
    for reply in () if page else turn.replies:
        if isinstance(reply, Pdf):
            await turn.send_pdf(reply)
        else:
            await tx.send(incoming.reply_to, reply)
    if not turn.forget:
        await _save(turn)
    return (
        replace(turn.receipt, replies=turn.replies, network=beginnings.current_network(turn))
        if page
        else turn.receipt
    )


async def earlier_contact(db: Connection, chat: Address) -> dict[str, str]:
    name, email, phone = await inquiries.last_contact(db, person(chat)) or ("", "", "")
    return {"name": name, "contact": join_contact(email, phone)} if name else {}


async def _save(turn: OwnerTurn) -> None:
    conversation = turn.conversation
    standing = turn.filled(conversation.form).standing if conversation.form else None
    has_input = bool(conversation.forms or conversation.held or conversation.buttons)
    language, state = turn.tr.language, conversation.stored()
    await chats.save(turn.tx.db, turn.chat, language, state, standing, has_input, turn.tx.timestamp)


async def _respond(turn: OwnerTurn) -> None:
    if not isinstance(event := turn.event, Command):
        engine.respond(turn, event)
    elif command := next((c for c in turn.commands if c.name == event.name), None):
        if pending := command.handler(turn, as_plain(event.argument)):
            await pending
    else:
        information.help_(turn, "", turn.tr("I do not know that command. These work:"))
    while turn.effects:
        if turn.admit and isinstance(turn.effects[0], Submit | Follow):
            turn.admit()
        match turn.effects.pop(0):
            case Submit(filled=filled):
                await submission.submit(turn, filled)
            case Follow(network=network, building=building):
                await following.follow(turn, network, building)
            case MaybeForStaff() if isinstance(event, Typed):
                own = await conversation_store.inquiry_ids(turn.tx.db, turn.chat)
                holding.offer_to_pass_on(turn, event, own)
            case Dropout(network=network, step=step):
                await chats.count_dropout(turn.tx.db, network, step)


async def use_held_for_form(turn: OwnerTurn, batch: str) -> None:
    messages = holding.release(turn, batch)
    turn.conversation.next_text, turn.conversation.buttons = "for_form", []
    for said in messages:
        turn.event = engine.interpret(turn, said)
        await _respond(turn)
    if not messages:
        beginnings.resume(turn, "")
