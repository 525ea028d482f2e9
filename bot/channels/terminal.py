"""The dialogue in a terminal: the same inbox, database and outbox as in Telegram."""

import asyncio
import mimetypes
import os
import shutil
import sys
import textwrap
import threading
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import count
from pathlib import Path

from bot.app import App
from bot.channels import outgoing_files
from bot.channels.inbox import Inbox
from bot.channels.outgoing_files import OutgoingFile
from bot.chat.staff.card import render as render_card
from bot.dialogue.screens import MAX_FILE_MB
from bot.dialogue.words import typed_button
from bot.messaging import markup
from bot.messaging.actions import Command, InForm
from bot.messaging.addresses import Address, address
from bot.messaging.incoming import Event, Incoming, Tap, Typed, Upload, read_text
from bot.messaging.messages import (
    Button,
    Card,
    Download,
    Export,
    File,
    OfferPdf,
    Pdf,
    Screen,
    flat,
    read_message,
)
from bot.records.attachment import LOCAL, Attachment
from locales.folding import cleaned
from locales.translator import translator
from storage import files as stored_files
from storage import outbox
from storage.database import Connection
from storage.locks import try_lock
from storage.outbox import Item

_LONGEST_LINE = 20_000  # bytes; more characters than the inbox takes, in any script
_READ_BYTES = 65_536
_LONGEST_ECHO = 200
_WIDEST_TEXT = 88
_MOST_EARLIER_BUTTONS = 50
_MAX_FILE_BYTES = MAX_FILE_MB * 1024 * 1024


class Terminal:
    """One conversation: it turns typed lines into events, and prints the replies."""

    def __init__(self, app: App, chat: Address, language: str) -> None:
        self._app = app
        self._chat = chat
        self._tr = translator(language)
        self._inbox = Inbox(app)
        self._last = Screen()
        """The last screen that waits for an answer."""
        self._earlier: list[Button] = []
        """The buttons of earlier messages outside a form, whose labels can still be typed."""

    async def say(self, event: Event) -> None:
        """Hand an event to the inbox, and print what comes of it."""
        if self._app.tariffs.refresh():
            self.report_tariff_problems()
        incoming = Incoming(self._chat, event, sender="Terminal", language_code=self._tr.language)
        [receipt] = await self._inbox.handle([incoming])
        has_replied = await self.show_waiting()
        if receipt.toast and not has_replied:
            print(receipt.toast)

    def report_tariff_problems(self) -> None:
        for problem in self._app.tariffs.problems + self._app.tariffs.warnings:
            print(self._tr.write(problem), file=sys.stderr)

    async def show_waiting(self) -> bool:
        """Print what the outbox has for this chat, and return whether there was anything."""
        async with self._app.database.exclusively() as db:
            items = await outbox.of_chat(db, self._chat)
        for item in items:
            await self._show(item)
            async with self._app.transaction() as tx:
                await outbox.remove(tx.db, [item.id])
        return bool(items)

    async def read(self, line: str) -> Event | None:
        """Return what a typed line means: a file, a command, a tap or a text."""
        if upload := await self._upload(line):
            return upload
        event = read_text(line)
        if not isinstance(event, Typed):
            return event
        if not self._last.asks_for and (button := self._button_named(event.text)):
            return Tap(button.action)
        return event if event.text else None

    def _button_named(self, text: str) -> Button | None:
        """Find a button by its number or label.

        The dialogue knows its own buttons' labels, but not those of cards and notices.
        """
        buttons = flat(self._last.buttons)
        by_number = {str(number): button for number, button in enumerate(buttons, 1)}
        return by_number.get(text) or typed_button(text, buttons + self._earlier)

    async def _upload(self, line: str) -> Upload | None:
        """Take the line as the path of a file, if the form asks for one and the file exists."""
        if self._last.asks_for != "file":
            return None
        typed_path = line.strip().strip("'\"")
        path = Path(os.path.expanduser(typed_path))  # noqa: PTH111 - Path.expanduser can raise
        try:
            size = path.stat().st_size if path.is_file() else 0
            if not size:
                return None
            # A file that is too large is not read. The dialogue refuses it by its size.
            content = path.read_bytes() if size <= _MAX_FILE_BYTES else b""
        except (OSError, ValueError):
            return None
        async with self._app.transaction() as tx:
            file_id = await stored_files.add(tx.db, self._chat, content)
        attachment = Attachment(
            file_id=f"{LOCAL}{file_id}",
            kind="document",
            name=path.name,
            mime_type=mimetypes.guess_type(path)[0] or "",
            size=size,
        )
        return Upload(attachment)

    async def _show(self, item: Item) -> None:
        async with self._app.database.exclusively() as db:
            screen = await self._screen_for(db, item)
        if screen:
            self._print(screen)

    async def _screen_for(self, db: Connection, item: Item) -> Screen | None:
        """Return what to print for an outbox item. A document is saved, and its path printed."""
        app = self._app
        message = read_message(item.payload)
        match message:
            case Screen():
                return message
            case Card():
                catalogue = app.tariffs.catalogue
                return await render_card(db, catalogue, self._chat, item.inquiry_id, app.today)
            case File():
                return Screen(text=f"{message.caption}\n📎 {message.file.name}")
            case Pdf() | OfferPdf() | Download() | Export():
                if made := await outgoing_files.make(app, db, item, message):
                    buttons = message.buttons if isinstance(message, Pdf) else []
                    return Screen(text=self._save(made), buttons=buttons)
        return None

    def _save(self, made: OutgoingFile) -> str:
        """Save a file in the working folder, and return a line that says where, or why not."""
        path = _unused_path(Path(made.name))
        try:
            with made.content, path.open("xb") as file:
                shutil.copyfileobj(made.content, file)
        except OSError as error:
            return f"{path}: {self._tr('Cannot be written ({why}).', why=error.strerror)}"
        return "📄 " + self._tr("Saved: {path}", path=str(path))

    def _print(self, screen: Screen) -> None:
        if screen.asks_for == "file":
            hint = self._tr("In the terminal, type the path of the file.")
            screen = screen.model_copy(update={"hint": hint})
        print(f"\n{_laid_out(screen)}")
        _print_buttons(screen)
        if screen.buttons or screen.asks_for:
            self._last = screen
            self._remember_buttons(screen)

    def _remember_buttons(self, screen: Screen) -> None:
        """Keep the buttons that outlast their screen. Later, only their own label names them."""
        lasting = [
            button.model_copy(update={"words": ""})
            for button in flat(screen.buttons)
            if not isinstance(button.action, InForm)
        ]
        self._earlier = (lasting + self._earlier)[:_MOST_EARLIER_BUTTONS]


