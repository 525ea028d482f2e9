"""staff invite, list and remove."""

from typing import Annotated

import typer

from bot.app import App
from bot.cli import console
from bot.cli.console import Language, Network
from bot.records.stored import swiss_time
from bot.staff import joining
from storage import staff
from tariffs.problems import Problem, excerpt

app = console.group("Bind the staff's Telegram chats to their networks.")


@app.command()
def invite(network: Network, lang: Language = None) -> None:
    """Print a one-time line to send in the staff's chat. --lang sets that chat's language."""
    session = console.begin(lang)

    async def job(bot: App) -> None:
        async with bot.work() as work:
            chosen = work.catalogue.network_id(network)
            code, expires = await joining.invite(work, chosen, session.tr.language)
        print(
            session.tr(
                "Add the bot to the staff's chat for {network}, and send this line there. It works "
                "once, until {time}:",
                network=work.catalogue.name(chosen),
                time=expires,
            )
        )
        print(f"/team {code}")

    session.with_app(job)


@app.command("list")
def list_(lang: Language = None) -> None:
    """The bound chats: number, network, date and title."""
    session = console.begin(lang)

    async def job(bot: App) -> list[staff.StaffChat]:
        async with bot.database.reader() as db:
            return await staff.chats(db)

    chats = session.with_app(job)
    for chat in chats:
        day = session.tr.day(swiss_time(chat.bound_at))
        print(f"{chat.chat_id:<16} {chat.network:<14} {day}  {chat.title}")
    if not chats:
        print(session.tr("No staff chat is bound. Run: fernwaerme staff invite NETWORK"))


@app.command(context_settings={"ignore_unknown_options": True})  # a group's number is negative
def remove(
    chat: Annotated[str, typer.Argument(help="Its number or title, as in `staff list`")],
    network: Annotated[str | None, typer.Option(help="Only for this network")] = None,
    lang: Language = None,
) -> None:
    """Unbind a chat. It gets no more inquiries, and its buttons stop working."""
    session = console.begin(lang)

    async def job(bot: App) -> list[staff.StaffChat]:
        async with bot.work() as work:
            chats = await staff.chats(work.db, network and work.catalogue.network_id(network))
            found = [c for c in chats if chat in (str(c.chat_id), c.title)]
            if len({c.chat_id for c in found}) != 1:
                raise Problem(
                    "«{text}» does not name one chat. See: fernwaerme staff list",
                    text=excerpt(chat),
                )
            for binding in found:
                await staff.unbind(work.db, binding.chat_id, binding.network)
            return found

    for binding in session.with_app(job):
        print(
            session.tr("Removed: {title} ({network})", title=binding.title, network=binding.network)
        )
