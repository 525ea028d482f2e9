"""Who does something to a case or a price. Each command takes an actor and checks its rights."""

from collections.abc import Collection
from dataclasses import dataclass

SERVER = "Server"
"""The name of whoever uses the command line without giving their own."""


@dataclass(frozen=True)
class Clerk:
    """One of the operator's staff, wherever they work: in a chat or on the command line."""

    name: str
    networks: Collection[str] = ()
    """The networks whose cases they work on."""
    price_networks: Collection[str] = ()
    """The networks whose prices they may change."""
    account: str = ""
    """Their channel's id for them. It is empty for someone who writes anonymously."""
    runs_the_server: bool = False
    """Whoever runs the server can edit the files anyway, and so has all rights in all networks."""

    @property
    def is_named(self) -> bool:
        """Whether the name is a person's own, and so can stand under a letter."""
        if self.runs_the_server:
            return self.name != SERVER
        return bool(self.account)

    def works_for(self, network: str) -> bool:
        return self.runs_the_server or network in self.networks

    def may_change_prices(self, network: str) -> bool:
        return self.runs_the_server or network in self.price_networks


@dataclass(frozen=True)
class Owner:
    """The person who has sent an inquiry. They are known by their chat, on the web as well."""

    chat: str


Actor = Clerk | Owner
