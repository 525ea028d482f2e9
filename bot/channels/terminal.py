"""The dialogue in a terminal: the same inbox, database and outbox as in Telegram."""

import asyncio
import mimetypes
import os
import shutil
import sys
import textwrap
import threading
from contextlib import ExitStack
from itertools import count
from pathlib import Path

from bot.app import App
from bot.channels import files
from bot.channels.inbox import Arrival, Inbox
from bot.chat import markup
from bot.chat.events import Attachment, Command, Event, Incoming, Tap, Typed, Upload, read_text
from bot.chat.messages import Button, Card, Download, Export, File, Pdf, Text, read_message
from bot.dialogue.screens import MAX_FILE_MB
from bot.dialogue.turn import flat
from bot.dialogue.words import typed_button
from bot.inquiries import cards
from bot.work import FIRST_TERMINAL
from locales.folding import cleaned
from locales.translator import translator
from storage import chats, inquiries, outbox
from storage.locks import try_lock
from storage.outbox import Item


class Terminal:
    def __init__(self, app: App, chat_id: int, language: str) -> None:
        self._app = app
        self._chat_id = chat_id
        self._tr = translator(language)
        self._inbox = Inbox(app)
        self._buttons: list[Button] = []
        self._numbered = False
        self._earlier: list[Button] = []

    async def say(self, event: Event) -> None:
        if self._app.tariffs.refresh():
            self.report_tariff_problems()
        incoming = Incoming(
            self._chat_id, event, sender="Terminal", language_code=self._tr.language
        )
        [receipt] = await self._inbox.handle([Arrival(None, incoming)])
        if not await self.show_waiting() and receipt.toast:
            print(receipt.toast)

    def report_tariff_problems(self) -> None:
        for problem in self._app.tariffs.problems:
            text = self._tr(
                "A tariff file is broken. The last good prices stay. {cause}", cause=problem
            )
            print(text, file=sys.stderr)

    async def show_waiting(self) -> bool:
        async with self._app.database.exclusively() as db:
            items = await outbox.waiting_for(db, self._chat_id, "terminal")
        for item in items:
            await self._show(item)
            async with self._app.work() as work:
                await outbox.remove(work.db, [item.id])
        return bool(items)

    async def read(self, line: str) -> Event | None:
        if upload := await self._upload(line):
            return upload
        event = read_text(line)
        if not isinstance(event, Typed):
            return event
        numbers = {str(n): button for n, button in enumerate(self._buttons, 1) if self._numbered}
        if button := numbers.get(event.text):
            return Tap(button.data)
        # The dialogue knows its own buttons; those of cards, notices and staff are matched here.
        others = [Button(label=b.label, data=b.data) for b in self._earlier if b.data[0] != "f"]
        if self._numbered and (button := typed_button(event.text, [*self._buttons, *others])):
            return Tap(button.data)
        return event if event.text else None

    async def _upload(self, line: str) -> Upload | None:
        """A path counts as a file only where the form asks for one."""
        if not any(":files:back" in button.data for button in self._buttons):
            return None
        path = Path(os.path.expanduser(line.strip().strip("'\"")))  # noqa: PTH111 - never raises
        try:
            size = path.stat().st_size if path.is_file() else None
            content = path.read_bytes() if size and size <= MAX_FILE_MB * 1024 * 1024 else b""
        except (OSError, ValueError):
            return None
        if not size:
            return None
        async with self._app.work() as work:
            number = await chats.add_file(work.db, self._chat_id, content)
        mime_type = mimetypes.guess_type(path)[0] or ""
        file_id = f"{files.LOCAL}{number}"
        return Upload(
            Attachment(
                file_id=file_id, kind="document", name=path.name, mime_type=mime_type, size=size
            )
        )

    async def _show(self, item: Item) -> None:
        app, message = self._app, read_message(item.payload)
        async with app.database.exclusively() as db:
            match message:
                case Text():
                    self._print(message)
                case Card() if inquiry := await inquiries.by_id(db, item.inquiry_id):
                    catalogue = app.tariffs.catalogue
                    if card := await cards.render(db, catalogue, self._chat_id, inquiry, app.today):
                        self._print(card)
                case File():
                    self._print(Text(text=f"{message.caption}\n📎 {message.file.name}"))
                case Pdf() | Download() | Export() if made := await files.make(
                    app, db, item, message
                ):
                    buttons = message.buttons if isinstance(message, Pdf) else []
                    self._print(Text(text=self._save(made), buttons=buttons))

    def _save(self, made: files.Made) -> str:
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

    def _print(self, message: Text) -> None:
        styled = sys.stdout.isatty()
        text = markup.as_terminal(message.text, styled=styled)
        if styled:
            width = min(shutil.get_terminal_size().columns - 1, 88)
            text = "\n".join(textwrap.fill(line, width) for line in text.split("\n"))
        print(f"\n{text}")
        if message.buttons or message.asks_for_text:
            self._buttons, self._numbered = flat(message.buttons), not message.asks_for_text
            self._earlier = [*self._buttons, *self._earlier][:50]
        numbers = count(1)
        for row in message.buttons:
            labels = (f"{next(numbers)}: {b.label}" if self._numbered else b.label for b in row)
            print("  " + "  ".join(f"[{label}]" for label in labels))


async def _input() -> bytes:
    """One line, read in a thread that cannot keep the process from ending on Ctrl-C."""
    loop = asyncio.get_running_loop()
    line: asyncio.Future[bytes] = loop.create_future()

    def read() -> None:
        content = b""
        while not content.endswith(b"\n") and (byte := os.read(sys.stdin.fileno(), 1)):
            content += byte if len(content) < 20_000 or byte == b"\n" else b""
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
        terminal = Terminal(app, FIRST_TERMINAL + seat, language)
        terminal.report_tariff_problems()
        await terminal.show_waiting()
        await terminal.say(Command("start", network))
        while True:
            print("\n> ", end="", flush=True)
            if not (line := _decoded(await _input())):
                print()
                return
            if not sys.stdin.isatty():
                print(markup.clipped(cleaned(line), 200))
            if event := await terminal.read(line):
                await terminal.say(event)
