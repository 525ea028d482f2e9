"""The tariffs on file, and saving a change to files, log and database, all or nothing."""

from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Self

from bot.app import Transaction
from bot.messaging.addresses import Address
from bot.prices.price_events import TariffEvent, describe, publish
from bot.records.actor import Clerk
from bot.settings import Settings
from locales.translator import translator
from storage import meta, remembered
from tariffs import journal
from tariffs.catalogue import Catalogue
from tariffs.files import read_folder
from tariffs.journal import JournalEntry
from tariffs.revisions import Revision, Withdrawal, cannot_write
from tariffs.watch import Files, lost_files, read_files, write_files

_LONGEST_NAME = 50


def signature(actor: Clerk) -> str:
    """How the actor is named in a tariff file and in the log. Two clerks can share a name."""
    name = actor.name[:_LONGEST_NAME]
    return f"{name} ({actor.account})" if actor.account else name


async def last_good_files(tx: Transaction) -> Files:
    """The tariff files that the database remembers."""
    return read_files(await meta.get(tx.db, remembered.TARIFFS))


async def remember_files(tx: Transaction, files: Files) -> None:
    await meta.put(tx.db, remembered.TARIFFS, write_files(files))


@dataclass(frozen=True)
class PriceBook:
    """The tariffs as one price command finds them. Open a new one for each command."""

    settings: Settings
    catalogue: Catalogue
    now: datetime
    tx: Transaction | None = None
    """It is None where there is no database yet. Prices can be prepared before the first start."""

    @classmethod
    async def open(cls, tx: Transaction) -> Self:
        """Read the folder anew: the running bot is up to a second behind it, and others write too.

        A lost file counts with its last good content. A broken one raises a Problem, since a change
        that builds on an older price would not be the one that the clerk means.
        """
        folder = tx.settings.tariffs
        files = read_folder(folder)
        if await _is_live_folder(tx):
            files |= lost_files(folder, files, await last_good_files(tx))
        return cls(tx.settings, Catalogue(files), tx.now, tx)

    @property
    def folder(self) -> Path:
        return self.settings.tariffs

    @property
    def today(self) -> date:
        return self.now.date()

    async def save(
        self, edit: Revision | Withdrawal, event: TariffEvent, answered_in: Address | None
    ) -> None:
        """Make the edit and record its event. Both are taken back unless the transaction commits.

        The files go first. Their failure is a Problem, after which a front end may still commit.
        """
        entry = self._write(edit, self._log_line(event))
        tx = self.tx
        if tx is None:
            entry.close()
            return
        tx.undo_on_failure(entry.undo)
        tx.after_commit(entry.close)
        if await _is_live_folder(tx):
            await remember_files(tx, edit.catalogue.files)
            await meta.put(tx.db, remembered.FOLDER, str(self.folder.resolve()))
            await publish(tx, event, answered_in)

    def _log_line(self, event: TariffEvent) -> str:
        what = translator(self.settings.language).write(describe(event))
        return f"{self.now:%Y-%m-%d %H:%M} {signature(event.clerk)}: {what}"

    def _write(self, edit: Revision | Withdrawal, log_line: str) -> JournalEntry:
        try:
            entry = JournalEntry.begin(self.folder, edit.contents(), log_line)
        except OSError as error:
            raise cannot_write(self.folder, error) from None
        try:
            self._append_to_log(log_line)
            edit.save(self.folder)
        except BaseException:
            entry.undo()
            raise
        return entry

    def _append_to_log(self, line: str) -> None:
        try:
            journal.append_to_log(self.folder, line)
        except OSError as error:
            raise cannot_write(self.folder / journal.LOG, error) from None


async def _is_live_folder(tx: Transaction) -> bool:
    """Whether the bot has its prices from this folder. A trial in another one must not reach it."""
    return remembered.is_live_folder(tx.settings.tariffs, await meta.get(tx.db, remembered.FOLDER))
