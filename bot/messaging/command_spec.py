"""What a command is. All of them are listed in `bot.channels.commands`."""

from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

from locales.translator import Translator


@dataclass(frozen=True)
class CommandSpec:
    audience: Literal["owner", "staff", "group", "anyone"]
    """Staff in a "group" only, because in a private chat owners have a command of that name."""
    name: str
    handler: Callable[[Any, str], Awaitable[None] | None]
    """Takes the audience's turn, and what follows the name."""
    help: str = ""
    """Its line in menu and help. Without one, it is reached by a button."""
    aliases: str = ""


def menu(tr: Translator, commands: Iterable[CommandSpec]) -> list[tuple[str, str]]:
    return [(command.name, tr(command.help)) for command in commands if command.help]


def help_lines(tr: Translator, commands: Iterable[CommandSpec]) -> str:
    return "\n".join(f"/{name} – {purpose}" for name, purpose in menu(tr, commands))
