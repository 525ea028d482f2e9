"""What a command is. All of them are listed in `bot.channels.commands`."""

from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

from locales.translator import Translator


@dataclass(frozen=True)
class CommandSpec:
    audience: Literal["owner", "staff", "group", "anyone"]
    """Who may use it.

    "group" means the staff, but only in a group: in a private chat, owners have a command of the
    same name.
    """
    name: str
    handler: Callable[[Any, str], Awaitable[None] | None]
    """It is called with the audience's turn, and with the text after the command's name."""
    help: str = ""
    """Its line in the menu and the help. A command without one is reached by a button."""
    aliases: str = ""
    """Its other names, separated by spaces."""


def menu(tr: Translator, commands: Iterable[CommandSpec]) -> list[tuple[str, str]]:
    return [(command.name, tr(command.help)) for command in commands if command.help]


def help_lines(tr: Translator, commands: Iterable[CommandSpec]) -> str:
    return "\n".join(f"/{name} – {purpose}" for name, purpose in menu(tr, commands))
