"""A staff chat's turn. All access to inquiries goes through here, by the chat's networks."""

from collections.abc import Sequence
from dataclasses import dataclass

from bot.app import Transaction
from bot.chat.commands import CommandSpec
from bot.chat.events import Incoming
from bot.chat.messages import Message
from locales.translator import Translator
from storage.inquiries import Inquiry
from tariffs.problems import Problem


@dataclass(frozen=True)
class StaffTurn:
    tx: Transaction
    incoming: Incoming
    tr: Translator
    networks: list[str]
    commands: Sequence[CommandSpec]

    @property
    def clerk(self) -> str:
        return self.incoming.sender or "?"

    def own(self, inquiry: Inquiry | None) -> Inquiry:
        """Another network's inquiry gets the same refusal as one that does not exist."""
        if inquiry is None or inquiry.network not in self.networks:
            raise Problem("This chat has no such inquiry.")
        return inquiry

    async def reply(self, message: Message | str, inquiry: Inquiry | None = None) -> None:
        await self.tx.send(self.incoming.reply_to, message, inquiry.id if inquiry else None)
