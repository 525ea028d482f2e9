"""An owner's turn together with the transaction that it runs in."""

from dataclasses import dataclass

from bot.chat.messages import COMMAND
from bot.dialogue.state import Conversation
from bot.dialogue.turn import Turn
from bot.work import Work
from locales.translator import Translator
from storage import inquiries
from storage.inquiries import Inquiry


@dataclass
class Visit:
    work: Work
    chat_id: int
    turn: Turn
    before: Conversation
    forget: bool = False
    """The owner's data has been deleted, and the conversation is not to be saved."""

    @property
    def tr(self) -> Translator:
        return self.turn.world.tr

    def was_offered(self, command: str) -> bool:
        """Whether the last reply had this button. What cannot be undone needs a fresh one."""
        return any(button.data == COMMAND + command for button in self.before.aside)

    async def own_inquiry(self, reference: str) -> Inquiry | None:
        """Another's inquiry gets the same reply as one that does not exist."""
        inquiry = await inquiries.by_reference(self.work.db, reference)
        if inquiry and inquiry.chat_id == self.chat_id:
            return inquiry
        self.turn.tell(self.tr("I find no such inquiry of yours. See /status."))
        return None
