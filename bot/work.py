"""One transaction, and all that code running inside it needs."""

from dataclasses import dataclass, field
from datetime import date, datetime

from bot.chat import markup
from bot.chat.messages import Card, Mail, Message, Pdf, Text
from bot.settings import Settings
from locales.translator import Translator, translator
from storage import chats, outbox, staff
from storage.database import Connection
from storage.inquiries import Inquiry
from tariffs.catalogue import Catalogue
from tariffs.problems import Phrase

FIRST_TERMINAL = 2**60
"""Terminals have chat ids from here on; Telegram's have 52 bits at most."""


def is_terminal(chat_id: int) -> bool:
    return chat_id >= FIRST_TERMINAL


@dataclass
class Work:
    db: Connection
    now: datetime
    settings: Settings
    catalogue: Catalogue
    networks: list[str]
    queues: set[outbox.Queue] = field(default_factory=set)
    """Those that have been added to, so that their senders are woken after the commit."""
    erased: bool = False
    """Set when personal data was deleted, so that the file is scrubbed after the commit."""

    @property
    def today(self) -> date:
        return self.now.date()

    @property
    def timestamp(self) -> float:
        return self.now.timestamp()

    async def send(
        self,
        chat_id: int,
        message: Message | str,
        *,
        inquiry_id: int | None = None,
        notice_id: int | None = None,
        bulk: bool = False,
    ) -> None:
        """Put a message in the outbox. It leaves only if the transaction commits."""
        message = Text(text=message) if isinstance(message, str) else message
        queue: outbox.Queue = "bulk" if bulk else "live"
        if isinstance(message, Mail):
            queue = "mail"
        elif is_terminal(chat_id):
            queue, notice_id = "terminal", None
        self.queues.add(queue)
        parts: list[Message] = [message]
        if isinstance(message, Text) and len(texts := list(markup.pieces(message.text))) > 1:
            parts = [message.model_copy(update={"text": t, "buttons": []}) for t in texts[:-1]]
            parts.append(message.model_copy(update={"text": texts[-1]}))
        for part in parts:
            payload = part.model_dump_json()
            from_form = isinstance(part, Pdf) and part.estimate is not None
            if from_form and await outbox.count_waiting(self.db, chat_id, payload):
                continue  # a double tap
            await outbox.add(
                self.db, queue, chat_id, payload, inquiry_id, notice_id, self.timestamp
            )

    async def staff_of(self, network: str | None) -> list[tuple[int, Translator]]:
        """The chats of one network, or of all, each with its language."""
        found = {chat.chat_id: chat.language for chat in await staff.chats(self.db, network)}
        return [(chat_id, translator(language)) for chat_id, language in found.items()]

    async def alert(self, network: str | None, message: Phrase) -> None:
        """Tell staff of a fault."""
        for chat_id, tr in await self.staff_of(network):
            await self.send(chat_id, Text(text="⚠️ " + tr.write(message), alert=True))

    async def refresh_card(self, inquiry: Inquiry, *, bulk: bool = False) -> None:
        for chat_id, _ in await self.staff_of(inquiry.network):
            await self.send(chat_id, Card(), inquiry_id=inquiry.id, bulk=bulk)

    async def owner_language(self, inquiry: Inquiry) -> Translator:
        language = await chats.language(self.db, inquiry.chat_id or 0)
        return translator(language or inquiry.language)
