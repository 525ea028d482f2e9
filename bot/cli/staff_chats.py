"""The commands `staff invite`, `list`, `allow` and `remove`."""

from typing import Annotated

import typer

from bot.app import Transaction
from bot.chat.staff import joining
from bot.cli import console
from bot.cli.console import Language, Network
from bot.delivery import reachability
from bot.messaging.addresses import split_address
from bot.records.times import swiss_time
from storage import staff
from storage.staff import Binding
from tariffs.problems import Problem, excerpt

app = console.group("Bind the staff's Telegram chats to their networks.")
Chat = Annotated[str, typer.Argument(help="Its number or title, as in `staff list`")]
# A group's number is negative, and would otherwise be taken for an option.
_NEGATIVE_NUMBERS = {"ignore_unknown_options": True}


@app.command()
async def invite(
    network: Network,
    prices: Annotated[bool, typer.Option("--prices", help="Let that chat change prices")] = False,
    lang: Language = None,
) -> None:
    """Print a one-time line to send in the staff's chat. --lang sets that chat's language."""
    session = console.begin(lang)
    async with session.app() as bot, bot.transaction() as tx:
        chosen = tx.catalogue.network_id(network)
        code, expires = await joining.invite(tx, chosen, session.tr.language, may_price=prices)
    text = session.tr(
        "Add the bot to the staff's chat for {network}, and send this line there. It works "
        "once, until {time}:",
        network=tx.catalogue.name(chosen),
        time=expires,
    )
    print(f"{text}\n/team {code}")


@app.command("list")
async def list_(lang: Language = None) -> None:
    """The bound chats: number, network, date and title."""
    session = console.begin(lang)
    async with session.app() as bot, bot.database.reader() as db:
        bindings = await staff.chats(db)
    for binding in bindings:
        day = session.tr.day(swiss_time(binding.bound_at))
        line = f"{_chat_number(binding):<16} {binding.network:<14} {day}  {binding.title}"
        if binding.may_price:
            line += "  [--prices]"
        print(line)
    if not bindings:
        print(session.tr("No staff chat is bound. Run: fernwaerme staff invite NETWORK"))


def _chat_number(binding: Binding) -> str:
    return split_address(binding.chat)[1]


async def _find_bindings(tx: Transaction, chat: str, network: str | None) -> list[Binding]:
    """Return the bindings of the one chat with this number or title, or raise a Problem."""
    if network:
        network = tx.catalogue.network_id(network)
    bindings = await staff.chats(tx.db, network)
    found = [binding for binding in bindings if chat in (_chat_number(binding), binding.title)]
    if len({binding.chat for binding in found}) != 1:
        text = excerpt(chat)
        raise Problem("«{text}» does not name one chat. See: fernwaerme staff list", text=text)
    return found


@app.command(context_settings=_NEGATIVE_NUMBERS)
async def allow(
    chat: Chat,
    prices: Annotated[bool, typer.Option("--prices/--no-prices", help="With /neuerpreis")],
    network: Annotated[str | None, typer.Option(help="Only for this network")] = None,
    lang: Language = None,
) -> None:
    """Let everyone in a chat change prices under their own name, or stop that."""
    session = console.begin(lang)
    async with session.app() as bot, bot.transaction() as tx:
        for binding in await _find_bindings(tx, chat, network):
            await staff.set_may_price(tx.db, binding, prices)
    await list_(lang)


@app.command(context_settings=_NEGATIVE_NUMBERS)
async def remove(
    chat: Chat,
    network: Annotated[str | None, typer.Option(help="Only for this network")] = None,
    lang: Language = None,
) -> None:
    """Unbind a chat. It gets no more inquiries, and its buttons stop working."""
    session = console.begin(lang)
    async with session.app() as bot, bot.transaction() as tx:
        found = await _find_bindings(tx, chat, network)
        for binding in found:
            await reachability.unbind(tx, binding)
    for binding in found:
        print(
            session.tr("Removed: {title} ({network})", title=binding.title, network=binding.network)
        )