def _unused_path(wanted: Path) -> Path:
    """Return the path, or the first of name-2, name-3 and so on that no file has."""
    path = wanted
    numbers = count(2)
    while path.exists():
        path = wanted.with_stem(f"{wanted.stem}-{next(numbers)}")
    return path


def _laid_out(screen: Screen) -> str:
    """Return a screen's text: styled and wrapped for a terminal, and plain for a pipe."""
    is_terminal = sys.stdout.isatty()
    text = markup.as_terminal(str(screen), with_style=is_terminal)
    if not is_terminal:
        return text
    width = min(shutil.get_terminal_size().columns - 1, _WIDEST_TEXT)
    return "\n".join(textwrap.fill(line, width) for line in text.split("\n"))


def _print_buttons(screen: Screen) -> None:
    """Print the buttons. They are numbered, unless a typed number could be the answer itself."""
    numbers = count(1)
    for row in screen.buttons:
        labels = [button.label for button in row]
        if not screen.asks_for:
            labels = [f"{next(numbers)}: {label}" for label in labels]
        print("  " + "  ".join(f"[{label}]" for label in labels))


def _lines() -> Iterator[bytes]:
    """Yield the lines of standard input, each cut to the longest that is taken.

    They are not read through sys.stdin, whose lock would abort the exit on Ctrl-C.
    """
    line = b""
    while chunk := os.read(sys.stdin.fileno(), _READ_BYTES):
        *line_ends, rest = chunk.split(b"\n")
        for end in line_ends:
            yield (line + end + b"\n")[:_LONGEST_LINE]
            line = b""
        line = (line + rest)[:_LONGEST_LINE]
    yield line


async def _next_line(lines: Iterator[bytes]) -> bytes:
    """Read one line, in a thread that cannot keep the process from ending on Ctrl-C."""
    loop = asyncio.get_running_loop()
    line: asyncio.Future[bytes] = loop.create_future()

    def hand_over(content: bytes) -> None:
        if not line.done():  # it may have been cancelled
            line.set_result(content)

    def read() -> None:
        loop.call_soon_threadsafe(hand_over, next(lines, b""))

    threading.Thread(target=read, daemon=True).start()
    return await line


def _decoded(line: bytes) -> str:
    try:
        return line.decode("utf-8-sig")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def _claim_chat(app: App, locks: ExitStack) -> Address:
    """Lock and return the first terminal chat that no other process has open."""
    number = 0
    while not locks.enter_context(try_lock(app.settings.db, f"chat{number}")):
        number += 1
    return address("terminal", number)


async def chat(app: App, language: str, network: str) -> None:
    """Hold the dialogue until the input ends. Each open terminal has a conversation of its own."""
    with ExitStack() as locks:
        terminal = Terminal(app, _claim_chat(app, locks), language)
        terminal.report_tariff_problems()
        await terminal.show_waiting()
        await terminal.say(Command("start", network))
        lines = _lines()
        while True:
            print("\n> ", end="", flush=True)
            raw_line = await _next_line(lines)
            line = _decoded(raw_line)
            if not line:
                print()
                return
            if not sys.stdin.isatty():
                print(markup.clipped(cleaned(line), _LONGEST_ECHO))
            if len(raw_line) == _LONGEST_LINE:
                await terminal.say(Typed(line))  # untrimmed, so that it is refused as too long
            elif event := await terminal.read(line):
                await terminal.say(event)
