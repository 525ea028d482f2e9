"""An owner's turn, together with the transaction that it runs in."""

from collections.abc import Callable
from dataclasses import dataclass

from bot.app import Transaction
from bot.dialogue.turn import Turn
from bot.messaging.actions import Command
from bot.messaging.addresses import Address
from bot.messaging.incoming import Event
from bot.messaging.messages import Button, Pdf
from storage import inquiries, outbox
from storage.inquiries import Inquiry
from tariffs.problems import Problem


@dataclass(kw_only=True)
class OwnerTurn(Turn):
    tx: Transaction
    chat: Address
    event: Event
    admit: Callable[[], None] | None = None
    forget: bool = False
    """The owner's data has been deleted, and the conversation is not to be saved."""

    def was_offered(self) -> bool:
        """Whether the last reply had this command. What cannot be undone needs a fresh button."""
        return any(button.action == self.event for button in self.conversation.buttons)

    async def send_pdf(self, pdf: Pdf, inquiry_id: int | None = None) -> None:
        """Unless it is on its way already, as after a double tap."""
        waiting = await outbox.of_chat(self.tx.db, self.chat)
        wanted = (inquiry_id, pdf.model_dump_json(), None)
        if all((item.inquiry_id, item.payload, item.failure) != wanted for item in waiting):
            await self.tx.send(self.chat, pdf, inquiry_id)

    async def own_inquiry(self, reference: str) -> Inquiry:
        """Another's inquiry gets the same refusal as one that does not exist."""
        inquiry = await inquiries.by_reference(self.tx.db, reference)
        made_for = self.event.inquiry if isinstance(self.event, Command) else None
        if inquiry and inquiry.chat == self.chat and made_for in (None, inquiry.id):
            return inquiry
        raise Problem("I find no such inquiry of yours. See /status.")


def button_for(inquiry: Inquiry, label: str, name: str, more: str = "", words: str = "") -> Button:
    """It does what /name with the inquiry's reference does, and for no other inquiry."""
    command = Command(name, f"{inquiry.reference} {more}".rstrip(), inquiry.id)
    return Button(label=label, action=command, words=words)
