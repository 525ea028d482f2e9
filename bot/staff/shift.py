"""A staff chat's turn. All access to inquiries goes through here, by the chat's networks."""

from dataclasses import dataclass

from bot.chat.events import Incoming
from bot.chat.messages import Message
from bot.work import Work
from locales.translator import Translator
from storage.inquiries import Inquiry
from tariffs.problems import Problem


@dataclass(frozen=True)
class Shift:
    work: Work
    incoming: Incoming
    tr: Translator
    networks: list[str]

    @property
    def clerk(self) -> str:
        return self.incoming.sender or "?"

    def own(self, inquiry: Inquiry | None) -> Inquiry:
        """Another network's inquiry gets the same refusal as one that does not exist."""
        if inquiry is None or inquiry.network not in self.networks:
            raise Problem("This chat has no such inquiry.")
        return inquiry

    async def reply(self, message: Message | str, inquiry: Inquiry | None = None) -> None:
        """Name the inquiry if the reply has its personal data, so that deleting reaches it."""
        await self.work.send(
            self.incoming.chat_id, message, inquiry_id=inquiry.id if inquiry else None
        )
