"""A staff chat's turn. All access to inquiries goes through here, by the chat's networks."""

from collections.abc import Sequence
from dataclasses import dataclass

from bot.app import Transaction
from bot.messaging.command_spec import CommandSpec
from bot.messaging.incoming import Incoming
from bot.messaging.messages import Message
from bot.records.actor import Clerk
from locales.translator import Translator
from storage import inquiries
from storage.inquiries import Inquiry
from storage.staff import Binding
from tariffs.problems import Problem


@dataclass(frozen=True)
class StaffTurn:
    tx: Transaction
    incoming: Incoming
    tr: Translator
    bindings: list[Binding]
    commands: Sequence[CommandSpec]

    @property
    def networks(self) -> list[str]:
        return [binding.network for binding in self.bindings]

    @property
    def clerk(self) -> str:
        return self.incoming.sender or "?"

    @property
    def actor(self) -> Clerk:
        """Everyone in a chat has the rights that the chat was given."""
        return Clerk(
            name=self.clerk,
            networks=self.networks,
            price_networks=[binding.network for binding in self.bindings if binding.may_price],
            account=self.incoming.user,
        )

    def own(self, inquiry: Inquiry | None) -> Inquiry:
        """Another network's inquiry gets the same refusal as one that does not exist."""
        if inquiry is None or inquiry.network not in self.networks:
            raise Problem("This chat has no such inquiry.")
        return inquiry

    async def made_for(self, inquiry_id: int) -> Inquiry:
        """The inquiry that one of the bot's messages or buttons was made for."""
        if inquiry := await inquiries.by_id(self.tx.db, inquiry_id):
            return self.own(inquiry)
        if await inquiries.was_erased(self.tx.db, inquiry_id):
            raise Problem("The personal data has been deleted.")
        raise Problem(
            "Nothing was sent or changed. This card is from after the backup that was restored, "
            "so I no longer have its inquiry. Please use e-mail or phone."
        )

    async def reply(self, message: Message | str, inquiry: Inquiry | None = None) -> None:
        await self.tx.send(self.incoming.reply_to, message, inquiry.id if inquiry else None)
