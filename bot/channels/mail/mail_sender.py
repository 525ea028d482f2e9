"""Sends the outbox's e-mails, to staff and to owners alike."""

import logging
from typing import Protocol

from bot.app import App, Transaction
from bot.channels.mail import mime, smtp
from bot.channels.mail.mime import Email
from bot.channels.mail.smtp import Cause, Failure
from storage import outbox
from storage.database import Connection, is_outage
from storage.outbox import Item

log = logging.getLogger(__name__)

_FIRST_PAUSE = 2
_LONGEST_PAUSE = 600


class Audience(Protocol):
    """Those whom one channel of the outbox is for: what their mails say, and what follows.

    Each method that takes a transaction stores one outcome, and updates the item in the outbox.
    """

    channel: str

    async def compose(self, app: App, db: Connection, item: Item) -> Email | None:
        """Write an item's e-mail, or return None if there is nothing to send any more."""

    def is_worth_retrying(self, item: Item, failure: Failure, now: float) -> bool:
        """Whether to try again after a failure that does not lie in the mail itself."""

    async def delivered(self, tx: Transaction, item: Item) -> None:
        """The server has accepted the mail."""

    async def skipped(self, tx: Transaction, item: Item) -> None:
        """There was nothing to send."""

    async def postponed(self, tx: Transaction, item: Item, failure: Failure, until: float) -> None:
        """The mail has failed, and is to be tried again."""

    async def given_up(self, tx: Transaction, item: Item, failure: Failure) -> None:
        """The mail has failed, and is not tried again."""


class MailSender:
    """Sends one audience's e-mails.

    Each audience has a sender of its own, so that a notice to all owners holds up no inquiry.
    """

    def __init__(self, app: App, audience: Audience) -> None:
        self._app = app
        self._audience = audience
        self._has_started = False
        self._accepted: set[int] = set()
        """The items that the server has accepted, until that is committed.

        If the commit fails, the item comes up again, and must not be sent a second time.
        """

    async def step(self, reader: Connection) -> None:
        """Send all that is due. A mail that fails holds up none to other recipients."""
        channel = self._audience.channel
        if not self._has_started:  # a restart may have mended the settings
            async with self._app.transaction() as tx:
                await outbox.hurry(tx.db, channel)
            self._has_started = True
        while items := await outbox.next_batch(reader, channel, self._app.clock().timestamp()):
            for item in items:
                await self._handle(reader, item)

    async def _handle(self, reader: Connection, item: Item) -> None:
        failure = None
        if item.id not in self._accepted:
            failure = await self._attempt(reader, item)
        async with self._app.transaction() as tx:
            if item.id in self._accepted:
                await self._audience.delivered(tx, item)
            elif failure:
                await self._store_failure(tx, item, failure)
            else:
                await self._audience.skipped(tx, item)
        self._accepted.discard(item.id)

    async def _attempt(self, reader: Connection, item: Item) -> Failure | None:
        app = self._app
        try:
            if email := await self._audience.compose(app, reader, item):
                message = mime.as_bytes(email, item, app.clock())
                async with smtp.client(app.settings) as server:
                    await smtp.send(server, email.envelope, message)
                    self._accepted.add(item.id)  # an error in closing the line no longer matters
        except Exception as error:
            if is_outage(error):
                raise
            return smtp.failure_of(error)
        return None

    async def _store_failure(self, tx: Transaction, item: Item, failure: Failure) -> None:
        audience = self._audience
        if failure.cause != Cause.MAIL and audience.is_worth_retrying(item, failure, tx.timestamp):
            log.warning("E-mail %d must wait: %s", item.id, failure.why)
            wait = item.back_off(first=_FIRST_PAUSE, longest=_LONGEST_PAUSE)
            await audience.postponed(tx, item, failure, tx.timestamp + wait)
        else:
            log.warning("E-mail %d is not tried again: %s", item.id, failure.why)
            await audience.given_up(tx, item, failure)
