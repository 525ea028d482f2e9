"""An owner's turn, together with the transaction that it runs in."""

from dataclasses import dataclass

from bot.app import Transaction
from bot.cases import loading
from bot.dialogue.turn import Turn
from bot.inquiries import rules
from bot.messaging.actions import Command
from bot.messaging.addresses import Address
from bot.messaging.incoming import Event
from bot.messaging.messages import Button, Pdf
from bot.records.actor import Owner
from bot.records.case import Case, CaseSummary
from storage import outbox
from tariffs.problems import Problem


@dataclass(kw_only=True)
class OwnerTurn(Turn):
    tx: Transaction
    chat: Address
    event: Event
    forget: bool = False
    """The owner's data has been deleted, and the conversation is not to be saved."""

    @property
    def actor(self) -> Owner:
        return Owner(self.chat)

    def was_offered(self) -> bool:
        """Whether the last reply had this command. What cannot be undone needs a fresh button."""
        return any(button.action == self.event for button in self.conversation.buttons)

    async def send_pdf(self, pdf: Pdf, case_id: int | None = None) -> None:
        """Send the PDF unless it is on its way already, as after a double tap."""
        payload = pdf.model_dump_json()
        for item in await outbox.of_chat(self.tx.db, self.chat):
            if item.inquiry_id == case_id and item.payload == payload and item.failure is None:
                return
        await self.tx.send(self.chat, pdf, case_id)

    async def own_case(self, reference: str) -> Case:
        """The owner's case of that reference. Another's gets the same refusal as none.

        A button also names its case by id, since a restore can give a reference out twice.
        """
        case = await loading.by_reference(self.tx.db, reference)
        made_for = self.event.inquiry if isinstance(self.event, Command) else None
        if case and rules.has_access(self.actor, case) and made_for in (None, case.id):
            return case
        raise Problem("I find no such inquiry of yours. See /status.")


def button_for(case: CaseSummary, label: str, name: str, more: str = "", words: str = "") -> Button:
    """A button that does what /name with the case's reference does, and for no other case."""
    command = Command(name, f"{case.reference} {more}".rstrip(), case.id)
    return Button(label=label, action=command, words=words)
