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
from storage.locks import try_lock
from storage.outbox import Item

_LONGEST_LINE = 20_000  # bytes; more characters than the inbox takes, in any script


class Terminal:
    def __init__(self, app: App, chat: Address, language: str) -> None:
        self._app = app
        self._chat = chat
        self._tr = translator(language)
        self._inbox = Inbox(app)
        self._last = Screen()
        """The last screen that waits for an answer."""
        self._earlier: list[Button] = []

    async def say(self, event: Event) -> None:
        if self._app.tariffs.refresh():
            self.report_tariff_problems()
        incoming = Incoming(self._chat, event, sender="Terminal", language_code=self._tr.language)
        [receipt] = await self._inbox.handle([incoming])
        if not await self.show_waiting() and receipt.toast:
            print(receipt.toast)

    def report_tariff_problems(self) -> None:
        for problem in self._app.tariffs.problems + self._app.tariffs.warnings:
            print(self._tr.write(problem), file=sys.stderr)

    async def show_waiting(self) -> bool:
        async with self._app.database.exclusively() as db:
            items = await outbox.of_chat(db, self._chat)
        for item in items:
            await self._show(item)
            async with self._app.transaction() as tx:
                await outbox.remove(tx.db, [item.id])
        return bool(items)

    async def read(self, line: str) -> Event | None:
        if upload := await self._upload(line):
            return upload
        event = read_text(line)
        if not isinstance(event, Typed):
            return event
        if not self._last.asks_for:
            buttons = flat(self._last.buttons)
            numbers = {str(n): button for n, button in enumerate(buttons, 1)}
            # The dialogue knows its own buttons; those of cards and notices are matched here.
            if button := numbers.get(event.text) or typed_button(
                event.text, buttons + self._earlier
            ):
                return Tap(button.action)
        return event if event.text else None

    async def _upload(self, line: str) -> Upload | None:
        """A path counts as a file only where the form asks for one."""
        if self._last.asks_for != "file":
            return None
        path = Path(os.path.expanduser(line.strip().strip("'\"")))  # noqa: PTH111 - never raises
        try:
            size = path.stat().st_size if path.is_file() else None
            content = path.read_bytes() if size and size <= MAX_FILE_MB * 1024 * 1024 else b""
        except (OSError, ValueError):
            return None
        if not size:
            return None
        async with self._app.transaction() as tx:
            number = await stored_files.add(tx.db, self._chat, content)
        mime_type = mimetypes.guess_type(path)[0] or ""
        file_id = f"{LOCAL}{number}"
        return Upload(
            Attachment(
                file_id=file_id, kind="document", name=path.name, mime_type=mime_type, size=size
            )
        )

    async def _show(self, item: Item) -> None:
        app, message = self._app, read_message(item.payload)
        async with app.database.exclusively() as db:
            match message:
                case Screen():
                    self._print(message)
                case Card() if card := await render_card(
                    db, app.tariffs.catalogue, self._chat, item.inquiry_id, app.today
                ):
                    self._print(card)
                case File():
                    self._print(Screen(text=f"{message.caption}\n📎 {message.file.name}"))
                case Pdf() | OfferPdf() | Download() | Export() if (
                    made := await outgoing_files.make(app, db, item, message)
                ):
                    buttons = message.buttons if isinstance(message, Pdf) else []
                    self._print(Screen(text=self._save(made), buttons=buttons))

    def _save(self, made: outgoing_files.Made) -> str:
        """Into the working folder, and never over another file."""
        name = Path(made.name)
        paths = (name.with_stem(f"{name.stem}-{n}") if n > 1 else name for n in count(1))
        path = next(path for path in paths if not path.exists())
        try:
            with made.content, path.open("xb") as file:
                shutil.copyfileobj(made.content, file)
        except OSError as error:
            return f"{path}: {self._tr('Cannot be written ({why}).', why=error.strerror)}"
        return "📄 " + self._tr("Saved: {path}", path=str(path))

    def _print(self, message: Screen) -> None:
        styled = sys.stdout.isatty()
        if message.asks_for == "file":
            hint = self._tr("In the terminal, type the path of the file.")
            message = message.model_copy(update={"hint": hint})
        text = markup.as_terminal(str(message), with_style=styled)
        if styled:
            width = min(shutil.get_terminal_size().columns - 1, 88)
            text = "\n".join(textwrap.fill(line, width) for line in text.split("\n"))
        print(f"\n{text}")
        if message.buttons or message.asks_for:
            self._last = message
            others = (b for b in flat(message.buttons) if not isinstance(b.action, InForm))
            self._earlier = [*(b.model_copy(update={"words": ""}) for b in others), *self._earlier][
                :50
            ]
        numbers = count(1)
        for row in message.buttons:
            labels = (b.label if message.asks_for else f"{next(numbers)}: {b.label}" for b in row)
            print("  " + "  ".join(f"[{label}]" for label in labels))


def _lines() -> Iterator[bytes]:
    """Each cut to the longest. Not by sys.stdin, whose lock would abort the exit on Ctrl-C."""
    line = b""
    while chunk := os.read(sys.stdin.fileno(), 65_536):
        *ends, rest = chunk.split(b"\n")
        for end in ends:
            yield (line + end + b"\n")[:_LONGEST_LINE]
            line = b""
        line = (line + rest)[:_LONGEST_LINE]
    yield line


async def _input(lines: Iterator[bytes]) -> bytes:
    """One line, read in a thread that cannot keep the process from ending on Ctrl-C."""
    loop = asyncio.get_running_loop()
    line: asyncio.Future[bytes] = loop.create_future()

    def read() -> None:
        content = next(lines, b"")
        loop.call_soon_threadsafe(lambda: None if line.done() else line.set_result(content))

    threading.Thread(target=read, daemon=True).start()
    return await line


def _decoded(line: bytes) -> str:
    try:
        return line.decode("utf-8-sig")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


async def chat(app: App, language: str, network: str) -> None:
    """Each terminal that is open at the same time has a conversation of its own."""
    with ExitStack() as locks:
        seat = next(
            n for n in count() if locks.enter_context(try_lock(app.settings.db, f"chat{n}"))
        )
        terminal = Terminal(app, address("terminal", seat), language)
        terminal.report_tariff_problems()
        await terminal.show_waiting()
        await terminal.say(Command("start", network))
        lines = _lines()
        while True:
            print("\n> ", end="", flush=True)
            if not (line := _decoded(content := await _input(lines))):
                print()
                return
            if not sys.stdin.isatty():
                print(markup.clipped(cleaned(line), 200))
            if len(content) == _LONGEST_LINE:
                await terminal.say(Typed(line))  # untrimmed, so that it is refused as too long
            elif event := await terminal.read(line):
                await terminal.say(event)
