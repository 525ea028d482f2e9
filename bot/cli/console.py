"""What all commands share: settings, language, reading options, and writing results."""

import json
import logging
import sqlite3
import sys
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bot.messaging.figures import read_figure
from bot.messaging.markup import as_terminal
from bot.settings import Settings, load_settings, setting_slips
from locales.translator import DEFAULT, LANGUAGES, Translator, translator
from storage import remembered
from tariffs import watch
from tariffs.catalogue import Catalogue
from tariffs.files import read_folder
from tariffs.literals import read_date, today
from tariffs.problems import Phrase, Problem, at_key, excerpt, unknown_name

if TYPE_CHECKING:
    from bot.app import App

Language = Annotated[str | None, typer.Option("--lang", help="de, fr, it or en")]
Day = Annotated[str | None, typer.Option("--date", help="2027-04-01 or 1.4.2027; default: today")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON")]
Network = Annotated[str, typer.Argument(help="As in `tariffs list`")]

_OLDEST_SQLITE = (3, 35)  # It is the first that has RETURNING.

_language = DEFAULT
"""The language of errors. They may arise before there is a session, or outside it."""


def group(purpose: str) -> typer.Typer:
    return typer.Typer(
        help=purpose, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
    )


def reset() -> None:
    global _language
    _language = DEFAULT


def refuse_old_sqlite() -> None:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise Problem(
            "This Python has SQLite {found}, but the bot needs {needed} or newer. Update the "
            "system, or use a Python with a newer SQLite.",
            found=".".join(map(str, sqlite3.sqlite_version_info)),
            needed=".".join(map(str, _OLDEST_SQLITE)),
        )


@dataclass(frozen=True)
class Session:
    settings: Settings
    tr: Translator

    def tariff_files(self) -> dict[str, bytes]:
        """The files in the tariff folder, and with a warning those that have gone from it."""
        folder = self.settings.tariffs
        present = read_folder(folder)
        followed, stored = remembered.read(self.settings.db)
        last_good = watch.read_files(stored)
        lost = watch.lost_files(folder, present, last_good)
        if not lost:
            return present
        if followed not in (None, folder.resolve()):  # It is a trial, or a slip in the setting.
            path = str(followed)
            fail(Phrase("Warning: The bot has its prices from another folder: {path}", path=path))
            return present
        fail(Phrase("Warning: {text}", text=watch.loss(folder, list(lost))))
        return present | lost

    def catalogue(self) -> Catalogue:
        """The tariffs. A broken file is an error here, and never means an older price."""
        return Catalogue(self.tariff_files())

    def app(self, *, to_serve: bool = True) -> AbstractAsyncContextManager["App"]:
        from bot.app import open_app

        refuse_old_sqlite()
        return open_app(self.settings, to_serve=to_serve)


def begin(language: str | None = None, *, names_slips: bool = False) -> Session:
    """Load the settings, and fix the language of this command's errors."""
    global _language
    # The library warns of a broken line of .env too, but in English.
    logging.getLogger("dotenv").setLevel(logging.ERROR if names_slips else logging.NOTSET)
    code = (language or "").lower()[:3].rstrip("-_")  # "fr-CH" gives "fr".
    chosen = code if code in LANGUAGES else None
    _language = chosen or DEFAULT
    settings = load_settings()
    _language = chosen or settings.language
    if language and not chosen:
        raise unknown_name(language, LANGUAGES).at("--lang")
    return Session(settings, translator(_language))


def begin_with_warnings(language: str | None = None) -> Session:
    """Like `begin`, and name the settings that are misspelt."""
    session = begin(language, names_slips=True)
    for slip in setting_slips():
        fail(Phrase("Warning: {text}", text=slip))
    return session


def say(text: str) -> None:
    print(as_terminal(text, with_style=sys.stdout.isatty()))


def agrees(question: str) -> bool:
    from bot.dialogue.words import YES, gist

    print(question, end=" ", flush=True)
    return gist(sys.stdin.readline()) == YES


def say_json(value: object) -> None:
    print(json.dumps(value, ensure_ascii=False, indent=2))


def fail(problem: Phrase) -> None:
    """Write one line to standard error. It does not end the command."""
    print(" ".join(translator(_language).write(problem).splitlines()), file=sys.stderr)


def fail_on_usage(error: typer.TyperException) -> None:
    """Report a slip in the arguments. The usual ones are translated, the rest stay English."""
    parameter = getattr(error, "param", None)
    match type(error).__name__:
        case "NoArgsIsHelpError":
            print(error.format_message(), file=sys.stderr)
        case "MissingParameter" if parameter:
            name = parameter.opts[0]
            name = name if name.startswith("-") else name.upper()
            fail(Problem("This entry is missing.").at(name))
        case _:
            fail(Phrase("{place}: {cause}", place="fernwaerme", cause=error.format_message()))


def refuse_overwriting_database(target: Path, settings: Settings) -> None:
    """Every command calls this before it writes to a path that its user has named."""
    database = settings.db.resolve()
    for suffix in ("", "-wal", "-shm"):
        own = Path(f"{database}{suffix}")
        is_hard_link = target.exists() and own.exists() and target.samefile(own)
        if target.resolve() == own or is_hard_link:
            raise Problem("That is the database itself. Choose another file.").at(str(target))


def write_file(target: Path, content: bytes, settings: Settings) -> None:
    refuse_overwriting_database(target, settings)
    target.write_bytes(content)


def day(flag: str, text: str | None) -> date:
    with at_key(flag):
        return today() if text is None else read_date(text)


def quantity(flag: str, text: str, unit: str) -> Decimal:
    with at_key(flag):
        return read_figure(text, (unit,))[0]


def assignments(flag: str, texts: list[str] | None) -> dict[str, str]:
    """Read the values of a repeated flag, each written NAME=VALUE."""
    found: dict[str, str] = {}
    for text in texts or []:
        name, sign, value = (part.strip() for part in text.partition("="))
        if not (name and sign and value):
            raise Problem("Write «{text}» as NAME=VALUE.", text=excerpt(text)).at(flag)
        if name in found:
            raise Problem("«{text}» is given twice.", text=excerpt(name)).at(flag)
        found[name] = value
    return found
