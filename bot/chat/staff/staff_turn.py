"""One turn in a staff chat. All access to cases goes through here, by the chat's networks."""

from collections.abc import Sequence
from dataclasses import dataclass

from bot.app import Transaction
from bot.cases import loading
from bot.inquiries import rules
from bot.messaging.command_spec import CommandSpec
from bot.messaging.incoming import Incoming
from bot.messaging.messages import Message
from bot.records.actor import Clerk
from bot.records.case import Case
from locales.translator import Translator
from storage import inquiries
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
        """The clerk who writes. Everyone in a chat has the rights that the chat was given."""
        return Clerk(
            name=self.clerk,
            networks=self.networks,
            price_networks=[binding.network for binding in self.bindings if binding.may_price],
            account=self.incoming.user,
        )

    def own(self, case: Case | None) -> Case:
        """The case, if it is this chat's. Another network's gets the same refusal as none."""
        if case is None or not rules.has_access(self.actor, case):
            raise Problem("This chat has no such inquiry.")
        return case

    async def case_by_id(self, case_id: int) -> Case:
        """The case that one of the bot's messages or buttons was made for."""
        if case := await loading.by_id(self.tx.db, case_id):
            return self.own(case)
        if await inquiries.was_erased(self.tx.db, case_id):
            raise Problem("The personal data has been deleted.")
        raise Problem(
            "Nothing was sent or changed. This card is from after the backup that was restored, "
            "so I no longer have its inquiry. Please use e-mail or phone."
        )

    async def reply(self, message: Message | str, about: Case | None = None) -> None:
        await self.tx.send(self.incoming.reply_to, message, about.id if about else None)
